import csv
import io
import random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from tests.seeds import SEEDS


def history(api, sheet, **query):
    answer = api.get(f"worksheets/{sheet.pk}/history/", query)
    assert answer.status_code == 200, answer.json()
    return answer.json()["results"]


def steps(api, sheet, row, field):
    cells = (entry["rows"][0]["cells"][0] for entry in history(api, sheet, row=row["id"], field=field, limit=200))
    return [(cell["old"], cell["new"], cell["route"]) for cell in cells]


def test_an_imported_cell_names_its_file_and_can_be_restored(api, api_as, team, project):
    draft = WorksheetDraft("Pump", [RowDraft(failure_mode="Leaks", category="S")])
    [sheet] = load_worksheets(team["owner"], project, [draft], source={"name": "펌프.xlsx", "sha256": ""})
    [row] = api.rows(sheet)
    api.edit(sheet, (row, "category", "R"))
    edit, imported = history(api_as("viewer"), sheet, row=row["id"], field="category")
    assert (imported["file"], imported["author"]["name"]) == ("펌프.xlsx", "Owner")
    assert imported["rows"][0]["cells"][0]["new_text"] == "Safety"
    [cell] = edit["rows"][0]["cells"]
    assert (cell["label"], cell["old_text"], cell["new_text"]) == ("Failure category", "Safety", "Reliability")
    restore = {"edits": [{"row": row["id"], "field": "category", "value": cell["old"], "expected": cell["current"]}]}
    assert [api.post(f"worksheets/{sheet.pk}/edits/", restore).status_code for _ in range(2)] == [200, 409]
    assert api_as("outsider").get(f"worksheets/{sheet.pk}/history/").status_code == 404


def test_a_value_says_how_it_reached_the_row(api, pump):
    api.edit(pump, (api.rows(pump)[0], "occurrence", 5))
    api.edit(pump, (api.rows(pump)[2], "occurrence", 7), shared=False)
    api.edit(pump, (api.rows(pump)[2], "occurrence", 5), shared=False)
    api.edit(pump, (api.rows(pump)[2], "item", "Valve"))
    rows = api.rows(pump)
    assert steps(api, pump, rows[2], "occurrence") == [
        (7, 5, "joined"),
        (5, 7, "split"),
        (3, 5, "shared"),
        (None, 3, "own"),
    ]
    assert steps(api, pump, rows[0], "occurrence") == [(3, 5, "shared"), (None, 3, "own")]
    assert steps(api, pump, rows[0], "item")[0] == ("Pump", "Valve", "moved")
    assert [row["number"] for row in history(api, pump)[-2]["rows"]] == [1]
    whole = api.get(f"worksheets/{pump.pk}/history/{history(api, pump)[-2]['number']}/").json()["change"]
    assert [row["number"] for row in whole["rows"]] == [1, 3]


def test_a_rename_in_another_worksheet_shows_in_the_cell(api, pump, team, project):
    [other] = load_worksheets(team["owner"], project, [WorksheetDraft("Other", [RowDraft(item="Pump")])])
    api.edit(other, (api.rows(other)[0], "item", "Main pump"))
    assert steps(api, pump, api.rows(pump)[0], "item") == [("Pump", "Main pump", "shared"), (None, "Pump", "own")]
    assert api.get(f"worksheets/{other.pk}/history/", {"row": api.rows(pump)[0]["id"]}).status_code == 404


def test_a_deleted_branch_shows_what_it_held_until_it_is_restored(api, api_as, team, pump):
    row = api.rows(pump)[4]
    api.edit(pump, (row, "action", "Flush"))
    api_as("owner").post(f"worksheets/{pump.pk}/rows/delete/", {"rows": [row["id"]]})
    [entry] = history(api, pump, kind="delete")
    assert [entry] == history(api, pump, author=team["owner"].pk)
    held = [cell["old_text"] for cell in entry["rows"][0]["cells"]]
    assert held == ["Valve", "Stop water", "Sticks", "No flow", "9", "Scale", "4", "7", "Flush"]
    assert (entry["restorable"], entry["rows_deleted"], entry["rows"][0]["number"]) == (True, 1, None)
    assert [api.post(f"worksheets/{pump.pk}/undo/", {"change": entry["number"]}).status_code for _ in "12"] == [
        200,
        409,
    ]
    assert not history(api, pump, kind="delete")[0]["restorable"]
    events = [entry["rows"][0]["event"] for entry in history(api, pump, row=row["id"])]
    assert events == ["restored", "deleted", "changed", "imported"]


def test_paging_loses_nothing_and_queries_do_not_grow(api, pump):
    counts = []
    for value in range(12):
        api.edit(pump, (api.rows(pump)[3], "detection_control", f"Test {value}"))
        with CaptureQueriesContext(connection) as queries:
            history(api, pump)
        counts.append(len(queries))
    assert counts[-1] == counts[0]
    for query in ("", f"&row={api.rows(pump)[3]['id']}"):
        address, numbers = f"worksheets/{pump.pk}/history/?limit=5{query}", []
        while address:
            page = api.get(address).json()
            address = page["next"]
            numbers += [entry["number"] for entry in page["results"]]
        assert numbers == list(range(page["revision"], page["revision"] - 13, -1))


@pytest.mark.parametrize("query", ["field=cause", "row=ROW&field=colour", "row=ROW&kind=edit", "before=0", "kind=x"])
def test_bad_queries_are_refused(api, pump, query):
    assert api.get(f"worksheets/{pump.pk}/history/?{query.replace('ROW', api.rows(pump)[0]['id'])}").status_code == 400


def test_export(eager_jobs, api, api_as, pump):
    api.edit(pump, (api.rows(pump)[0], "cause", "=Torn seal"))
    viewer = api_as("viewer")
    files = {}
    for ending in ("csv", "xlsx"):
        job = viewer.post(f"worksheets/{pump.pk}/history/exports/", {"format": ending, "kind": "edit"}).json()["job"]
        files[ending] = viewer.get(viewer.get(f"jobs/{job}/").json()["result"]["url"]).getvalue()
    lines = list(csv.reader(io.StringIO(files["csv"].decode("utf-8-sig"))))[1:]
    assert [[line[2], line[4], *line[6:9]] for line in lines] == [
        ["Editor", number, "Cause", "Worn seal", "'=Torn seal"] for number in "13"
    ]
    assert files["xlsx"].startswith(b"PK")


TYPED = {
    **dict.fromkeys(
        ("item", "function", "failure_mode", "effect", "cause", "action"), ("", "Pump", "Leaks", "No flow")
    ),
    **dict.fromkeys(("severity", "occurrence", "detection"), (None, 3, 8)),
    "due_date": (None, "2030-01-02"),
}
COMPARED = (*TYPED, "rpn", "ap", "rpn_after", "note")


def write_at_random(api, sheet, chance, numbers, note):
    rows, base = api.rows(sheet), f"worksheets/{sheet.pk}/"
    row, other = chance.choice(rows), chance.choice(rows)
    field = chance.choice(list(TYPED))
    custom = {"row": row["id"], "field": f"custom:{note}", "value": chance.choice(["", "a"])}
    writes = [
        *[lambda: api.edit(sheet, (row, field, chance.choice(TYPED[field])), shared=chance.random() < 0.6)] * 7,
        lambda: api.post(f"{base}edits/", {"edits": [custom | {"expected": row["custom"].get(note)}]}),
        lambda: api.post(
            f"{base}rows/", {"rows": [{}], "after": row["id"], "level": chance.choice(["cause", "effect", "mode"])}
        ),
        lambda: api.post(
            f"{base}rows/move/", {"rows": [row["id"]], "after": other["id"], "adopt": chance.choice(["item", "mode"])}
        ),
        lambda: api.post(f"{base}rows/duplicate/", {"rows": [row["id"]], "level": "cause"}),
        lambda: api.post(f"{base}rows/delete/", {"rows": [row["id"]] if len(rows) > 2 else []}),
        lambda: api.post(f"{base}actions/", {"row": row["id"], "text": "More", "occurrence": chance.randint(1, 4)}),
        *[lambda: api.post(f"{base}undo/", {"change": chance.choice(numbers[-3:])})] * 2,
    ]
    answer = chance.choice(writes)()
    return answer.json()["change"] if answer.status_code < 300 else None


@pytest.mark.parametrize("seed", SEEDS)
def test_history_agrees_with_the_rows_as_they_were_read_after_each_change(api, pump, seed):
    chance, note = random.Random(seed), str(pump.columns.get().pk)

    def read():
        rows = (row | {"note": row["custom"].get(note)} for row in api.rows(pump))
        return {(row["id"], field): row[field] for row in rows for field in COMPARED if row[field]}

    numbers, states = [history(api, pump)[0]["number"]], [{}, read()]
    for _ in range(50):
        if change := write_at_random(api, pump, chance, numbers, note):
            numbers.append(change["number"])
            states.append(read())
    expected = {
        (number, *cell, before.get(cell), after.get(cell))
        for number, before, after in zip(numbers, states, states[1:], strict=False)
        for cell in before.keys() | after.keys()
        if before.get(cell) != after.get(cell)
    }

    def told(entries):
        return {
            (entry["number"], row["id"], cell["field"].replace(f"custom:{note}", "note"), cell["old"], cell["new"])
            for entry in entries
            for row in entry["rows"]
            for cell in row["cells"]
            if not cell["action"]
        }

    in_rows = {each for each in expected if each[2] not in ("action", "due_date", "rpn", "ap", "rpn_after")}
    ids = sorted({each[1] for each in expected})
    assert told(entry for row in ids for entry in history(api, pump, row=row, limit=200)) == in_rows
    changes = [api.get(f"worksheets/{pump.pk}/history/{number}/").json()["change"] for number in numbers[1:]]
    assert told(changes) == {each for each in in_rows if each[0] != numbers[0]}
    for row in ids[:3]:
        for field in ("severity", "item", "action", "due_date", "rpn_after", "ap"):
            found = told(history(api, pump, row=row, field=field, limit=200))
            assert found == {each for each in expected if each[1:3] == (row, field)}


def test_a_deleted_column_keeps_its_name_and_its_cells_history(api, client_as, pump):
    column, row = pump.columns.get(), api.rows(pump)[0]
    key = f"custom:{column.pk}"
    api.edit(pump, (row, key, "<b>P-7"))
    api.delete(f"columns/{column.pk}/")
    deletion, edit, _imported = history(api, pump)
    assert (deletion["restorable"], deletion["settings"]) == (True, [{"label": "Column", "old": "Note", "new": ""}])
    assert [(cell["label"], cell["restorable"]) for cell in edit["rows"][0]["cells"]] == [("Note", False)]
    typed, imported_empty = (entry["rows"][0]["cells"] for entry in history(api, pump, row=row["id"], field=key))
    assert ([cell["new"] for cell in typed], imported_empty) == (["<b>P-7"], [])
    for query in (f"{edit['number']}/?page=x", "?kind=edit&author=", "?before=nonsense"):
        page = client_as("viewer").get(f"/worksheets/{pump.pk}/history/{query}").text
        assert "P-7" in page and "<b>P-7" not in page and "data-editable" not in page
    assert client_as("viewer").get(f"/worksheets/{pump.pk}/history/1/").status_code == 404
