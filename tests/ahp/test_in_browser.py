import pytest
from django.templatetags.static import static
from playwright.sync_api import expect


@pytest.mark.browser
def test_from_opening_a_survey_through_a_phones_answer_to_applied_weights(open_page, project, worksheet, api):
    page = open_page("editor", f"/projects/{project.pk}/weights/")
    page.get_by_label("Name", exact=True).fill("Ratings")
    page.get_by_role("button", name="Open the survey").click()
    page.get_by_label("Experts' names").fill("Quality\nSafety")
    page.get_by_role("button", name="Make the links").click()

    phone = open_page(None, page.get_by_label("Quality").input_value(), "ko", viewport={"width": 390, "height": 844})
    for at, value in enumerate(("7", "1/3", "5")):
        phone.check(f"[name=pair-{at}][value='{value}']")
    expect(phone.locator(".ahp-verdict")).to_contain_text("검출도 > 심각도 (3배)")
    phone.check("[name=pair-1][value='9']")
    expect(phone.locator(".ahp-verdict")).to_contain_text("CR 0.189")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390
    phone.locator(".btn-primary").click()
    expect(phone.locator(".banner-success")).to_be_visible()
    expect(page.locator(".ahp-summary b")).to_have_text(["0.75", "0.19", "0.06", "1 / 2"])

    page.get_by_role("link", name="Type a paper answer").click()
    page.get_by_label("Expert", exact=True).fill("Safety")
    for at, value in enumerate(("1/5", "5", "7")):
        page.check(f"[name=pair-{at}][value='{value}']")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("button", name="Close and freeze")).to_be_visible()
    page.wait_for_load_state()
    page.get_by_role("button", name="Close and freeze").click()
    page.get_by_role("dialog").get_by_role("button", name="Close and freeze").click()
    grid = open_page("viewer", f"/worksheets/{worksheet.pk}/", viewport={"width": 2200, "height": 900})
    page.get_by_label("Round to two decimals").check()
    page.get_by_role("button", name="Apply the weights").click()
    page.get_by_role("button", name="Analyse sensitivity").click()
    # Experts A and D of the paper: 0.49 x 9 + 0.44 x 7 + 0.07 x 3
    expect(page.locator("#rows")).to_contain_text("Rank interval")
    expect(page.locator("#rows tbody tr").first).to_contain_text("7.70")
    expect(page.locator("#shifts svg").first).to_be_visible()

    expect(grid.get_by_text("7.70", exact=True)).to_be_visible()
    api.edit(worksheet, (api.rows(worksheet)[5], "occurrence", 10))
    expect(grid.get_by_text("6.22", exact=True)).to_be_visible()
    keys = ["rpn_rank", "weighted_rank"]
    shown = grid.evaluate(
        """async ([url, keys]) => {
          const { sheet } = await import(url);
          return sheet.rows.map(({ id }) => keys.map((key) => Number(sheet.text(id, key))));
        }""",
        [static("js/worksheet/sheet.js"), keys],
    )
    assert shown == [
        [row[key] for key in keys] for row in api.get(f"worksheets/{worksheet.pk}/weights/").json()["rows"]
    ]
