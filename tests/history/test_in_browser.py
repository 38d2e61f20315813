import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_value_and_a_deleted_row_are_restored(open_page, api, api_as, pump):
    rows = api.rows(pump)
    page = open_page("editor", f"/worksheets/{pump.pk}/?row={rows[0]['id']}&field=occurrence")
    asked = []
    page.on("request", lambda request: asked.append(request.url) if "/history/?" in request.url else None)
    expect(page.locator("#sheet")).to_have_attribute("data-state", "loaded")
    for key in ("ArrowDown", "ArrowDown", "Alt+h"):
        page.keyboard.press(key)
    values = page.locator(".history .history-values")
    expect(values).to_have_text(["3"])
    assert {rows[2]["id"] in address for address in asked} == {True}

    api_as("owner").edit(pump, (rows[0], "occurrence", 6))
    expect(values).to_have_text(["3 → 6Changed in every row that shares it", "3"])
    page.get_by_role("button", name="Restore").click()
    expect(values).to_have_count(3)
    assert [row["occurrence"] for row in api.rows(pump)[:3]] == [3, 2, 3]

    api.post(f"worksheets/{pump.pk}/rows/delete/", {"rows": [rows[4]["id"]]})
    page.get_by_role("link", name="History").click()
    expect(page.locator(".history-held")).to_contain_text("Sticks")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert "Sticks" in download.value.path().read_text("utf-8-sig")
    page.get_by_role("button", name="Restore what was deleted").click()
    page.get_by_role("dialog").get_by_role("button", name="Restore").click()
    expect(page.locator(".history-change h2").first).to_contain_text("Undid change")
    assert len(api.rows(pump)) == 5

    page.get_by_role("button", name="Restore", exact=True).click()
    api.edit(pump, (rows[0], "occurrence", 9))
    page.get_by_role("dialog").get_by_role("button", name="Restore").click()
    expect(page.get_by_role("dialog")).to_contain_text("has just been changed to “9”")
