import pytest

from apps.projects.ledger import current_revision


def test_an_edit_changes_the_figures_and_is_logged(api, pump, column):
    before = current_revision(pump.project_id)
    answer = api.edit(pump, (api.rows(pump)[3], "occurrence", 9)).json()
    [operation] = answer["change"]["operations"]
    assert (answer["revision"], answer["change"]["author"]["name"]) == (before + 1, "Editor")
    assert (operation["old"], operation["new"]) == ({"occurrence": 6}, {"occurrence": 9})
    assert (column("rpn")[3], column("ap")[3]) == (54, "H")


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [
        ("severity", 10, [10, 10, 4, 3, 9]),
        ("occurrence", 1, [1, 2, 1, 6, 4]),
        ("item", "Impeller", ["Impeller"] * 4 + ["Valve"]),
        ("failure_mode", "Drips", ["Drips"] * 3 + ["Rattles", "Sticks"]),
    ],
)
def test_a_shared_value_changes_in_every_row_that_shows_it(api, pump, column, field, value, expected):
    api.edit(pump, (api.rows(pump)[0], field, value))
    assert column(field) == expected


def test_an_unshared_edit_changes_its_row_alone(api, pump, column):
    row = api.rows(pump)[0]
    api.edit(pump, (row, "severity", 10), (row, "item", "Impeller"), shared=False)
    assert (column("severity"), column("item")) == ([10, 8, 4, 3, 9], ["Impeller", "Pump", "Pump", "Pump", "Valve"])


def test_different_values_for_one_record_each_land(api, pump, column):
    rows = api.rows(pump)
    api.edit(pump, (rows[0], "severity", 1), (rows[1], "severity", 2))
    assert column("severity") == [1, 2, 4, 3, 9]


def test_typing_another_items_name_moves_the_mode_there(api, pump, column):
    api.edit(pump, (api.rows(pump)[3], "item", "Valve"))
    assert column("item") == ["Pump"] * 3 + ["Valve"] * 2
    assert len(set(column("item_id"))) == 2


def test_rows_that_come_to_agree_are_joined(api, pump, column):
    values = {"item": "Pump", "function": "Move water", "failure_mode": "Leaks", "effect": "No flow", "cause": "Frost"}
    assert api.post(f"worksheets/{pump.pk}/rows/", {"rows": [{"values": values}]}).status_code == 201
    assert (column("mode_id")[5], column("effect_id")[5]) == (column("mode_id")[0], column("effect_id")[0])
    assert column("severity")[5] == 8


def test_a_row_with_no_effect_takes_the_worst_until_it_is_cleared(api, pump, column):
    values = {"item": "Pump", "function": "Move water", "failure_mode": "Leaks"}
    api.post(f"worksheets/{pump.pk}/rows/", {"rows": [{"values": values}]})
    assert column("severity")[5] == 8
    api.edit(pump, (api.rows(pump)[5], "severity", None))
    assert column("severity") == [8, 8, 4, 3, 9, None]


@pytest.mark.parametrize("value", [0, 11, 3.5, "high", True, [3], -1, "1e1"])
def test_a_bad_rating_is_refused_at_its_cell_and_nothing_lands(api, pump, column, value):
    rows = api.rows(pump)
    response = api.edit(pump, (rows[0], "cause", "New"), (rows[4], "severity", value))
    assert response.status_code == 400
    assert "Severity must be a whole number from 1 to 10" in response.json()["edits"]["1"]["value"][0]
    assert column("cause")[0] == "Worn seal"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("rpn", 5),
        ("colour", "red"),
        ("cause", "a\0b"),
        ("cause", "x" * 32768),
        ("due_date", "2026-02-30"),
        ("category", "X"),
    ],
    ids=lambda value: repr(value)[:12],
)
def test_other_bad_values_are_refused(api, pump, field, value):
    response = api.edit(pump, (api.rows(pump)[0], field, value))
    assert (response.status_code, list(response.json()["edits"])) == (400, ["0"])


@pytest.mark.parametrize(
    ("field", "typed", "stored"),
    [
        ("severity", " ７ ", 7),
        ("severity", "", None),
        ("due_date", "2026년 3월 5일", "2026-03-05"),
        ("due_date", "2026. 3. 5.", "2026-03-05"),
        ("status", "결정 대기", "decision_pending"),
        ("category", "safety", "S"),
        ("control_type", "p/d", "PD"),
        ("cause", "=1+1\r\n<b>x</b>", "=1+1\n<b>x</b>"),
    ],
)
def test_values_are_taken_as_people_type_them(api, pump, column, field, typed, stored):
    assert api.edit(pump, (api.rows(pump)[4], field, typed)).status_code == 200
    assert column(field)[4] == stored


def test_a_stale_edit_is_refused_with_both_values(api, api_as, pump, column):
    rows = api.rows(pump)
    api_as("owner").edit(pump, (rows[0], "severity", 5))
    response = api.edit(pump, (rows[4], "cause", "Lime"), (rows[1], "severity", 6))
    [conflict] = response.json()["conflicts"]
    assert response.status_code == 409
    assert conflict.items() >= {"row": rows[1]["id"], "value": 6, "current": 5, "expected": 8, "by": "Owner"}.items()
    assert (column("severity")[1], column("cause")[4]) == (5, "Scale")


def test_edits_to_different_cells_of_a_row_both_land(api, api_as, pump, column):
    row = api.rows(pump)[4]
    api_as("owner").edit(pump, (row, "occurrence", 1))
    api.edit(pump, (row, "detection", 2))
    assert column("rpn")[4] == 9 * 1 * 2


def test_a_row_of_another_worksheet_cannot_be_edited(api, pump, worksheet):
    response = api.edit(pump, (api.rows(worksheet)[0], "severity", 1))
    assert (response.status_code, response.json()["conflicts"][0]["current"]) == (409, None)
    assert api.rows(worksheet)[0]["severity"] == 9


def test_a_request_sent_twice_lands_once(api, pump):
    edit = {"row": api.rows(pump)[0]["id"], "field": "severity", "value": 5, "expected": 8}

    def send(body):
        return api.post(f"worksheets/{pump.pk}/edits/", {"edits": [body]}, headers={"Idempotency-Key": "k"})

    first, second = send(edit), send(edit)
    assert (second.status_code, second.json()) == (200, first.json())
    assert send({**edit, "value": 6, "expected": 5}).status_code == 409
    assert current_revision(pump.project_id) == first.json()["revision"]


def test_action_cells_make_an_action_and_completing_it_needs_evidence(api, pump, team, column):
    row = api.rows(pump)[4]
    api.edit(pump, (row, "action", "Descale"), (row, "owner", "reviewer"), (row, "occurrence_after", 2))
    row = api.rows(pump)[4]
    assert (row["rpn_after"], row["rpn_achieved"]) == (126, 252)
    assert row["actions"][0]["assignee"] == str(team["reviewer"].pk)
    assert "evidence" in api.edit(pump, (row, "status", "completed")).json()["edits"]["0"]["value"][0]
    api.edit(pump, (row, "status", "completed"), (row, "evidence", "Test report 7"))
    assert column("rpn_achieved")[4] == 126


def test_an_emptied_action_is_gone(api, pump, column):
    api.edit(pump, (api.rows(pump)[4], "action", "Descale"))
    api.edit(pump, (api.rows(pump)[4], "action", ""))
    assert column("actions")[4] == []


def test_a_deleted_column_comes_back_with_its_cells(api, pump, column):
    note = str(pump.columns.get().pk)
    api.edit(pump, (api.rows(pump)[0], f"custom:{note}", "Check"))
    deletion = api.delete(f"columns/{note}/").json()
    assert api.edit(pump, (api.rows(pump)[1], f"custom:{note}", "x")).status_code == 400
    api.post(f"worksheets/{pump.pk}/undo/", {"change": deletion["revision"]})
    assert (pump.columns.get().name, column("custom")[:2]) == ("Note", [{note: "Check"}, {}])


def test_an_archived_worksheet_takes_no_edit(api, pump):
    api.patch(f"worksheets/{pump.pk}/", {"archived": True})
    assert api.edit(pump, (api.rows(pump)[0], "severity", 5)).status_code == 409


def test_a_paste_takes_no_more_queries_than_a_small_one(api, worksheet, django_assert_max_num_queries):
    lines = [
        {"item": f"I{n}", "failure_mode": f"M{n}", "effect": "E", "severity": 5, "action": "A"} for n in range(300)
    ]
    with django_assert_max_num_queries(45):
        api.post(f"worksheets/{worksheet.pk}/rows/", {"rows": [{"values": line} for line in lines]})
    assert len(api.rows(worksheet)) == 314
