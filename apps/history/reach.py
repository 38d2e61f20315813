"""Which rows a change reached, also through the records that they share."""

from collections import defaultdict

from .past import Operation, Past

#: From a record down to the rows that show it: the type of those that point at it.
_DOWN = {"item": "link", "function": "link", "link": "mode", "mode": "row", "effect": "row", "cause": "row"}


def rows_reached(past: Past, operations: dict[int, list[Operation]]) -> dict[int, list[str]]:
    """By change number, the ids of the rows in worksheet order. `past` must have read the whole worksheet."""
    #: By type: the change number and the id of each record that was touched, or lies under one that was.
    touched: dict[str, set[tuple[int, str]]] = defaultdict(set)
    rerated = set()
    for number, some in operations.items():
        for each in some:
            # Where a shared record is made or deleted, the rows that come to it or leave it are logged themselves.
            if each["type"] in ("row", "action") or (each["old"] and each["new"]):
                touched[each["type"]].add((number, each["id"]))
            if each["type"] == "effect" and (each["old"] or {}).get("severity") != (each["new"] or {}).get("severity"):
                rerated.add((number, each["id"]))
    for kind, child in _DOWN.items():
        past.load_children(child, kind, {pk for _, pk in touched[kind]})
        touched[child].update((n, each) for n, pk in touched[kind] for each in past.under(child, kind, pk, n))
    past.load("action", (pk for _, pk in touched["action"]))
    touched["row"].update((number, past.states(pk)[0]["row"]) for number, pk in touched["action"])
    touched["row"].update(_taking_the_worst(past, rerated))
    past.load("row", (pk for _, pk in touched["row"]))
    placed: dict[int, list[tuple[str, str]]] = {number: [] for number in operations}
    for number, pk in touched["row"]:
        if row := past.at(pk, number) or past.at(pk, number - 1):
            placed[number].append((row["position"], pk))
    return {number: [pk for _, pk in sorted(rows)] for number, rows in placed.items()}


def _taking_the_worst(past: Past, effects: set[tuple[int, str]]) -> set[tuple[int, str]]:
    """The rows that have no effect, and so may have taken their S from one of these."""
    past.load("effect", (pk for _, pk in effects))
    modes = {(number, past.states(pk)[0]["mode"]) for number, pk in effects}
    past.load_children("row", "mode", {pk for _, pk in modes})
    return {
        (number, pk)
        for number, mode in modes
        for pk, row in past.under("row", "mode", mode, number).items()
        if not row["effect"] and not row["severity"]
    }
