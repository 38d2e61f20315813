"""What the Candidates tab and its routes show."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django.db.models import F, Q
from django.urls import reverse

from apps.failures.choices import Kind
from apps.projects.records import plain

from ..classing import classify
from ..intervals import REPLACING, Interval, read_interval
from ..models import Candidate, Plan
from ..sources import read_sources, standing_actions
from ..wording import COLUMNS

_STORED = ("id", "item", "interval_action", *COLUMNS)


def described(plan: Plan, candidates: Iterable[Candidate]) -> list[dict[str, Any]]:
    lines = []
    for each in candidates:
        found = classify(plan, each)
        lines.append(
            {name: getattr(each, name) for name in _STORED}
            | {"unit_price": plain(each.unit_price), "spare_class": found.spare_class, "reason": found.reason}
            | {name: getattr(found, name) for name in ("expected_demand", "pipeline", "planned_quantity")}
        )
    return lines


def items_to_add(plan: Plan) -> list[dict[str, Any]]:
    """The project's items that the plan lacks, in the order of the tree."""
    taken = set(plan.candidates.values_list("item", flat=True))
    return [
        {"id": pk, "assembly": source.assembly, **plain(source.figures(plan.severity_classes))}
        for pk, source in read_sources([plan.project_id]).items()
        if pk not in taken
    ]


def maintenance_actions(plan: Plan, search: str = "") -> list[dict[str, Any]]:
    """The actions that state a replacement interval or are tied already; with `search`, any that hold those words."""
    tied: dict[Any, list[dict[str, Any]]] = {}
    for pk, name, tie in plan.candidates.exclude(interval_action=None).values_list("pk", "name", "interval_action"):
        tied.setdefault(tie, []).append({"id": pk, "name": name})
    actions = standing_actions([plan.project_id]).annotate(
        item=F("row__mode__link__item"), item_name=F("row__mode__link__item__name")
    )
    if search:
        actions = actions.filter(Q(text__icontains=search) | Q(row__mode__link__item__name__icontains=search))
    else:
        # A process FMEA replaces the factory's tools, which the fleet does not stock.
        stating = Q(text__iregex=REPLACING) & ~Q(worksheet__kind=Kind.PROCESS)
        actions = actions.filter(stating | Q(pk__in=tied))
    found = []
    for action in actions.order_by("id").values("id", "text", "item", "item_name", "worksheet", "row"):
        interval = read_interval(action["text"])
        if interval or search or action["id"] in tied:
            shown: dict[str, Any] = {
                **action,
                "url": f"{reverse('worksheet', args=[action['worksheet']])}?row={action['row']}",
            }
            del shown["worksheet"], shown["row"]
            found.append(shown | asdict(interval or Interval()) | {"candidates": tied.get(action["id"], [])})
    return found
