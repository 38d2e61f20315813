"""Fills a technical list from a file, from the first list, or from the planned items' intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

from apps.accounts.models import User
from apps.projects.ledger import Idempotency, Writer

from ..classing import classify
from ..models import Stage, StageKey
from ..stages.reading import Reader
from .candidates import ensure_candidates
from .stages import changing, entries_of, store, write_list

Values = Mapping[str, Any]


def fill_list(user: User, stage: Stage, way: str, *, once: Idempotency | None = None) -> Writer:
    """Fills the lines that have no quantity, from the "first" list or with the "planned" quantities."""
    with changing(user, stage, "list", once) as (writer, stage):
        if not writer.repeated:
            reader = Reader(stage.plan)
            if way == "first":
                offered = {line.candidate_id: line.quantity for line in reader.view(StageKey.FIRST).bought}
            else:
                offered = {
                    pk: classify(stage.plan, each).planned_quantity or 0 for pk, each in reader.candidates.items()
                }
            taken = set(stage.entries.exclude(quantity=None).values_list("candidate", flat=True))
            free = {pk: count for pk, count in offered.items() if count and pk in reader.candidates and pk not in taken}
            write_list(writer, stage, free, "", keep=True)
    return writer


def import_list(
    user: User, stage: Stage, lines: Sequence[tuple[Values, Values]], source: dict[str, Any], *, take_prices: bool
) -> None:
    """Replaces the list. A line is the cells of a candidate, which is made if need be, and those of its entry."""
    with changing(user, stage, "list", None) as (writer, stage):
        candidates = ensure_candidates(writer, stage.plan, [named for named, _entered in lines])
        quantities, remarks = {}, {}
        for candidate, (named, entered) in zip(candidates, lines, strict=True):
            if take_prices and named["unit_price"] not in (None, candidate.unit_price):
                writer.update(candidate, unit_price=named["unit_price"])
            quantities[candidate.pk] = entered.get("quantity", 0)
            if rest := {name: value for name, value in entered.items() if name != "quantity"}:
                remarks[candidate.pk] = rest
        write_list(writer, stage, quantities, source["name"])
        writer.flush()
        for pk, entry in entries_of(stage, remarks).items():
            store(writer, entry, remarks[pk])
        if writer.operations():
            writer.detail["source"] = source
