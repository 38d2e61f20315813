"""An FMECA's figures: Cm of each failure mode and Cr of each item. Other apps call `read_criticality`."""

from collections import defaultdict
from dataclasses import dataclass
from math import fsum
from typing import Any
from uuid import UUID

from apps.failures.choices import Kind
from apps.failures.methods.criticality import is_whole, item_criticality, rounded
from apps.failures.models import Worksheet
from apps.failures.rows import FlatRow, read_rows
from apps.functions.models import Item

#: What a mode needs to count in a Cr: the key of each input in a row, and the cell in which to give it.
_INPUTS = {
    **{key: key for key in ("item", "severity_class", "beta", "alpha")},
    **{"rate_used": "failure_rate", "time_used": "operating_time"},
}


@dataclass(frozen=True)
class ModeCriticality:
    mode_id: str
    #: The first row that shows the mode, and that row's number from 1.
    row_id: str
    row_number: int
    item_id: str | None
    item: str
    failure_mode: str
    severity_class: str
    beta: float | None
    alpha: float | None
    #: The rate that counts, per million hours, and the time that counts, in hours.
    failure_rate: float | None
    time: float | None
    #: Whether they are the mode's own, and not the item's and the worksheet's.
    own_rate: bool
    own_time: bool
    #: Per million missions.
    cm: float | None
    #: The keys of the cells for want of which it is in no Cr.
    missing: tuple[str, ...]


@dataclass(frozen=True)
class ItemCriticality:
    item_id: str
    item: str
    #: By severity class, for one piece. A class with no complete mode is left out.
    cr: dict[str, float]
    #: The sum of `cr`; None where no mode is complete.
    total: float | None
    #: From 1 for the highest total. Ties share a rank.
    rank: int | None
    #: In the whole product: its quantity times those of the items above it.
    pieces: int
    #: Its most severe class among all its modes, complete or not; empty where none has one.
    worst_class: str
    alpha_sum: float | None
    alphas_whole: bool
    #: Modes that lack an input. While there are any, `cr` and `total` are lower bounds.
    incomplete_modes: int


@dataclass(frozen=True)
class Criticality:
    #: In the worksheet's order, each once however many rows show it.
    modes: list[ModeCriticality]
    #: The highest total first.
    items: list[ItemCriticality]


def read_criticality(worksheet: Worksheet) -> Criticality:
    """Call it under `ledger.consistent_read`, or in a write. Empty unless the worksheet is an FMECA."""
    if worksheet.kind != Kind.FMECA:
        return Criticality([], [])
    first: dict[str, tuple[int, FlatRow]] = {}
    for number, row in enumerate(read_rows(worksheet), 1):
        if row["failure_mode"] or row["severity_class"] or row["alpha"] is not None or row["beta"] is not None:
            first.setdefault(row["mode_id"], (number, row))
    by_item = defaultdict(list)
    modes = []
    for number, row in first.values():
        modes.append(_mode(number, row))
        if row["item_id"]:
            by_item[row["item_id"]].append((modes[-1], row["function_id"]))
    pieces = _pieces(worksheet)
    items = sorted(map(_figures, by_item.values()), key=lambda each: (each["total"] is None, -(each["total"] or 0)))
    ranks: dict[float, int] = {}
    for place, each in enumerate(items, 1):
        each["rank"] = None if each["total"] is None else ranks.setdefault(each["total"], place)
    return Criticality(modes, [ItemCriticality(**each, pieces=pieces[each["item_id"]]) for each in items])


def _mode(number: int, row: FlatRow) -> ModeCriticality:
    same = ("mode_id", "item_id", "item", "failure_mode", "severity_class", "beta", "alpha", "cm")
    return ModeCriticality(
        **{key: row[key] for key in same},
        row_id=row["id"],
        row_number=number,
        failure_rate=row["rate_used"],
        time=row["time_used"],
        own_rate=row["failure_rate"] is not None,
        own_time=row["operating_time"] is not None,
        missing=tuple(cell for key, cell in _INPUTS.items() if row[key] in (None, "")),
    )


def _figures(own: list[tuple[ModeCriticality, str | None]]) -> dict[str, Any]:
    """Of one item, from each of its modes and that mode's function."""
    modes = [mode for mode, _function in own]
    cr = item_criticality((each.severity_class, each.cm) for each in modes if each.cm is not None and not each.missing)
    # The standard lists a mode again for each further effect, with another beta and class, and the same alpha.
    listed = {(function, each.failure_mode or each.mode_id, each.alpha) for each, function in own}
    alphas = [alpha for _function, _name, alpha in listed if alpha is not None]
    alpha_sum = rounded(fsum(alphas)) if alphas else None
    return {
        "item_id": modes[0].item_id,
        "item": modes[0].item,
        "cr": cr,
        "total": rounded(fsum(cr.values())) if cr else None,
        "worst_class": min(filter(None, (each.severity_class for each in modes)), default=""),  # I to IV sort as text
        "alpha_sum": alpha_sum,
        "alphas_whole": alpha_sum is not None and is_whole(alpha_sum),
        "incomplete_modes": sum(bool(each.missing) for each in modes),
    }


def _pieces(worksheet: Worksheet) -> dict[str, int]:
    children: dict[UUID | None, list[tuple[UUID, int]]] = defaultdict(list)
    for pk, parent, quantity in Item.objects.filter(project=worksheet.project_id).values_list(
        "pk", "parent", "quantity"
    ):
        children[parent].append((pk, quantity))
    pieces, waiting = {}, list(children[None])
    while waiting:
        pk, count = waiting.pop()
        pieces[str(pk)] = count
        waiting += ((child, count * quantity) for child, quantity in children[pk])
    return pieces
