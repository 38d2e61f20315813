import pytest
from playwright.sync_api import expect

from apps.failures.services.worksheets import update_worksheet
from apps.functions.models import Item

from .helpers import make_table, short_worksheet

pytestmark = pytest.mark.browser


def open_cell(open_page, worksheet, row, field):
    page = open_page("editor", f"/worksheets/{worksheet.pk}/")
    page.wait_for_selector("[data-state=loaded]")
    go_to(page, row, field)
    return page


def in_grid(page, expression, *values):
    script = "document.querySelector('script[src*=\"worksheet/sheet\"]').src"
    return page.evaluate(
        f"async (values) => {{ const {{ sheet }} = await import({script}); return {expression}; }}", values
    )


def go_to(page, row, field):
    in_grid(page, "sheet.goTo(...values)", row["id"], field)


def test_an_edited_table_reaches_an_open_grid(open_page, api, team, project):
    sheet = short_worksheet(team["editor"], project)
    grid = open_cell(open_page, sheet, api.rows(sheet)[0], "ap")
    key = make_table(api, project)["key"]
    page = open_page("editor", f"/projects/{project.pk}/ap-tables/{key}/")
    page.get_by_role("button", name="Use this table").click()
    expect(grid.locator("[data-total=table]")).to_have_text("Plant 2019")
    expect(page.get_by_text("Chosen by: Short")).to_be_visible()

    page.get_by_label("O to").nth(1).fill("1")
    expect(page.locator("#remarks")).to_contain_text("No band covers S 3–5, O 2, D 1–5.")
    expect(page.locator(".is-gap")).to_have_count(15)
    page.get_by_role("button", name="Cover it").click()
    page.get_by_label("Action required").select_option("")
    api.put(f"projects/{project.pk}/ap-tables/{key}/", {"version": 1, "name": "Renamed"})
    page.locator("#save").click()
    expect(page.locator("dialog ins")).to_have_text("Renamed")
    page.get_by_role("button", name="Save mine over it").click()
    expect(page.get_by_text("The AP table is saved.")).to_be_visible()

    expected = [["M", False], ["H", True], ["H", True], ["L", False]]
    expect(grid.locator("[data-total=H]")).to_contain_text("2")
    assert in_grid(grid, "sheet.rows.map((row) => [row.ap, row.action_required])") == expected
    assert [[row["ap"], row["action_required"]] for row in api.rows(sheet)] == expected


def test_suggestions_are_accepted_by_key(open_page, api, team, project, worksheet):
    row = api.rows(worksheet)[0]
    api.edit(worksheet, (row, "occurrence", None), (row, "category", "M"))
    Item.objects.filter(pk=row["item_id"]).update(failure_rate=0.2, failure_rate_unit="per_million_hours")
    page = open_cell(open_page, worksheet, row, "occurrence")
    page.keyboard.press("F2")
    expect(page.locator(".assist .suggestion")).to_contain_text("Give the design life")
    update_worksheet(team["editor"], worksheet, design_life=10000)
    api.patch(f"projects/{project.pk}/scales/10/", {"cells": {"occurrence.5.name.en": "Now and then"}})
    expect(page.locator(".assist .suggestion")).to_contain_text("Suggested O: 5")
    expect(page.locator(".assist")).to_contain_text("Now and then")
    assert api.rows(worksheet)[0]["occurrence"] is None
    with page.expect_response("**/edits/"):
        page.keyboard.press("Alt+KeyS")
    go_to(page, row, "action")
    page.keyboard.press("Backspace")
    with page.expect_response("**/edits/"):
        page.keyboard.press("Alt+Digit2")
    saved = api.rows(worksheet)[0]
    assert (saved["occurrence"], saved["action"]) == (5, "Visual check")
