import pytest

from .conftest import CHAIN, PUMP


@pytest.fixture
def send(api, pump):
    return lambda route, **body: api.post(f"worksheets/{pump.pk}/{route}/", body)


def chains(api, pump):
    return [tuple(row[field] for field in CHAIN) for row in api.rows(pump)]


@pytest.mark.parametrize(("level", "kept"), [("item", 0), ("function", 1), ("mode", 2), ("effect", 3), ("cause", 5)])
def test_a_new_row_shares_what_stands_above_its_level(api, pump, send, column, level, kept):
    [new] = send("rows", after=column("id")[0], level=level, rows=[{}]).json()["rows"]
    assert column("id")[1] == new
    assert chains(api, pump)[1][:kept] == PUMP[0][:kept]
    assert not any(chains(api, pump)[1][kept:])


def test_a_bad_value_in_a_new_row_is_named_and_no_row_is_added(send, column):
    response = send("rows", rows=[{}, {"values": {"severity": 11}}])
    assert list(response.json()["rows"]["1"]["values"]) == ["severity"]
    assert len(column("id")) == 5


def test_a_new_row_cannot_take_an_id_that_was_used(send, column):
    used = column("id")[0]
    send("rows/delete", rows=[used])
    assert send("rows", rows=[{"id": used}]).status_code == 400


def test_rows_move_and_can_adopt_a_new_parent(api, pump, send, column):
    ids = column("id")
    send("rows/move", rows=[ids[4]], before=ids[0])
    assert chains(api, pump) == [PUMP[4], *PUMP[:4]]
    send("rows/move", rows=[ids[1]], after=ids[4], adopt="mode")
    assert chains(api, pump)[1] == (*PUMP[4][:3], *PUMP[1][3:])
    assert send("rows/move", rows=[ids[1]], after=ids[1]).status_code == 400


def test_a_duplicated_branch_is_independent(api, pump, send, column):
    send("rows/duplicate", rows=column("id")[:3], level="mode")
    assert column("failure_mode")[:7] == ["Leaks"] * 3 + ["Leaks (copy)"] * 3 + ["Rattles"]
    api.edit(pump, (api.rows(pump)[3], "severity", 1))
    assert column("severity")[:6] == [8, 8, 4, 1, 1, 4]


def test_deleting_takes_only_what_no_other_row_shows_and_can_be_undone(api, pump, send, column):
    before = api.rows(pump)
    deletion = send("rows/delete", rows=[before[2]["id"], before[4]["id"]]).json()
    gone = sorted(each["type"] for each in deletion["change"]["operations"])
    assert gone == ["cause", "effect", "effect", "mode", "row", "row"]
    send("undo", change=deletion["revision"])
    assert api.rows(pump) == before
    assert send("undo", change=deletion["revision"]).status_code == 409


def test_restoring_a_row_brings_back_its_deleted_mode(api, pump, send, column):
    ids = column("id")
    first = send("rows/delete", rows=ids[:1]).json()["revision"]
    send("rows/delete", rows=ids[1:3])
    assert send("undo", change=first).status_code == 200
    assert chains(api, pump) == [PUMP[0], *PUMP[3:]]


def test_deleting_what_a_colleague_has_just_edited_is_a_conflict(api_as, pump, send, column):
    owner = api_as("owner")
    seen = owner.edit(pump, (owner.rows(pump)[4], "cause", "Lime")).json()["revision"] - 1
    assert send("rows/delete", rows=column("id")[4:], revision=seen).status_code == 409
    assert send("rows/delete", rows=column("id")[4:], revision=seen + 1).status_code == 200


def test_undo_and_redo(api, pump, send, column):
    edit = api.edit(pump, (api.rows(pump)[0], "severity", 5)).json()["revision"]
    undo = send("undo", change=edit).json()["revision"]
    assert column("severity")[0] == 8
    send("undo", change=undo)
    assert column("severity")[0] == 5


def test_a_stale_undo_is_refused_with_both_values(api, api_as, pump, send, column):
    mine = api.edit(pump, (api.rows(pump)[0], "severity", 5)).json()["revision"]
    api_as("owner").edit(pump, (api.rows(pump)[0], "severity", 6))
    [conflict] = send("undo", change=mine).json()["conflicts"]
    assert (conflict["value"], conflict["current"], column("severity")[0]) == (8, 6, 6)


def test_undoing_a_new_row_spares_a_colleagues_work_on_it(api, api_as, pump, send, column):
    mine = send("rows", rows=[{}]).json()["revision"]
    api_as("owner").edit(pump, (api.rows(pump)[5], "action", "Theirs"))
    assert send("undo", change=mine).status_code == 409
    assert column("action")[5] == "Theirs"


def test_only_a_worksheets_own_edits_can_be_undone(send):
    assert list(send("undo", change=1).json()) == ["change"]
