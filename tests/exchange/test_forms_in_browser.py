import openpyxl
import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.usefixtures("eager_jobs")]


def downloaded(page, button, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    download.value.save_as(folder / "form.xlsx")
    return openpyxl.load_workbook(folder / "form.xlsx").active


def test_a_form_is_chosen_once_for_exports_and_blanks(open_page, project, worksheet, tmp_path):
    page = open_page("editor", worksheet.get_absolute_url())
    menu = page.locator("[data-export]")
    menu.locator("summary").click()
    menu.get_by_label("Form").select_option("defence")
    menu.get_by_label("Language").select_option("ko")
    assert "16단계" in downloaded(page, "Excel (xlsx)", tmp_path)["A1"].value

    page.reload()
    menu.locator("summary").click()
    expect(menu.get_by_label("Form")).to_have_value("defence")
    expect(menu.locator(".is-last-used")).to_have_text("Excel (xlsx)")

    page.goto(page.url.replace(worksheet.get_absolute_url(), f"/projects/{project.pk}/worksheets/"))
    card = page.locator("[data-blank-forms]")
    expect(card.get_by_label("Language")).to_have_value("ko")
    card.get_by_label("Form").select_option("aiag-4")
    assert downloaded(page, "Download the form", tmp_path)["A1"].value.startswith("잠재적 고장모드")
