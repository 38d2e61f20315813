import pytest
from playwright.sync_api import expect

from .sheets import leak, lot

pytestmark = pytest.mark.browser


def test_from_typed_evidence_to_the_matrix(open_page, production):
    page = open_page("editor", f"/{production.base}initial/")
    expect(page.get_by_role("link", name="R-001")).to_be_visible()
    page.locator('.te-row [data-key="lives"]').first.click()
    page.keyboard.type("650, 920\n")
    expect(page.locator('.te-row [data-key="shown_method_2"]').first).to_have_text("3")

    page.get_by_role("link", name="Lots and faults").click()
    expect(page.locator("#faults")).not_to_be_empty()  # the page's script has run
    page.get_by_role("button", name="Add a lot").click()
    page.locator("#field-lot").fill("A")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#error-units")).to_contain_text("number of units")
    page.locator("#field-units").fill("100")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#totals")).to_contain_text("100")
    page.get_by_role("button", name="Record faults").click()
    page.get_by_label("Row code").select_option("R-001")
    page.locator("#field-field_failures").fill("9")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#faults")).to_contain_text("Leaks")
    page.locator("#faults").get_by_role("button", name="Delete").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.locator("#faults")).to_contain_text("No fault records")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#faults")).to_contain_text("Leaks")

    page.get_by_role("link", name="Risk", exact=True).click()
    page.locator('[data-key="5,4"]').click()
    expect(page.locator("#rows tbody tr")).to_have_count(1)
    page.get_by_role("link", name="R-001").click()
    page.get_by_role("button", name="Record the action").click()
    page.get_by_label("Quality-assurance action").fill("Leak-test all")
    page.get_by_label("Likelihood after action").select_option("2")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".risk-figures li").last).to_contain_text("Leak-test all")


def test_the_dfmea_hears_of_the_evidence(open_page, production):
    production.send(lot(), leak(field_failures=20), leak(failure_mode="Weeps", complaints=1))
    row = production.row("Leaks")["tie"]["row"]
    page = open_page("editor", f"/worksheets/{production.design.pk}/?row={row}&field=occurrence")
    expect(page.locator('[title*="points to O = 7"]')).to_have_count(1)
    page.keyboard.press("F2")
    with page.expect_response("**/edits/"):
        page.get_by_role("button", name="Set O to 7").click()
    expect(page.locator('[title*="points to O"]')).to_have_count(0)
    assert production.row("Leaks")["tie"]["occurrence"] == 7

    page.goto(page.url.split("/worksheets/")[0] + f"/{production.base}feedback/")
    page.get_by_role("button", name="Tie to a mode").click()
    page.get_by_role("radio", name="R-001").check()
    page.get_by_role("button", name="Tie", exact=True).click()
    expect(page.locator("#missed")).to_contain_text("Every recorded fault belongs to a row.")
