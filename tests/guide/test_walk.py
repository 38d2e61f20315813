"""Three rows of the case study of Seo et al. 2022, from an empty project to step 16, by the overview's own links."""

import pytest
from playwright.sync_api import expect

from tests.failures.grid.pages import GridPage

pytestmark = pytest.mark.browser

#: Rows 1 to 3 of the paper's Table 7 in our words: item, function and failure mode.
CHAINS = [
    ("Seeker", "Acquire the target", "Target not acquired"),
    ("Guidance unit", "Compute commands", "No command"),
    ("Power supply", "Supply power", "No power"),
]
#: What is typed down the column that each step opens. Only the first two rows require action.
COLUMNS = {
    5: ["Mission lost", "Flies unguided", "Does not start"],
    6: ["9", "7", "7"],
    7: ["S", "R", "R"],
    8: ["Seeker fault", "Unit fault", "Supply fault"],
    9: ["Bench test"] * 3,
    10: ["7", "5", "3"],
    11: ["3", "5", "3"],
    14: ["Reliability test", "Redundant design"],
}


def test_the_case_study_is_walked_from_step_1_to_16(open_page, api, project):
    page = open_page("editor", f"/projects/{project.pk}/")
    keys = page.keyboard

    def overview():
        page.locator(".sidebar").get_by_role("link", name="Overview").click()

    def step(number):
        expect(page.locator("li:has(> [aria-current=step])")).to_have_attribute("data-step", str(number))
        page.locator("#next-step").click()

    def type_lines(*lines):
        expect(page.locator(".te-input")).to_be_focused()
        for cells in lines:
            for cell in cells:
                keys.type(cell)
                keys.press("Tab")
            keys.press("Home")
            keys.press("ArrowDown")
        expect(page.locator("[aria-busy], [aria-invalid]")).to_have_count(0)

    def type_down(grid, values):
        expect(grid.column("failure_mode")).to_have_count(len(values))
        grid.type("".join(f"{value}\n" for value in values))
        grid.answered()

    step(1)
    expect(page.locator(".te-input")).to_be_focused()
    page.get_by_role("button", name="Import or paste").click()
    page.locator("#pasted").fill("".join(f"R{at}\tIt shall {each[1].lower()}\n" for at, each in enumerate(CHAINS, 1)))
    page.get_by_role("button", name="Preview the pasted cells").click()
    page.locator("[data-part=accept]").click()
    expect(page.locator(".te-row [data-key=reference]")).to_have_text(["R1", "R2", "R3", "New line"])
    overview()

    step(2)
    type_lines(["F1", "The target is missed", "ess", "No lock in time", "Flight test"])
    overview()

    step(3)
    for _item, function, _mode in CHAINS:
        expect(page.locator(".te-input")).to_be_focused()
        keys.press("Enter")
        page.get_by_label("Find a function, or name a new one").fill(function)
        keys.press("Enter")
        keys.press("Enter")
        expect(page.locator("dialog[open]")).to_have_count(0)
        expect(page.locator(".te-row .is-cursor")).to_have_text(function)
        keys.press("ArrowDown")
    overview()

    step(4)
    page.locator("#empty").get_by_role("link", name="Item tree").click()
    page.wait_for_selector("#outline[data-ready]")
    type_lines(*([item] for item, *_rest in CHAINS))
    overview()
    step(4)
    page.wait_for_selector("#matrix[data-ready]")
    for key in ["e", "ArrowRight", "ArrowDown"] * 3:
        keys.press(key)
    expect(page.locator(".mx-body .mx-cell:not([aria-busy])")).to_have_text(["E0"] * 3)
    page.get_by_role("link", name="Draft missing failure modes").click()
    for item, _function, mode in CHAINS:
        drafts = page.locator("tbody", has_text=item)
        drafts.locator(".draft-text").first.fill(mode)
        drafts.locator("[type=checkbox]").first.check()
    page.locator("#bar").get_by_role("button", name="Accept").click()
    page.get_by_label("Name of the new worksheet").fill("Missile")
    keys.press("Enter")
    expect(page.locator(".draft-text")).to_have_count(9)
    overview()

    for number, values in COLUMNS.items():
        step(number)
        type_down(GridPage(page), values)
        overview()

    step(15)
    type_down(grid := GridPage(page), ["TR-1", "DC-2"])
    grid.cell(1, "status").click()
    type_down(grid, ["Completed"] * 2)
    overview()

    step(16)
    type_down(GridPage(page), ["5", "3"])
    overview()

    expect(page.locator("#steps-completed")).to_have_text("16 of 16 complete")
    expect(page.locator("#open-findings")).to_have_text("No open findings")
    rows = api.rows(project.worksheets.get())
    figures = [(row["rpn"], row["ap"], row["rpn_achieved"]) for row in rows]
    assert figures == [(189, "H", 135), (175, "H", 105), (63, "L", 63)]
    page.locator(".guide-next").get_by_role("link", name="Trace").click()
    expect(page.locator("#gaps")).to_have_text("No chain is broken.")
