import re
from statistics import median

import pytest
from playwright.sync_api import expect

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets

pytestmark = pytest.mark.browser


def test_a_sorted_and_filtered_view_has_a_link_and_can_be_saved(open_grid, pump):
    grid, viewer = open_grid("editor", pump), open_grid("viewer", pump, "?filter=needs-action")
    expect(viewer.column("cause")).to_have_text(["Short circuit"])
    grid.heading("rpn").click()
    grid.choose("Sort descending")
    expect(grid.column("rpn")).to_have_text(["240", "120", "96", "60", "12"])
    grid.cell(1, "severity").click()
    grid.press("Alt+ArrowDown")
    grid.page.get_by_label("At least").fill("5")
    grid.press("Enter")
    expect(grid.column("rpn")).to_have_text(["240", "96", "60"])

    grid.enter(1, "detection", "1")  # the row stays where it is, until it is asked to move
    expect(grid.column("rpn")).to_have_text(["40", "96", "60"])
    grid.tool("Sort and filter again")
    expect(grid.column("rpn")).to_have_text(["96", "60", "40"])
    grid.heading("item").click()
    grid.page.locator(".sheet-popover").get_by_label("Motor").uncheck()
    grid.choose("Hide this column")
    resizer = grid.heading("cause").locator(".grid-resizer")
    resizer.drag_to(grid.heading("detection"))
    link = re.compile(r"\?min.severity=5&is.item=Pump&sort=-rpn&hide=item&width=cause\.4\d\d$")
    expect(grid.page).to_have_url(link)

    grid.tool("Views")
    grid.choose("Save this view")
    grid.type("Worst first\n")
    expect(grid.page.locator(".sheet-toolbar")).to_contain_text("Worst first")
    viewer.tool("Views")
    viewer.choose("Worst first")
    expect(viewer.column("rpn")).to_have_text(["96", "40"])
    expect(viewer.heading("item")).to_have_count(0)

    grid.page.goto(pump.get_absolute_url())
    expect(grid.page).to_have_url(link)
    expect(grid.total("rows")).to_have_text("2 of 5 rows")


def test_a_custom_column_is_added_filled_deleted_and_restored(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    grid.tool("Columns")
    grid.choose("Add a column")
    grid.type("<b>Part</b>\n")
    expect(grid.bar).to_contain_text("Row 1 · <b>Part</b>")
    grid.type("<i>P-1</i>\n")
    grid.answered()
    [(column, text)] = stored(pump, "custom")[0].items()
    assert text == "<i>P-1</i>"
    grid.heading(f"custom:{column}").click()
    grid.choose("Delete this column")
    expect(grid.heading(f"custom:{column}")).to_have_count(0)
    grid.press("Control+z")
    expect(grid.cell(1, f"custom:{column}")).to_have_text("<i>P-1</i>")


def test_a_long_worksheet_opens_at_a_link_and_wraps_its_text(open_grid, team, project, api):
    words = ["누유", "bearing", "마모로", "인한", "overheating-of-the-coil", "진동", "a", "하우징균열" * 4, "WWW"]
    rows = [
        RowDraft("Gearbox", failure_mode=f"Mode {n // 3}", cause=" ".join(words[n % 7 : n % 7 + n % 6]) + f" {n}")
        for n in range(1500)
    ]
    [worksheet] = load_worksheets(team["editor"], project, [WorksheetDraft("Long", rows)])
    target = api.rows(worksheet)[1200]
    grid = open_grid("editor", worksheet, f"?row={target['id']}&field=cause")
    expect(grid.cell(1201, "cause")).to_be_in_viewport(ratio=1)
    assert grid.cursor == (1201, "cause")
    assert grid.page.locator(".grid-row").count() < 60
    expect(grid.page.locator(".cell-run", has_text="Gearbox").locator("span")).to_be_in_viewport(ratio=1)
    grid.page.evaluate("document.fonts.ready.then(() => new Promise(requestAnimationFrame))")
    spare = """(cells) => cells.map((cell) => {
        const text = new Range();
        text.selectNodeContents(cell);
        return Math.floor((cell.clientHeight - 10 - text.getBoundingClientRect().height) / 18);
    })"""
    spare_lines = grid.column("cause").evaluate_all(spare)
    assert (min(spare_lines), median(spare_lines)) == (0, 0)

    # A row added far above moves neither the cursor nor the cell on the screen.
    place = grid.cell(1201, "cause").bounding_box()
    api.post(f"worksheets/{worksheet.pk}/rows/", {"rows": [{}], "before": api.rows(worksheet)[0]["id"]})
    expect(grid.total("rows")).to_have_text("1,501 rows")
    assert (grid.cursor, grid.cell(1202, "cause").bounding_box()) == ((1202, "cause"), place)
    grid.press("Control+End")
    expect(grid.cell(1501, "ap_after")).to_be_in_viewport(ratio=1)


def test_another_script_extends_the_sheet(open_grid, pump, stored):
    grid = open_grid("editor", pump)
    grid.ask("""(() => {
        window.heard = [];
        const element = document.createElement("input");
        sheet.on("cursor", (cell) => heard.push(`${sheet.number(cell.row)} ${cell.field}`));
        sheet.on("change", (change) => heard.push(change.action));
        sheet.addPanelTab({id: "notes", label: "Notes", element});
        sheet.addQuickFilter("motor", {label: "Motors", test: (row) => row.item === "Motor"});
        sheet.addCellMark((row, column) => row.item === "Motor" && column.key === "cause" && {title: "Noted"});
        const run = () => sheet.write("POST", `worksheets/${sheet.id}/rows/duplicate/`, {rows: [sheet.cursor.row]});
        sheet.addCommand({label: "Twin", icon: "copy", keys: ["Alt+KeyW"], toolbar: true, menu: true, run});
    })()""")
    expect(grid.page.locator(".cell-mark:not([style*=finding])")).to_have_count(1)
    grid.cell(5, "cause").click(button="right")
    grid.choose("Twin")
    grid.press("Alt+w")
    grid.tool("Twin")
    expect(grid.total("rows")).to_have_text("8 rows")
    grid.press("Control+z")
    expect(grid.total("rows")).to_have_text("7 rows")
    assert grid.page.evaluate("heard") == ["5 cause", *["rows.duplicate"] * 3, "change.undo"]

    grid.tool("Filter")
    grid.page.get_by_label("Motors").check()
    expect(grid.total("rows")).to_have_text("3 of 7 rows")
    grid.press("Escape", "Alt+p")
    grid.page.get_by_role("tab", name="Notes").click()
    grid.page.locator(".side-panel input").click()
    grid.type("abc")
    grid.press("Backspace", "Control+Delete", "Escape")
    expect(grid.page.locator(".side-panel input")).to_have_value("ab")
    expect(grid.input).to_be_focused()
    assert len(stored(pump, "id")) == 7
