"""A meeting prepared, decided and closed on its pages, while a colleague's page follows."""

from playwright.sync_api import expect

from apps.csp.services.plans import update_plan


def test_a_meeting_from_first_to_last(open_page, team, project, stage):
    page = open_page("editor", f"/projects/{project.pk}/meetings/")
    dialog = page.get_by_role("dialog")

    def press(name, within=page):
        within.get_by_role("button", name=name, exact=True).click()

    press("Prepare a meeting")
    press("Draft the agenda")
    press("Add a topic")
    press("Add", dialog)
    expect(dialog.get_by_label("Title")).to_have_accessible_description("Give the topic a title.")
    dialog.get_by_label("Title").fill("<b>Test range</b>")
    page.keyboard.press("Enter")
    expect(page.locator("#topic h2")).to_contain_text("2. <b>Test range</b>")
    page.keyboard.press("Alt+ArrowUp")
    expect(page.locator("#topic h2")).to_contain_text("1. <b>Test range</b>")

    page.get_by_role("link", name="Attendees").click()
    page.get_by_text("Type a name, or paste a list").click()
    for text, key in (("Reviewer", "Tab"), ("Army", "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    expect(page.locator("#answer")).to_have_text("Present: 2 of 2 · Organisations: 1")

    meeting = project.meetings.get()
    page.goto(address := meeting.topics.get(kind="stage").get_absolute_url())
    colleague = open_page("reviewer", address)
    press("For", colleague)
    expect(page.get_by_text("Votes: 1 for, 0 against")).to_be_visible()
    press("Approve")
    update_plan(team["editor"], stage.plan, {"equipment_cost": "2000000000"})
    press("Approve", dialog)
    expect(dialog).to_contain_text("This has changed since it was shown")
    press("Cancel", dialog)
    expect(page.get_by_text("Voted on an earlier version")).to_be_visible()
    press("All the others are for")
    expect(page.get_by_text("Votes: 2 for")).to_be_visible()
    press("Approve")
    press("Approve", dialog)
    expect(colleague.locator("#agenda")).to_contain_text("Approved")

    press("Action item")
    dialog.get_by_label("What is to be done").fill("Place the order")
    dialog.get_by_label("Owner").fill("Reviewer")
    press("Add", dialog)
    expect(page.locator("#topic")).to_contain_text("Place the order")
    press("Close the meeting")
    press("Close the meeting", dialog)
    expect(colleague.get_by_text("The record is frozen.")).to_be_visible()

    colleague.goto("/actions/")
    press("Report", colleague)
    colleague.get_by_role("dialog").get_by_label("Status").select_option("done")
    press("Save", colleague)
    expect(colleague.locator("#meeting-items")).to_be_hidden()
    page.get_by_role("link", name="Action items").click()
    expect(page.locator("#answer")).to_have_text("Open: 0 of 1 · Overdue: 0")
