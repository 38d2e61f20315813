import pytest

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets


@pytest.mark.browser
def test_findings_follow_edits_in_the_grid_and_on_their_page(open_page, api, team, project):
    from playwright.sync_api import expect

    rows = [
        RowDraft(item="Motor", failure_mode="Hums", effect="Noise", severity=2, cause="Loose core"),
        RowDraft(item="Motor", failure_mode="<b>Burns", effect="Fire", severity=7, category="S", cause="Stall"),
    ]
    [worksheet] = load_worksheets(team["editor"], project, [WorksheetDraft("Motor", rows)])
    page = open_page("editor", f"/worksheets/{worksheet.pk}/checks/")
    grid = open_page("editor", page.get_by_role("link", name="Row 2").get_attribute("href"))
    count = grid.get_by_role("button", name="Show only rows with a finding")
    expect(count).to_have_attribute("data-badge", "1")
    count.click()
    expect(grid.get_by_text("Loose core")).to_have_count(0)
    grid.locator(".cell-mark").click()
    expect(grid.locator(".chain-findings")).to_contain_text("“<b>Burns” is a safety failure, but its worst S is 7.")

    page.get_by_role("button", name="Waive", exact=True).click()
    page.get_by_label("Why it may stand").fill("A fuse limits it")
    page.get_by_role("dialog").get_by_role("button", name="Waive").click()
    expect(page.get_by_text("Nothing to mend")).to_be_visible()
    expect(count).to_have_attribute("data-badge", "0")

    api.edit(worksheet, (api.rows(worksheet)[1], "severity", 6))
    expect(page.get_by_text("Waiver lapsed")).to_be_visible()
    expect(count).to_have_attribute("data-badge", "1")
    page.get_by_role("button", name="Take back").click()
    expect(page.get_by_text("A fuse limits it")).to_have_count(0)
