import random
from dataclasses import replace

import pytest

from apps.failures.frozen import freeze
from apps.failures.methods.comparison import compare, mark_words
from apps.failures.services.worksheets import add_column, update_worksheet
from apps.revisions.comparing import compare_worksheets
from apps.revisions.wording import Wording


def cells(thing):
    return thing["cells"]


def things(rng, most, nested=True):
    return [
        {
            "id": str(number),
            "cells": {key: rng.choice(["x", "x", "x", 0]) for key in "ab" if rng.random() < 0.9},
            "parts": things(rng, 3, nested=False) if nested and rng.random() < 0.3 else [],
        }
        for number in sorted(rng.sample(range(most), rng.randint(0, most)), key=lambda n: n + rng.gauss(0, 1.5))
    ]


def apply(old, differences):
    """Knows nothing of the new list but what the differences say."""
    by_id = {thing["id"]: thing for thing in old}
    for each in differences:
        thing = by_id.get(each.id, {"id": each.id, "cells": {}, "parts": []})
        assert all(thing["cells"].get(cell.field) == cell.old for cell in each.cells)
        assert each.old_number is None or old[each.old_number - 1] is thing
        values = thing["cells"] | {cell.field: cell.new for cell in each.cells}
        filled = {key: value for key, value in values.items() if value is not None}
        by_id[each.id] = {"id": each.id, "cells": filled, "parts": apply(thing["parts"], each.parts)}
    gone = {each.id for each in differences if each.moved or each.kind == "deleted"}
    result = [by_id[thing["id"]] for thing in old if thing["id"] not in gone]
    for each in differences:
        if each.moved or each.kind == "added":
            result.insert(each.new_number - 1, by_id[each.id])
    return result


def longest_common(first, second):
    lengths = [[0] * (len(second) + 1) for _ in range(len(first) + 1)]
    for i, one in enumerate(first):
        for j, other in enumerate(second):
            lengths[i + 1][j + 1] = lengths[i][j] + 1 if one == other else max(lengths[i][j + 1], lengths[i + 1][j])
    return lengths[-1][-1]


def test_applying_the_comparison_to_the_old_gives_the_new_with_the_fewest_moves():
    rng = random.Random(3)
    for _ in range(1000):
        old, new = things(rng, 12), things(rng, 12)
        found = compare(old, new, cells, ("parts", cells))
        assert apply(old, found) == new
        assert compare(new, new, cells, ("parts", cells)) == []
        before, after = ([thing["id"] for thing in each] for each in (old, new))
        assert sum(each.moved for each in found) == len({*before} & {*after}) - longest_common(before, after)


@pytest.mark.parametrize(
    ("old", "new", "gone", "come"),
    [
        ("Replace every 12 years", "Replace every 10 years", ["12"], ["10"]),
        ("씰 마모로 누유 발생", "씰 경화로 누유 발생", ["마모로"], ["경화로"]),
        ("one two three four", "five six three seven", ["one two", "four"], ["five six", "seven"]),
        ("密封磨损", "密封老化", ["磨损"], ["老化"]),
        ("", "new", [], ["new"]),
    ],
)
def test_the_changed_words_are_marked(old, new, gone, come):
    assert [[piece.text for piece in side if piece.changed] for side in mark_words(old, new)] == [gone, come]


def test_marking_loses_no_text():
    rng = random.Random(4)
    for size in [*range(30)] * 20 + [30_000]:
        texts = ["".join(rng.choices("ab 가\n.", k=rng.randint(0, size))) for _ in range(2)]
        sides = mark_words(*texts)
        assert ["".join(piece.text for piece in side) for side in sides] == texts
        assert len({"".join(piece.text for piece in side if not piece.changed) for side in sides}) == 1


def test_rows_actions_columns_and_settings_by_rest(released, api, team, worksheet, client_as):
    path, rows = f"worksheets/{worksheet.pk}", api.rows(worksheet)
    assert not any(api.get(f"{path}/comparison/?old=1").json()["counts"].values())
    add_column(team["editor"], worksheet, "Supplier")
    custom = f"custom:{worksheet.columns.get().pk}"
    api.edit(worksheet, (rows[0], "occurrence", 2), (rows[2], "action", "<b>Test</b>"), (rows[2], custom, "Acme"))
    assert api.post(f"{path}/rows/delete/", {"rows": [rows[5]["id"]]}).status_code == 200
    assert api.post(f"{path}/rows/move/", {"rows": [rows[13]["id"]], "before": rows[0]["id"]}).status_code == 200
    assert api.post(f"{path}/rows/duplicate/", {"rows": [rows[9]["id"]]}).status_code == 200
    update_worksheet(team["editor"], worksheet, name="Renamed", title_block=[{"label": "Number", "value": "D-1"}])
    found = api.get(f"{path}/comparison/?old=1").json()
    places = [(row["kind"], row["old_number"], row["new_number"]) for row in found["results"]]
    assert places == [("moved", 14, 1), ("changed", 1, 2), ("changed", 3, 4), ("deleted", 6, None), ("added", None, 11)]
    assert {"field": "rpn", "old": 9 * 7 * 3, "new": 9 * 2 * 3} in found["results"][1]["cells"]
    assert found["results"][2]["cells"] == [{"field": custom, "old": None, "new": "Acme"}]
    [action] = found["results"][2]["actions"]
    assert action["cells"] == [{"field": "action", "old": rows[2]["action"], "new": "<b>Test</b>"}]
    assert found["settings"] == [{"field": "name", "old": worksheet.name, "new": "Renamed"}]
    assert (found["columns"][0]["kind"], found["title_block"][-1]["id"]) == ("added", "Number:1")
    assert [found[side]["summary"]["rpn_sum"] for side in ("old", "new")] == [1277, 1277 - 135 - 45 + 40]
    first = api.get(f"{path}/comparison/?old=1&kind=changed&limit=1").json()
    assert first["results"] + api.get(first["next"]).json()["results"] == found["results"][1:3]
    page = client_as("viewer").get(f"/{path}/comparison/").text
    assert "<ins>Acme</ins>" in page and "<b>Test" not in page and "Title block · Number (Added)" in page
    for side in ("2", "x", "²", "9" * 30):
        assert list(api.get(f"{path}/comparison/?old={side}").json()) == ["old"]
        assert client_as("viewer").get(f"/{path}/comparison/?new={side}").status_code == 404


def test_a_changed_criterion_band_or_table_is_a_difference(worksheet, team):
    old, new = freeze(worksheet), freeze(worksheet)
    new.criteria["ko"]["severity"][8]["text"] = "다른 기준"
    bands = (replace(old.table.bands[0], priority="M"), *old.table.bands[1:])
    lines = Wording(compare_worksheets(old, replace(new, table=replace(old.table, bands=bands)))).other_lines()
    assert [line.label for line in lines] == ["AP table · S 9-10, O 6-10, D 1-10", "Rating criterion · S 9 (ko)"]
    shorter = freeze(update_worksheet(team["editor"], worksheet, scale=9))
    assert compare_worksheets(old, shorter).settings == [("scale", 10, 9), ("ap_table", old.table.name, None)]
