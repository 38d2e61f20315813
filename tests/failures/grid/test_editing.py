import pytest
from playwright.sync_api import expect

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.services.worksheets import create_worksheet, update_worksheet

pytestmark = pytest.mark.browser


def test_the_case_study_shows_its_figures_and_follows_an_edit(open_grid, worksheet, stored):
    grid = open_grid("editor", worksheet)
    expect(grid.total("rpn")).to_have_text("RPN1,277→901")
    expect(grid.total("index")).to_contain_text("29.4 %")
    expect(grid.total("table")).to_have_text("AIAG & VDA 2017 draft")
    for field in ("item", "severity", "occurrence", "detection", "rpn", "ap"):
        expect(grid.heading(field)).to_be_in_viewport(ratio=1)

    grid.enter(6, "occurrence", "8")  # 3 x 3 x 5 becomes 3 x 8 x 5
    expect(grid.cell(6, "rpn")).to_have_text("120")
    expect(grid.cell(6, "ap")).to_have_text("H")
    expect(grid.total("rpn")).to_contain_text("1,352")
    grid.cell(6, "ap").click()
    # Table 8, S 2-4: O 4-5 with D 5-6 is M, and O 8-10 is H whatever D is.
    expect(grid.bar).to_contain_text("The smallest change that lowers it: O 8 → 5 (M).")
    grid.answered()
    assert stored(worksheet, "occurrence")[5] == 8

    grid.page.emulate_media(media="print")
    expect(grid.page.locator("#grid")).to_be_hidden()
    expect(grid.page.get_by_text("Print the Report tab")).to_be_visible()


def test_a_bad_rating_is_refused_at_its_cell_and_kept(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    grid.cell(4, "severity").click()
    for typed in ("0", "11", "3.5", "high"):
        grid.type(f"{typed}\n")
        expect(grid.page.locator(".assist-error")).to_contain_text(f"from 1 to 10, not “{typed}”")
        expect(grid.input).to_have_value(typed)
        assert grid.cursor == (4, "severity")
    expect(grid.page.locator(".assist").get_by_role("option")).to_have_count(10)

    grid.cell(1, "item").click()
    grid.page.reload()
    expect(grid.cell(4, "severity")).to_have_text("high")
    assert stored(pump, "severity")[3] == 3
    grid.tray.get_by_role("button", name="Mend it").click()
    grid.type("7\n")
    expect(grid.tray).to_be_hidden()
    grid.answered()
    assert stored(pump, "severity")[3] == 7


def test_the_keys_move_as_in_excel(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    steps = [
        ("ArrowDown", 5, "item"),  # over the merged cell
        ("Control+ArrowRight", 5, "severity"),
        ("Control+ArrowRight", 5, "cause"),  # over the empty category
        ("Control+ArrowUp", 1, "cause"),
        ("Tab", 1, "occurrence"),
        ("Tab", 1, "control_type"),
        ("Enter", 2, "cause"),  # back to where the Tabs began
        ("End", 2, "ap_after"),
        ("Tab", 3, "item"),
        ("Control+End", 5, "ap_after"),
        ("Home", 5, "item"),
        ("Control+Home", 1, "item"),
    ]
    for key, number, field in steps:
        grid.press(key)
        assert grid.cursor == (number, field), key
        expect(grid.cell(number, field)).to_be_in_viewport()
    expect(grid.input).to_have_attribute("aria-activedescendant", grid.cell(1, "item").get_attribute("id"))

    grid.cell(2, "cause").click()
    grid.type("forgotten")
    grid.press("Escape", "F2", "ArrowLeft", "Delete", "Alt+Enter")
    grid.type("in the inlet\n")
    grid.answered()
    assert stored(pump, "cause")[1] == "Debri\nin the inlet"
    grid.press("Escape", "Tab")
    expect(grid.input).not_to_be_focused()


def test_korean_typed_over_a_cell_keeps_its_first_syllable(open_grid, pump, stored):
    grid = open_grid("editor", pump, language="ko")
    session = grid.page.context.new_cdp_session(grid.page)

    def compose(*stages):
        for text in stages:
            session.send(
                "Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Process", "windowsVirtualKeyCode": 229}
            )
            session.send("Input.imeSetComposition", {"text": text, "selectionStart": 1, "selectionEnd": 1})

    grid.cell(2, "cause").click()
    compose("ㅁ", "마", "맘")
    session.send("Input.insertText", {"text": "마"})
    compose("모")
    expect(grid.input).to_have_value("마모")
    assert grid.input.bounding_box()["y"] == grid.cell(2, "cause").bounding_box()["y"]
    session.send("Input.insertText", {"text": "모"})
    grid.press("Enter", "ArrowDown")
    compose("ㄱ", "규", "균")
    grid.cell(5, "rpn").click()  # with the syllable still being composed
    compose("ㄱ")  # a calculated cell takes nothing
    expect(grid.input).to_have_value("")
    grid.cell(5, "category").click()
    compose("ㄴ")  # the S key
    session.send("Input.insertText", {"text": "ㄴ"})
    grid.press("Enter")
    grid.answered()
    assert stored(pump, "cause") == ["Worn vanes", "마모", "Worn vanes", "균", "Short circuit"]
    assert stored(pump, "category")[4] == "S"

    session.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "ㅋ", "code": "KeyZ", "modifiers": 2})
    expect(grid.cell(5, "category")).to_have_text("")
    grid.answered()


def test_a_shared_value_changes_visibly_or_in_one_row_alone(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    grid.cell(1, "occurrence").click()
    grid.type("7")
    expect(grid.page.locator(".assist")).to_contain_text("Changes the 2 rows that share it.")
    expect(grid.cell(3, "occurrence")).to_contain_class("is-sharing")
    grid.press("Enter")
    grid.cell(2, "severity").click()
    grid.type("9")
    grid.press("Control+Enter")
    grid.answered()
    assert stored(pump, "severity", "occurrence")[:3] == [(8, 7), (9, 3), (4, 7)]

    grid.press("Control+z", "Control+z")
    grid.answered()
    assert stored(pump, "severity", "occurrence")[:3] == [(8, 5), (8, 3), (4, 5)]
    grid.press("Control+y")
    grid.answered()
    assert stored(pump, "severity", "occurrence")[:3] == [(8, 7), (8, 3), (4, 7)]


def test_an_action_is_planned_and_completed_with_evidence(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    expect(grid.total("needs-action")).to_contain_text("1 without")
    grid.cell(5, "action").click()
    grid.type("Add a fuse\tEditor\t2020. 3. 5\t\t\t\t1\n")
    expect(grid.total("needs-action")).to_be_hidden()
    expect(grid.cell(5, "due_date").locator(".is-overdue")).to_have_text("2020-03-05")
    expect(grid.cell(5, "severity_after")).to_contain_class("is-inherited")
    expect(grid.cell(5, "occurrence_after")).not_to_contain_class("is-inherited")
    expect(grid.cell(5, "rpn_after")).to_have_text("30")

    grid.enter(5, "status", "c")
    expect(grid.dialog).to_contain_text("Complete 1 action")
    grid.type("Report 12\n")
    expect(grid.cell(5, "evidence")).to_have_text("Report 12")
    grid.answered()
    assert stored(pump, "status", "evidence", "owner")[4] == ("completed", "Report 12", "Editor")

    grid.cell(5, "evidence").click()
    grid.press("Delete")  # only the server knows that this is wrong
    expect(grid.tray).to_contain_text("give its evidence")


def test_an_empty_worksheet_is_filled_by_typing(open_grid, team, project, stored):
    worksheet = create_worksheet(team["editor"], project, name="New")
    grid = open_grid("editor", worksheet)
    expect(grid.page.get_by_text("This worksheet has no rows yet")).to_be_visible()
    grid.type("Valve\tShut off\tSticks\tFlood\t7\tr\tScale\t4\t\t\t\t3\n")
    grid.type("Valve\tShut off\tDrips\n")
    expect(grid.cell(1, "rpn")).to_have_text("84")
    grid.answered()
    assert stored(worksheet, "item", "failure_mode", "category", "rpn") == [
        ("Valve", "Sticks", "R", 84),
        ("Valve", "Drips", "", None),
    ]
    assert len(set(stored(worksheet, "item_id", "function_id"))) == 1


def test_a_reader_cannot_edit_and_ap_is_withheld_on_another_scale(open_grid, team, project):
    draft = WorksheetDraft("Small", [RowDraft("Lid", severity=4, cause="Bent", occurrence=4, detection=4)], scale=4)
    [worksheet] = load_worksheets(team["editor"], project, [draft])
    reviewer, editor = open_grid("reviewer", worksheet), open_grid("editor", worksheet)
    expect(reviewer.total("table")).to_contain_text("withheld")
    expect(reviewer.cell(1, "rpn")).to_have_text("64")
    expect(reviewer.cell(1, "ap")).to_have_text("")
    editor.enter(1, "severity", "5")
    expect(editor.page.locator(".assist-error")).to_contain_text("from 1 to 4")
    editor.press("Escape")

    def expect_read_only(grid, reason):
        expect(grid.page.locator("#grid")).to_have_attribute("aria-readonly", "true")
        grid.cell(1, "item").click()
        grid.type("x")
        expect(grid.page.locator(".notice")).to_contain_text(reason)
        grid.press("Delete", "Control+Enter")
        grid.paste("y")
        assert grid.ask("[sheet.unsent, sheet.rows.map((row) => row.item)]") == [0, ["Lid"]]

    expect_read_only(reviewer, "Your role")
    update_worksheet(team["owner"], worksheet, archived=True)
    expect_read_only(editor, "archived")
