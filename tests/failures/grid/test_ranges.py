import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_copy_cut_and_paste_go_through_the_real_clipboard(open_grid, pump, stored):
    grid = open_grid("editor", pump, permissions=["clipboard-read", "clipboard-write"])
    grid.cell(4, "cause").click()
    grid.type('=Seal "B"')
    grid.press("Alt+Enter")
    grid.type("cracks\n")
    grid.cell(4, "cause").click()
    grid.press("Shift+ArrowRight", "Shift+ArrowDown", "Control+x")
    assert grid.page.evaluate("navigator.clipboard.readText()") == '"=Seal ""B""\ncracks"\t2\r\nShort circuit\t2\r\n'
    expect(grid.column("cause")).to_have_text(["Worn vanes", "Debris", "Worn vanes", "", ""])

    grid.cell(1, "cause").click()
    grid.press("Control+v")
    expect(grid.cell(2, "cause")).to_have_text("Short circuit")
    grid.answered()
    # Row 3 shared its cause with row 1, and keeps it.
    expected = [('=Seal "B"\ncracks', 2), ("Short circuit", 2), ("Worn vanes", 5), ("", None), ("", None)]
    assert stored(pump, "cause", "occurrence") == expected


def test_a_paste_from_excel_adds_rows_and_is_one_step(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    before = stored(pump, "id", "item", "effect", "rpn")
    grid.cell(5, "item").click()
    lines = [
        'Fan\tCool\tStops\t"Hot\ncabin"\t6\tSafety\t5" blade\t3\t\t\t\t2\t999\tH\t\tGuard it',
        "\t\t\tSmell\t2\t\tDust\t4\t\t\t\t5\t999\tH\t\t",
        "Belt\tDrive\tSlips\tSqueal\t1\t\tOil\t2\t\t\t\t3\t999\tH\t\t",
    ]
    merged = '<td rowspan="2">Fan<td rowspan=2>Cool<td rowspan=2>Stops<td>Hot<br>cabin<td>6<td rowspan=2>Safety'
    grid.paste("\r\n".join(lines) + "\r\n", f"<table><tr>{merged}<tr><td>Smell<tr><td>Belt</table>")
    expect(grid.total("rows")).to_have_text("7 rows")
    grid.answered()
    assert stored(pump, "item", "failure_mode", "effect", "category", "cause", "rpn", "action")[4:] == [
        ("Fan", "Stops", "Hot\ncabin", "S", '5" blade', 36, "Guard it"),
        ("Fan", "Stops", "Smell", "S", "Dust", 40, ""),
        ("Belt", "Slips", "Squeal", "", "Oil", 6, ""),
    ]
    assert len(set(stored(pump, "mode_id")[4:6])) == 1
    grid.press("Control+z")
    grid.answered()
    assert stored(pump, "id", "item", "effect", "rpn") == before

    grid.cell(4, "occurrence").click()
    grid.paste("9\r\noften\r\n")
    expect(grid.dialog).to_contain_text("Row 5: Occurrence must be a whole number from 1 to 10, not “often”.")
    assert grid.ask("sheet.unsent") == 0
    grid.press("Enter")
    expect(grid.cell(5, "occurrence")).to_have_text("often")
    grid.answered()
    assert stored(pump, "occurrence")[3:] == [9, 2]

    # Headings in another order and language, and parents written once.
    grid.cell(6, "item").click()
    lines = [
        "No.\t부품명\t잠재적 고장 모드\t고장영향\t심각도(S)\t고장원인\tO\tD\tO",
        "1\tFan\tStops\tHeat\t6\tDust\t3\t2\t1",
        "2\t\t\t\t\tIce\t4\t2\t",
        "3\t\tRattles\t\t\tLoose\t5\t2\t",
    ]
    grid.paste("\r\n".join(lines))
    expect(grid.page.get_by_text("no column shown has that heading: No.")).to_be_visible()
    # Typed the same way: a line that starts at its cause belongs to the mode above.
    grid.enter(9, "cause", "Bent")
    grid.answered()
    assert stored(pump, "item", "failure_mode", "effect", "cause", "rpn", "rpn_after")[5:] == [
        ("Fan", "Stops", "Heat", "Dust", 36, 12),
        ("Fan", "Stops", "Heat", "Ice", 48, 48),
        ("Fan", "Rattles", "", "Loose", None, None),
        ("Fan", "Rattles", "", "Bent", None, None),
    ]
    assert len(set(stored(pump, "mode_id")[5:])) == 2
    grid.cell(1, "detection").click()
    grid.paste("Detection\r\n7\r\n")
    grid.cell(4, "category").click()
    grid.paste("S\r\nM\r\n")
    grid.answered()
    assert stored(pump, "detection")[0] == 7
    assert stored(pump, "category")[3:5] == ["S", "M"]


def test_filling_and_replacing(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    grid.cell(2, "detection").drag_to(grid.cell(4, "detection"))
    expect(grid.bar).to_contain_text("Sum 12 · Average 4.0")
    grid.press("Control+d")
    grid.enter(1, "prevention_control", "Review")
    grid.cell(1, "prevention_control").click()
    expect(grid.cell(1, "prevention_control")).to_contain_class("has-handle")
    box = grid.cell(1, "prevention_control").bounding_box()
    handle = {"x": box["width"] - 4, "y": box["height"] - 4}
    grid.cell(1, "prevention_control").drag_to(grid.cell(4, "prevention_control"), source_position=handle)
    grid.answered()
    assert stored(pump, "detection") == [6, 4, 4, 4, 3]
    assert stored(pump, "prevention_control") == ["Review"] * 4 + [""]

    grid.press("Control+Home", "Control+h")
    grid.type("VANES")
    expect(grid.page.locator(".find-count")).to_have_text("1 / 3")
    grid.press("Enter")
    assert grid.cursor == (1, "action")
    grid.type("\t$& blades")
    grid.page.get_by_role("button", name="Replace all").click()
    grid.answered()
    assert stored(pump, "cause", "action")[0] == ("Worn $& blades", "Harden the $& blades")
    assert stored(pump, "cause")[2] == "Worn $& blades"
    grid.press("Escape", "Control+z")
    grid.answered()
    assert stored(pump, "cause", "action")[0] == ("Worn vanes", "Harden the vanes")


def test_branches_are_added_duplicated_moved_and_deleted(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    grid.cell(1, "cause").click()
    for key, text in (("Control+Enter", "Air lock"), ("Alt+4", "Vibration"), ("Alt+3", "Surges"), ("Alt+2", "Seal")):
        grid.press(key)
        grid.type(text)
        grid.press("Control+Enter")
    grid.answered()
    assert stored(pump, "function", "failure_mode", "effect", "cause")[:8] == [
        ("Move coolant", "No flow", "Overheats", "Worn vanes"),
        ("Move coolant", "No flow", "Overheats", "Air lock"),
        ("Move coolant", "No flow", "Overheats", "Debris"),
        ("Move coolant", "No flow", "Vibration", ""),
        ("Move coolant", "No flow", "Noise", "Worn vanes"),
        ("Move coolant", "Surges", "", ""),
        ("Move coolant", "Leaks", "Stains", "Cracked seal"),
        ("Seal", "", "", ""),
    ]
    grid.press(*["Control+z"] * 8)
    expect(grid.total("rows")).to_have_text("5 rows")

    grid.cell(4, "failure_mode").click()
    grid.press("Alt+Shift+ArrowUp")
    expect(grid.column("failure_mode")).to_have_text(["Leaks", *["No flow"] * 3, "Stalls"])
    assert grid.cursor == (1, "failure_mode")
    grid.press("Alt+Shift+D")
    expect(grid.bar).to_contain_text("Leaks (copy)")
    grid.press("Alt+Shift+M")
    grid.dialog.get_by_role("textbox").fill("motor")
    grid.press("Enter")
    expect(grid.cell(6, "item")).to_have_text("Motor")
    numbers = grid.page.get_by_role("rowheader")
    numbers.nth(5).click()
    numbers.nth(5).drag_to(numbers.nth(4))
    grid.answered()
    assert stored(pump, "item", "failure_mode")[4:] == [("Motor", "Leaks (copy)"), ("Motor", "Stalls")]

    before = stored(pump, "id", "cause", "action")
    grid.cell(3, "failure_mode").click(button="right")
    grid.choose("Delete…")
    for words in ("Delete 3 rows?", "1 failure mode", "2 effects", "2 causes", "1 action", "Harden the vanes"):
        expect(grid.dialog).to_contain_text(words)
    grid.press("Enter")
    expect(grid.total("rows")).to_have_text("3 rows")
    grid.page.locator(".notice").get_by_role("button", name="Undo").click()
    expect(grid.total("rows")).to_have_text("6 rows")
    grid.answered()
    assert stored(pump, "id", "cause", "action") == before
