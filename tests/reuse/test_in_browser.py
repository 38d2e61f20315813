import pytest
from playwright.sync_api import expect

from apps.reuse.foundations import set_foundation
from apps.revisions.services import approve, submit
from tests.failures.grid.pages import GridPage

pytestmark = pytest.mark.browser


def test_a_suggestion_is_taken_only_once_chosen_and_search_leads_to_it(open_page, project, other, load):
    load(other, {"cause": "Seal ages"}, {"cause": "베어링 마모"}, name="Old pump")
    sheet = load(project, *({"failure_mode": f"Mode {n}"} for n in range(4)))
    page = open_page("editor", sheet.get_absolute_url())
    grid, offered = GridPage(page), page.locator(".assist-texts [role=option]")
    grid.cell(1, "cause").click()
    for number, keys, kept in ((1, ["Enter"], "seal a"), (2, ["ArrowDown", "Escape", "Enter"], "seal a")):
        grid.type("seal a")
        expect(offered).to_have_text(["Seal agesLibrary › Old pump1 use"])
        grid.press(*keys)
        expect(grid.cell(number, "cause")).to_have_text(kept)

    ime = page.context.new_cdp_session(page)
    ime.send("Input.insertText", {"text": "베"})
    for text in ("어", "얼"):
        ime.send("Input.imeSetComposition", {"text": text, "selectionStart": 1, "selectionEnd": 1})
    expect(offered).to_contain_text(["베어링 마모"])
    ime.send("Input.insertText", {"text": "어"})
    ime.send("Input.imeSetComposition", {"text": "리", "selectionStart": 1, "selectionEnd": 1})
    expect(grid.input).to_have_value("베어리")
    ime.send("Input.insertText", {"text": "리"})
    grid.press("ArrowDown", "Tab")
    expect(grid.cell(3, "cause")).to_have_text("베어링 마모")
    while grid.ask("sheet.unsent"):
        page.wait_for_timeout(50)

    page.goto("/search/")
    page.get_by_label("Words to find").fill("마모가 베어링")
    page.keyboard.press("Enter")
    page.locator(".search-hit", has_text="Test project").get_by_role("link").click()
    grid.wait()
    assert grid.ask("[sheet.number(sheet.cursor.row), sheet.cursor.field]") == [3, "cause"]


def test_starting_from_a_foundation_and_deciding_its_changes(open_page, api, team, project, other, load):
    editor = team["editor"]
    foundation = load(other, {"failure_mode": "Leak", "cause": "Heat", "occurrence": 4, "detection": 3})
    set_foundation(editor, foundation, True)
    approve(editor, submit(editor, foundation, [editor.pk]))
    page = open_page("editor", f"/projects/{project.pk}/worksheets/")
    page.get_by_label("Name of the new worksheet").fill("Child")
    page.get_by_role("button", name="Start from it").click()
    expect(GridPage(page).cell(1, "cause")).to_have_text("Heat")

    [row] = api.rows(foundation)
    api.edit(foundation, (row, "cause", "Heat soak"), (row, "occurrence", 6), (row, "detection", 2))
    approve(editor, submit(editor, foundation, [editor.pk]))
    page.reload()
    page.get_by_role("link", name="3 changes on offer").click()
    page.locator("tbody", has_text="Occurrence").get_by_role("button", name="Decline").click()
    expect(page.get_by_text("The foundation offers 2 changes")).to_be_visible()
    page.wait_for_load_state()
    page.get_by_label("Tick all on this page").check()
    page.get_by_role("button", name="Accept the ticked").click()
    expect(page.get_by_text("Nothing from the foundation is left to decide")).to_be_visible()
    [row] = api.rows(project.worksheets.get())
    assert (row["cause"], row["occurrence"], row["detection"]) == ("Heat soak", 4, 2)
    page.get_by_role("button", name="Undo").first.click()
    expect(page.get_by_text("The foundation offers 2 changes")).to_be_visible()
    expect(page.get_by_role("link", name="2 changes on offer")).to_be_visible()
