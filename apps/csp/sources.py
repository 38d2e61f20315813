"""What the project says of its items today: the figures that a candidate copies."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from math import fsum
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from apps.failures.choices import Kind, Status
from apps.failures.methods.criticality import item_criticality, mode_criticality, rounded
from apps.failures.models import Action, Mode
from apps.functions.methods.rates import per_hour
from apps.functions.models import Item

from .intervals import read_interval

MOST_PIECES = 1_000_000
INTERVALS = ("interval_hours", "interval_months")


@dataclass(slots=True)
class Source:
    name: str
    part_number: str
    per_system: int
    unit_price: Decimal | None
    failure_rate: float | None
    assembly: bool
    #: By severity class. Empty where no FMECA has a complete mode of the item.
    cr: dict[str, float] = field(default_factory=dict)

    def figures(self, severity_classes: Collection[str]) -> dict[str, Any]:
        """By the candidate's fields."""
        counted = (cr for name, cr in self.cr.items() if not severity_classes or name in severity_classes)
        return {
            "name": self.name,
            "part_number": self.part_number,
            "per_system": self.per_system,
            "unit_price": self.unit_price,
            "failure_rate": self.failure_rate,
            "criticality": rounded(fsum(counted)) if self.cr else None,
        }


def read_sources(project_ids: Iterable[UUID]) -> dict[UUID, Source]:
    """Every item of these projects, each after its parent. Two queries."""
    project_ids = list(project_ids)
    children = defaultdict(list)
    columns = ("parent", "pk", "name", "part_number", "quantity", "unit_cost", "failure_rate", "failure_rate_unit")
    for parent, *item in Item.objects.filter(project__in=project_ids).order_by("position", "id").values_list(*columns):
        children[parent].append(item)
    sources, waiting = {}, [(item, 1) for item in reversed(children[None])]
    while waiting:
        (pk, name, number, quantity, cost, rate, unit), above = waiting.pop()
        rate = None if rate is None else rounded(per_hour(rate, unit) * 1e6)
        pieces = min(above * quantity, MOST_PIECES)
        sources[pk] = Source(name, number, pieces, cost, rate, assembly=pk in children)
        waiting += ((child, pieces) for child in reversed(children.get(pk, ())))
    _add_criticality(sources, project_ids)
    return sources


def _add_criticality(sources: dict[UUID, Source], project_ids: list[UUID]) -> None:
    """From the newest FMECA that rates the item: a sum over several would count a copied worksheet twice."""
    modes = Mode.objects.filter(worksheet__project__in=project_ids, worksheet__kind=Kind.FMECA)
    columns = ("severity_class", "beta", "alpha", "failure_rate", "operating_time", "worksheet__mission_time")
    rated: dict[tuple[UUID, UUID], list[tuple[str, float]]] = defaultdict(list)
    rates: dict[UUID, set[float]] = defaultdict(set)
    for sheet, item, *inputs in modes.filter(worksheet__archived=False).values_list(
        "worksheet", "link__item", *columns
    ):
        severity, beta, alpha, rate, time, mission = inputs
        if item not in sources:
            continue
        if rate is None:
            rate = sources[item].failure_rate
        else:
            rates[item].add(rate)
        if severity and (cm := mode_criticality(beta, alpha, rate, mission if time is None else time)) is not None:
            rated[sheet, item].append((severity, cm))
    for sheet, item in sorted(rated):
        sources[item].cr = item_criticality(rated[sheet, item])
    for item, given in rates.items():
        if sources[item].failure_rate is None and len(given) == 1:
            [sources[item].failure_rate] = given


def standing_actions(project_ids: Iterable[UUID]) -> QuerySet[Action]:
    """The actions that can set an interval: not dropped, and not in an archived worksheet."""
    actions = Action.objects.filter(worksheet__project__in=list(project_ids), worksheet__archived=False)
    return actions.exclude(status=Status.NOT_IMPLEMENTED)


def interval_figures(text: str) -> dict[str, float | None]:
    found = read_interval(text)
    return dict(zip(INTERVALS, (found.hours, found.months) if found else (None, None), strict=True))
