"""The pure merge against a model that knows what each side did, instead of working it out from the file."""

import random
from copy import deepcopy

import pytest

from apps.merging.methods.lines import NO_ACTION, Line
from apps.merging.methods.merge import merge
from apps.merging.methods.proposals import Row, Sheet

RATINGS = ("severity", "occurrence", "detection")


def sheet(chance):
    rows = {}
    for number in range(chance.randint(1, 12)):
        texts = {"item": "Pump", "function": "Move", "failure_mode": f"mode {number // 3}", "effect": "Loss"}
        cells = texts | {"cause": f"cause  {number}"} | {key: chance.choice([None, 1, 2, 3]) for key in RATINGS}
        actions = {f"{number}.{n}": NO_ACTION | {"action": f"do {n}"} for n in range(chance.choice([0, 0, 1, 3]))}
        rows[f"row {number}"] = Row(cells, actions)
    return Sheet(rows)


def edited(chance, base, side):
    """A copy with some cells changed, and some rows and actions deleted and added."""
    rows = {}
    for pk, row in deepcopy(base.rows).items():
        if chance.random() < 0.15:
            continue
        rows[pk] = row
        for key in RATINGS:
            if chance.random() < 0.2:
                row.cells[key] = chance.choice([None, 1, 2, 3])
        for action in row.actions.values():
            if chance.random() < 0.2:
                action["owner"] = chance.choice("AB")
        luck = chance.random()
        if luck < 0.15 and row.actions:
            del row.actions[chance.choice(list(row.actions))]
        elif luck > 0.85:
            row.actions[f"{side} {pk}"] = NO_ACTION | {"action": f"{side} idea"}
        if chance.random() < 0.15:
            rows[f"{side} {pk}"] = Row(row.cells | {"cause": f"{side} {pk}"})
    return Sheet(rows)


def written(rows, chance=None):
    """As a file holds them: text is tidied, a new row has no ID or that of its original, and lines may be sorted."""
    lines = [(line.id, line.cells | {"cause": " ".join(line.cells["cause"].split())}) for line in rows.lines()]
    if chance:
        lines = [(chance.choice(["", pk[7:]]) if pk.startswith("theirs") else pk, cells) for pk, cells in lines]
        if chance.random() < 0.5:
            chance.shuffle(lines)
    return [Line(number, *line) for number, line in enumerate(lines, 1)]


def pick(base, ours, theirs, side):
    """The model: the same three-way rule at every level, with a missing record as one more value."""
    if theirs in (base, ours):
        return ours
    if ours == base:
        return theirs
    if all(isinstance(each, dict) for each in (base, ours, theirs)):
        picked = {key: pick(base.get(key), ours.get(key), theirs.get(key), side) for key in ours | theirs}
        return {key: value for key, value in picked.items() if value is not None}
    return theirs if side == "theirs" else ours


def tree(rows):
    """Rows by their cause and actions by their text, without the empty cells."""

    def filled(cells):
        return {key: value for key, value in cells.items() if value is not None}

    return {
        row.cells["cause"]: filled(row.cells) | {each["action"]: filled(each) for each in row.actions.values()}
        for row in rows.rows.values()
    }


def applied(ours, proposals, side):
    rows = deepcopy(ours.rows)
    for each in proposals:
        if (each.default or side) == "ours":
            continue
        if each.kind == "changed":
            (rows[each.row].actions[each.action] if each.on_action else rows[each.row].cells)[each.key] = each.theirs
        elif each.kind == "deleted":
            (rows[each.row].actions if each.on_action else rows).pop(each.action or each.row)
        elif each.on_action:
            rows[each.row].actions[each.action or each.id] = each.theirs
        else:
            cells = deepcopy(each.theirs)
            actions = {action.pop("id", action["action"]): action for action in cells.pop("actions")}
            rows[each.row or each.id] = Row(cells, actions)
    return Sheet(rows)


@pytest.mark.parametrize("side", ["ours", "theirs"])
def test_the_merge_agrees_with_the_model_and_a_second_one_takes_nothing(side):
    for seed in range(400):
        chance = random.Random(seed)
        base = sheet(chance)
        ours, theirs = edited(chance, base, "ours"), edited(chance, base, "theirs")
        sent, lines = written(base), written(theirs, chance)
        proposals, refusals = merge(base, ours, sent, lines)
        merged = applied(ours, proposals, side)
        assert (tree(merged), refusals) == (pick(tree(base), tree(ours), tree(theirs), side), []), seed
        assert len({each.id for each in proposals}) == len(proposals)
        again, _ = merge(base, merged, sent, lines, {each.mark for each in proposals})
        assert {each.default for each in again} <= {"ours"}, seed


def test_a_file_that_is_only_sorted_takes_nothing():
    for seed in range(200):
        chance = random.Random(seed)
        base = sheet(chance)
        proposals, _ = merge(base, edited(chance, base, "ours"), written(base), written(base, chance))
        assert [(each.kind, each.default) for each in proposals] in ([], [("order", "ours")]), seed
