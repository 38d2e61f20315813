import pytest
from playwright.sync_api import expect


@pytest.mark.browser
def test_submit_reject_submit_approve_and_compare(open_page, api, worksheet, project):
    tab = f"/worksheets/{worksheet.pk}/revisions/"
    editor = open_page("editor", tab)
    editor.get_by_label("What is new in this revision").fill("First issue")
    editor.get_by_role("button", name="Submit for review").click()
    expect(editor.get_by_text("Name at least one reviewer.")).to_be_visible()
    editor.get_by_role("checkbox", name="Reviewer").check()
    editor.get_by_role("button", name="Submit for review").click()
    expect(editor.locator("[data-state]")).to_have_text("Under review")

    reviewer = open_page("reviewer", project.get_absolute_url())
    reviewer.get_by_role("link", name="Revision 1").click()
    expect(reviewer.get_by_text("First issue")).to_be_visible()
    reviewer.get_by_role("button", name="Reject").click()
    expect(reviewer.get_by_text("Say why you reject it")).to_be_visible()
    reviewer.get_by_label("Comment").fill("Name the cause in row 1")
    reviewer.get_by_role("button", name="Reject").click()
    expect(reviewer.locator("[data-state]")).to_have_text("Rejected")

    api.edit(worksheet, (api.rows(worksheet)[0], "cause", "Seeker gimbal fault"))
    editor.goto(tab)
    editor.get_by_role("button", name="Submit for review").click()
    expect(editor.get_by_role("heading", name="Revision 2 Under review")).to_be_visible()
    reviewer.goto(tab)
    reviewer.get_by_role("link", name="Waiting for your decision").click()
    reviewer.get_by_role("button", name="Approve").click()
    expect(reviewer.locator("[data-state]")).to_have_text("Released")

    editor.get_by_role("link", name="Compare with today").click()
    expect(editor.get_by_text("The two are the same in every cell.")).to_be_visible()
    editor.get_by_label("Old", exact=True).select_option("1")
    editor.get_by_label("New", exact=True).select_option("2")
    editor.get_by_role("button", name="Compare").click()
    expect(editor.locator(".differences ins")).to_contain_text("gimbal")
    editor.get_by_text("Export the comparison").click()
    with editor.expect_download() as download:
        editor.get_by_role("button", name="CSV").click()
    assert "Seeker gimbal fault" in download.value.path().read_text("utf-8-sig")
