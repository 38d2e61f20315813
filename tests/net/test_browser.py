import pytest
from django.templatetags.static import static


@pytest.mark.browser
def test_modes_are_linked_drawn_and_rated_from_both_pages(open_page, api, sheet):
    from playwright.sync_api import expect

    page = open_page("editor", f"/{sheet.path}/net/")
    page.get_by_role("button", name="Link the first two").click()
    page.get_by_role("combobox").fill("stalls")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").get_by_role("option").first).to_contain_text("No flowPumpOne level up")
    page.keyboard.press("Enter")
    expect(page.locator(".net-mode")).to_have_count(2)

    grid = open_page("editor", f"/{sheet.path}/?row={sheet.rows['Seizes']['id']}&field=severity")
    grid.evaluate("async (url) => (await import(url)).sheet.showPanel('chain')", static("js/worksheet/sheet.js"))
    grid.get_by_role("button", name="Link a mode that this one leads to").click()
    grid.get_by_role("dialog").get_by_role("option", name="Stalls").click()
    grid.locator(".chain-findings").get_by_role("button", name="Apply S 8").click()
    expect(page.get_by_role("button", name="Bearing, Seizes, S 8, Carried S 8")).to_be_visible()

    page.get_by_role("button", name="Bearing, Seizes").click()
    page.keyboard.press("ArrowLeft")
    page.get_by_role("button", name="Apply S 8").click()
    expect(page.locator(".net-mode.net-under")).to_have_count(0)
    assert [row["severity"] for row in api.rows(sheet.worksheet)] == [8, 8, 8, 3, 2]

    page.get_by_role("button", name="Bearing, Seizes").click()
    expect(page.locator("[data-detail] h2")).to_have_text("Seizes")
    page.get_by_role("button", name="Link a mode that causes this one").click()
    page.get_by_role("dialog").get_by_role("option", name="No flow").click()
    expect(page.get_by_role("dialog")).to_contain_text("cycle: Pump: No flow → Bearing: Seizes → Motor: Stalls → Pump")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Unlink “Stalls”").click()
    expect(page.locator(".net-mode")).to_have_count(2)
    page.get_by_role("button", name="Undo").last.click()
    expect(page.locator(".net-mode")).to_have_count(3)
