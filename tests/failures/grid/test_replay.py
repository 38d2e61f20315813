"""The browser's rows, made of an old snapshot and the changes since, are those that the server reads afresh."""

import random
import re

import pytest
from playwright.sync_api import expect

from apps.failures.choices import Status
from apps.failures.loading import load_worksheets
from apps.failures.services.structure import Level
from apps.projects.ledger import current_revision

from .pages import GridPage, pump_draft

pytestmark = pytest.mark.browser

TEXTS = ("item", "function", "failure_mode", "effect", "cause", "prevention_control", "action", "owner", "evidence")
RATINGS = ("severity", "occurrence", "detection", "severity_after", "occurrence_after", "detection_after")
VALUES = {
    **dict.fromkeys(TEXTS, ("", "A", "B", "Pump", "마모")),
    **dict.fromkeys(RATINGS, (None, 1, 4, 7, 9, 10)),
    "category": ("", "S", "R"),
    "status": tuple(Status.values),
    "due_date": (None, "2026-03-05"),
}
TOTALS = ("rows", "rated_rows", "rpn_sum", "rpn_sum_after", "ap", "ap_after", "action_required")


def random_edits(chance, rows, count, columns=()):
    values = VALUES | {f"custom:{column}": ("", "x", "y") for column in columns}
    cells = {(chance.randrange(len(rows)), chance.choice(list(values))) for _ in range(count)}
    return [
        {"row": rows[at]["id"], "field": field, "value": chance.choice(values[field])}
        | {"expected": rows[at].get(field, rows[at]["custom"].get(field.removeprefix("custom:")))}
        for at, field in sorted(cells)
    ]


def random_write(chance, api, worksheet, columns):
    """Makes one request. Some are refused, as they should be."""
    rows, path = api.rows(worksheet), f"worksheets/{worksheet.pk}"
    some = [row["id"] for row in chance.sample(rows, 2)]
    place = {chance.choice(["after", "before"]): chance.choice(rows)["id"]}
    level, adopt = chance.choice(Level.values), chance.choice(["item", "function", "mode"])
    edits = {"edits": random_edits(chance, rows, chance.choice([1, 6]), columns), "shared": chance.random() < 0.5}
    table = chance.choice(["aiag-vda-2019", "aiag-vda-2017-draft"])
    writes = [
        *[(api.post, f"{path}/edits/", edits)] * 9,
        *[(api.post, f"{path}/rows/", {"rows": [{"values": {"cause": "New"}}], "level": level, **place})] * 2,
        *[(api.post, f"{path}/undo/", {"change": current_revision(worksheet.project_id) - chance.randrange(3)})] * 2,
        (api.post, f"{path}/rows/move/", {"rows": some, "adopt": adopt, **place}),
        (api.post, f"{path}/rows/duplicate/", {"rows": some, "level": level}),
        (api.post, f"{path}/rows/delete/", {"rows": some if len(rows) > 5 else []}),
        (api.patch, f"{path}/", {"ap_table": chance.choice(["", table])}),
        (api.patch, f"projects/{worksheet.project_id}/", {"ap_table": table}),
    ]
    send, address, body = chance.choice(writes)
    assert send(address, body).status_code < 500


def assert_level(grid, api, worksheet):
    revision = current_revision(worksheet.project_id)
    wait = "new Promise((done) => setInterval(() => sheet.live.revision >= argument && done(), 5))"
    grid.ask(wait, revision)
    summary = api.get(f"worksheets/{worksheet.pk}/summary/").json()
    assert grid.ask("sheet.rows") == api.rows(worksheet)
    assert grid.ask("argument.map((name) => sheet.totals[name])", TOTALS) == [summary[name] for name in TOTALS]


@pytest.mark.thorough
def test_old_state_plus_changes_equals_a_fresh_fetch(open_grid, team, project, api_as):
    chance, api = random.Random(3), api_as("owner")
    worksheet, other = load_worksheets(team["owner"], project, [pump_draft(columns=["Part"]), pump_draft()])
    columns = [column.pk for column in worksheet.columns.all()]
    listening, absent = open_grid("viewer", worksheet), open_grid("reviewer", worksheet)
    absent.page.context.set_offline(True)
    start = current_revision(project.pk)
    for _ in range(8):
        for _ in range(14):
            random_write(chance, api, worksheet, columns)
        random_write(chance, api, other, [])
        assert_level(listening, api, worksheet)
    assert current_revision(project.pk) - start > 60
    absent.page.context.set_offline(False)
    assert_level(absent, api, worksheet)


def test_changes_made_while_the_snapshot_travels_are_replayed_on_it(open_page, team, project, pump, api):
    page, held = open_page("editor", "/healthz"), []
    page.route(re.compile("/records/"), lambda route: held.append((route, route.fetch())), times=1)
    page.goto(pump.get_absolute_url())
    page.wait_for_selector("#sheet[data-state=editable]")
    while not held:
        page.wait_for_timeout(10)
    page.keyboard.type("Water pump\n")
    expect(page.locator(".sheet-saving")).to_have_text("Saved")
    held[0][0].fulfill(response=held[0][1])
    grid = GridPage(page)
    assert_level(grid, api, pump)
    assert api.rows(pump)[0]["item"] == "Water pump"

    # An import adds an item without logging it; a row here is then moved to that item.
    draft = pump_draft()
    draft.rows[4].item = "Imported"
    load_worksheets(team["owner"], project, [draft])
    api.edit(pump, (api.rows(pump)[4], "item", "Imported"))
    expect(grid.cell(5, "item")).to_have_text("Imported")
    assert_level(grid, api, pump)


def test_a_run_of_quick_edits_never_conflicts_with_itself(open_grid, pump, api):
    """Each edit expects what the page shows, which is its own guess at the edits still on their way."""
    chance, grid = random.Random(5), open_grid("editor", pump)
    rows = api.rows(pump)
    edits = [edit for _ in range(60) for edit in random_edits(chance, rows, 1)]
    # Typing a name that a neighbour has joins the two records, which only the server decides.
    unique = {"item", "function", "failure_mode", "effect", "cause"}
    cells = [
        {"row": edit["row"], "field": edit["field"], "value": f"Text {n}" if edit["field"] in unique else edit["value"]}
        for n, edit in enumerate(edits)
        if edit["value"] != Status.COMPLETED
    ]
    guessed = grid.ask("(argument.forEach((cell) => sheet.edit([cell])), sheet.rows)", cells)
    grid.answered()
    expect(grid.tray).to_be_hidden()
    shown = [*VALUES, "rpn", "ap", "rpn_after", "ap_after"]
    assert [[row[key] for key in shown] for row in guessed] == [[row[key] for key in shown] for row in api.rows(pump)]
