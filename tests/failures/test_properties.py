"""Seeded random work on a worksheet, held to what must be true after any of it."""

import random
import threading

import pytest
from django.db import connection
from django.db.models import F

from apps.failures.models import Cause, Effect, Mode, Row
from apps.projects import chain
from apps.projects.models import Project
from tests.seeds import SEEDS

TEXTS = ("item", "function", "failure_mode", "effect", "cause", "prevention_control", "action")
RATINGS = ("severity", "occurrence", "detection")
LEVELS = ("item", "function", "mode", "effect", "cause")


def random_value(chance, field):
    return chance.choice([None, 2, 8] if field in RATINGS else ["", "Pump", "Leaks", "No flow", "Worn seal", "가"])


def random_edits(chance, rows):
    cells = [(row, field) for row in rows for field in (*TEXTS, *RATINGS)]
    return [
        (row, field, random_value(chance, field)) for row, field in chance.sample(cells, chance.choice([1, 1, 3, 9]))
    ]


def random_request(chance, api, pump, numbers):
    rows = api.rows(pump)
    some = [row["id"] for row in chance.sample(rows, min(len(rows), chance.randint(2, 3)))]
    kind = (
        chance.choice(["edit"] * 4 + ["rows", "move", "duplicate", "delete", "undo", "undo"])
        if len(rows) > 2
        else "rows"
    )
    if kind == "edit":
        return api.edit(pump, *random_edits(chance, rows), shared=chance.random() < 0.6)
    values = {field: random_value(chance, field) for field in chance.sample([*TEXTS, *RATINGS], 4)}
    route, body = {
        "rows": (
            "rows",
            {"level": chance.choice(LEVELS), "rows": [{"values": values}, {}]} | ({"after": some[0]} if some else {}),
        ),
        "move": ("rows/move", {"rows": some[1:], "before": some[:1] and some[0], "adopt": chance.choice(LEVELS[:3])}),
        "duplicate": ("rows/duplicate", {"rows": some, "level": chance.choice(LEVELS)}),
        "delete": ("rows/delete", {"rows": some}),
        "undo": ("undo", {"change": chance.choice(numbers)}),
    }[kind]
    return api.post(f"worksheets/{pump.pk}/{route}/", body)


def records(api, pump):
    snapshot = api.get(f"worksheets/{pump.pk}/records/").json()
    tables = snapshot["records"].items()
    found = {
        (kind, line[0]): dict(zip(table["fields"], line, strict=True))
        for kind, table in tables
        for line in table["values"]
    }
    return snapshot["revision"], found


def assert_sound():
    connection.check_constraints()
    assert not any(model.objects.filter(rows=None).exists() for model in (Mode, Effect, Cause))
    for part in ("effect", "cause"):
        assert not Row.objects.filter(**{f"{part}__isnull": False}).exclude(**{f"{part}__mode": F("mode")}).exists()


@pytest.mark.parametrize("seed", SEEDS)
def test_old_state_plus_changes_equals_a_fresh_fetch(api, pump, seed):
    chance = random.Random(seed)
    revision, state = records(api, pump)
    numbers = [api.edit(pump, (api.rows(pump)[0], "detection", 1)).json()["revision"]]
    for _ in range(40):
        response = random_request(chance, api, pump, numbers)
        assert response.status_code in (200, 201, 409), response.json()
        if response.json().get("change"):
            numbers.append(response.json()["revision"])
        assert_sound()
    for change in api.get(f"projects/{pump.project_id}/changes/?after={revision}").json()["results"]:
        for operation in change["operations"]:
            key, new = (operation["type"], operation["id"]), operation["new"]
            old = state.pop(key, {"id": operation["id"]})
            if new is not None:
                state[key] = old | {name: new[name] for name in new.keys() - {"project", "worksheet"}}
    assert state == records(api, pump)[1]
    assert chain.first_broken(Project.objects.get(pk=pump.project_id)) is None


@pytest.mark.parametrize("seed", SEEDS)
def test_undoing_everything_gives_the_worksheet_back(api, pump, seed):
    chance = random.Random(seed)
    history = [(records(api, pump)[1], api.edit(pump, (api.rows(pump)[0], "detection", 1)).json()["revision"])]
    for _ in range(20):
        before = records(api, pump)[1]
        answer = random_request(chance, api, pump, [number for _, number in history]).json()
        if answer.get("change"):
            history.append((before, answer["revision"]))
    for before, number in reversed(history):
        assert api.post(f"worksheets/{pump.pk}/undo/", {"change": number}).status_code == 200
        assert records(api, pump)[1] == before


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shared", [False, True])
def test_every_edited_cell_shows_its_value_and_unshared_edits_touch_no_other(api, pump, seed, shared):
    chance = random.Random(seed)
    for _ in range(25):
        rows = api.rows(pump)
        edits = random_edits(chance, rows)
        assert api.edit(pump, *edits, shared=shared).status_code == 200
        typed = {(row["id"], field): value for row, field, value in edits}
        for old, new in zip(rows, api.rows(pump), strict=True):
            for field in (*TEXTS, *RATINGS):
                if (old["id"], field) in typed or not shared:
                    assert new[field] == typed.get((old["id"], field), old[field])


def test_no_acknowledged_edit_is_lost_among_concurrent_editors(transactional_db, api_as, pump):
    acknowledged = []

    def append_marks(mark):
        api = api_as("editor")
        for number in range(12):
            row = api.rows(pump)[0]
            if api.edit(pump, (row, "cause", f"{row['cause']} {mark}{number}")).status_code == 200:
                acknowledged.append(f"{mark}{number}")
        connection.close()

    threads = [threading.Thread(target=append_marks, args=[mark]) for mark in "abcd"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(acknowledged) >= 12
    assert sorted(api_as("editor").rows(pump)[0]["cause"].split()[2:]) == sorted(acknowledged)
    assert chain.first_broken(Project.objects.get(pk=pump.project_id)) is None
