import pytest
from django.templatetags.static import static
from playwright.sync_api import expect

from .test_cells import READINGS, REFUSED

pytestmark = pytest.mark.browser


def cell(page, key, index=0):
    return page.locator(f'.cell[data-field="{key}"]').nth(index)


def test_cm_follows_typing_and_the_settings(open_page, api, fmeca):
    page = open_page("editor", fmeca.get_absolute_url())
    expect(cell(page, "cm")).to_have_text("1.08")
    page.evaluate("async (url) => { window.sheet = (await import(url)).sheet; }", static("js/worksheet/sheet.js"))
    cell(page, "beta").click()
    page.keyboard.type("100%\n")
    expect(cell(page, "cm")).to_have_text("2.16")
    page.wait_for_function("() => !sheet.unsent")
    api.patch(f"worksheets/{fmeca.pk}/", {"mission_time": 0.7})
    expect(cell(page, "cm")).to_have_text("1.512")
    assert page.evaluate("sheet.rows") == api.rows(fmeca)
    cases = [(key, str(typed)) for key, typed, _value in READINGS if key != "element_type"] + REFUSED
    answers = page.evaluate(
        """async ([url, cases]) => {
          const { clean } = await import(url);
          return cases.map(([key, text]) => clean(sheet.column(key), text, 10).value);
        }""",
        [static("js/worksheet/model/values.js"), cases],
    )
    assert answers == [value for key, _typed, value in READINGS if key != "element_type"] + [None] * len(REFUSED)
    api.patch(f"worksheets/{fmeca.pk}/", {"kind": "process"})
    expect(page.locator('.grid-heading[data-field="item"]')).to_have_text("Process step")
    expect(cell(page, "cm")).to_have_count(0)


def test_the_control_plan_is_typed_in_place_and_is_live(open_page, api, process):
    page = open_page("editor", f"/worksheets/{process.pk}/control-plan/", viewport={"width": 1000, "height": 700})
    page.get_by_text("2 kN").click()
    page.keyboard.type("3 kN\n0.1 µm\n")
    expect(page.locator(".te [aria-busy]")).to_have_count(0)
    rows = api.rows(process)
    assert [row["specification"] for row in rows] == ["3 kN", "3 kN", "0.1 µm"]
    api.edit(process, (rows[2], "characteristic", "Roughness"))
    expect(page.get_by_text("Roughness")).to_be_visible()
    page.locator(".tabs-more summary").click()
    page.locator(".tabs-more").get_by_role("link", name="Settings").click()
    expect(page.get_by_label("Kind of worksheet")).to_have_value("process")
