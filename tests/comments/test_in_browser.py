import pytest
from playwright.sync_api import expect

from apps.accounts.models import User
from apps.comments import services
from apps.comments.models import Comment

pytestmark = pytest.mark.browser


def compose(session, *steps):
    for text in steps:
        session.send("Input.imeSetComposition", {"text": text, "selectionStart": 1, "selectionEnd": 1})


def test_a_thread_between_two_people(open_grid, pump):
    User.objects.filter(username="editor").update(name="설계자")
    reviewer, editor = open_grid("reviewer", pump), open_grid("editor", pump)
    ime = reviewer.page.context.new_cdp_session(reviewer.page)
    reviewer.cell(4, "cause").click()
    reviewer.press("Shift+F2")
    reviewer.type("<b>Why?</b> @")
    expect(reviewer.page.locator(".mention-picker > div")).to_have_count(4)
    compose(ime, "ㅅ", "서")
    expect(reviewer.page.locator(".mention-picker > div")).to_have_text(["설계자editor"])
    reviewer.page.locator(".mention-picker > div").click()
    expect(reviewer.page.get_by_label("Write a comment")).to_have_value("<b>Why?</b> @설계자 ")
    reviewer.press("Control+Enter")

    expect(editor.page.locator("[data-route=inbox] .side-count")).to_have_text("1")
    editor.cell(4, "cause").locator(".cell-mark").click()
    expect(editor.page.locator(".comment-text")).to_have_text("<b>Why?</b> @설계자")
    expect(editor.page.locator(".comment-mention.is-me")).to_have_text("@설계자")
    expect(editor.page.get_by_label("Write a reply")).to_be_focused()

    # The reviewer is in the middle of a syllable while the editor replies, resolves and edits the row.
    reply = reviewer.page.get_by_label("Write a reply")
    reply.click()
    compose(ime, "ㅎ", "화")
    editor.type("Field returns")
    editor.press("Control+Enter")
    expect(reviewer.page.locator(".comment")).to_have_count(2)
    editor.page.get_by_role("button", name="Resolve", exact=True).click()
    editor.enter(4, "cause", "Torn seal")
    expect(reviewer.page.locator(".thread-quote")).to_have_text("Torn seal")
    expect(reviewer.page.locator(".thread-state")).to_have_text("Resolved by 설계자")
    expect(reviewer.page.locator(".cell-mark:not([style*=finding])")).to_have_count(0)
    compose(ime, "확")
    ime.send("Input.insertText", {"text": "확"})
    expect(reply).to_have_value("확")
    reviewer.press("Control+Enter")
    expect(editor.page.locator(".cell-mark:not([style*=finding])")).to_have_count(1)

    editor.tool("Filter")
    editor.page.get_by_label("Has an open comment").check()
    editor.press("Escape")
    expect(editor.column("cause")).to_have_text(["Torn seal"])
    reviewer.page.get_by_role("button", name="Edit the comment").last.click()
    reviewer.page.get_by_role("textbox", name="Edit the comment").fill("Agreed")
    reviewer.press("Control+Enter")
    reviewer.page.get_by_role("button", name="Delete the comment").first.click()
    reviewer.dialog.get_by_role("button", name="Delete").click()
    expect(reviewer.page.locator(".comment-text")).to_have_text(["Field returns", "Agreed"])

    editor.page.locator("[data-route=inbox]").click()
    editor.page.get_by_text("Reviewer mentioned you").click()
    expect(editor.page.locator(".comment-text")).to_have_text(["Field returns", "Agreed"])
    assert editor.ask("[sheet.number(sheet.cursor.row), sheet.cursor.field]") == [4, "cause"]


def test_drafts_outlast_a_reload_a_deleted_thread_and_a_lost_connection(open_grid, pump, team, api):
    services.start_thread(team["editor"], pump, api.rows(pump)[4]["id"], "cause", "First")
    grid = open_grid("reviewer", pump)
    expect(grid.page.locator(".cell-mark:not([style*=finding])")).to_have_count(1)
    grid.cell(5, "cause").click()
    grid.press("Shift+F2")
    grid.type("Half a thought")
    grid.page.reload()
    grid.cell(5, "cause").click()
    expect(grid.page.get_by_label("Write a reply")).to_have_value("Half a thought")
    services.delete_comment(team["editor"], Comment.objects.get())
    expect(grid.page.locator(".thread-state")).to_contain_text("was deleted")
    grid.page.context.set_offline(True)
    grid.page.get_by_role("button", name="Reply").click()
    expect(grid.page.get_by_role("button", name="Sending…")).to_be_visible()
    grid.page.context.set_offline(False)
    expect(grid.page.locator(".comment-text")).to_have_text(["Half a thought"])
    expect(grid.page.locator(".thread")).to_have_count(1)

    # Every state through which the IME passes on the way to a name must offer that name.
    members = [{"name": "시험원", "username": "tester"}, {"name": "관리자", "username": "admin"}]
    typed = ["ㅅ", "싷", "시허", "시험우", "ㅅㅎㅇ", "TEST", "고", "관ㄹ", "관맂", "없"]
    script = "argument[1].map((text) => matchMembers(argument[0], text).map((each) => each.username).join())"
    found = grid.ask(script, [members, typed], module="review/comments-mentions", name="matchMembers")
    assert found == ["tester"] * 6 + ["admin"] * 3 + [""]

    grid.page.get_by_label("Write a reply").fill("@edi")
    grid.press("Enter")
    expect(grid.page.get_by_label("Write a reply")).to_have_value("@Editor ")


def test_enter_picks_a_member_while_a_syllable_is_being_composed(open_grid, pump):
    User.objects.filter(username="editor").update(name="설계자")
    grid = open_grid("reviewer", pump)
    ime = grid.page.context.new_cdp_session(grid.page)
    grid.cell(1, "cause").click()
    grid.press("Shift+F2")
    grid.type("@")
    compose(ime, "ㅅ", "서", "설")
    key = {"type": "rawKeyDown", "key": "Process", "code": "Enter", "windowsVirtualKeyCode": 229}
    ime.send("Input.dispatchKeyEvent", key)
    ime.send("Input.insertText", {"text": "설"})
    expect(grid.page.get_by_label("Write a comment")).to_have_value("@설계자 ")
