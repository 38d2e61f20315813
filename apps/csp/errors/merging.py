"""Lays the lines of a file over the incident log, so that a log that has grown counts each incident once."""

from collections import defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from ..models import Incident, Plan
from . import cells
from .classing import errors_of, reason_of
from .naming import Catalogue, key_of
from .needs import error_limit, too_many


@dataclass
class Merge:
    #: These four are by the index of the line. `lines` has each as it will be stored.
    lines: dict[int, Incident] = field(default_factory=dict)
    added: dict[int, Incident] = field(default_factory=dict)
    changed: dict[int, tuple[Incident, dict[str, Any]]] = field(default_factory=dict)
    errors: dict[int, ValidationError] = field(default_factory=dict)
    removed: list[Incident] = field(default_factory=list)
    unchanged: int = 0


def excess(plan: Plan, errors: Callable[[], Mapping[UUID, int]]) -> dict[UUID, str]:
    """The candidates with more errors than opportunities, each with a sentence. It counts only if any has a limit."""
    exposures = {task.candidate: each for task in plan.tasks.all() if (each := error_limit(task))}
    counted = errors() if exposures else {}
    return {
        pk: too_many(n, exposures[pk]) for pk, n in counted.items() if pk in exposures and not exposures[pk].allows(n)
    }


def fault_of(incident: Incident, catalogue: Catalogue, faults: Mapping[Any, str]) -> str | None:
    return faults.get(catalogue.of(incident)) if faults and reason_of(incident, catalogue) == "human_error" else None


def _identity(incident: Incident, catalogue: Catalogue) -> tuple[Any, ...]:
    # The item too, since sheets that number their lines from 1 would otherwise overwrite one another.
    item = catalogue.of(incident) or key_of(incident.item)
    return (item, key_of(incident.reference)) if incident.reference else (item, incident.date, incident.description)


def merge(plan: Plan, catalogue: Catalogue, lines: Sequence[Mapping[str, Any]], way: str) -> Merge:
    """`way` is match, append or replace. An empty cell leaves what is stored."""
    found, stored = Merge(), list(plan.incidents.all())
    waiting: dict[tuple[Any, ...], deque[Incident]] = defaultdict(deque)
    for incident in stored if way == "match" else ():
        waiting[_identity(incident, catalogue)].append(incident)
    if way == "replace":
        found.removed, stored = stored, []
    for at, values in enumerate(lines):
        line = Incident(plan_id=plan.pk)
        try:
            cleaned = cells.clean_incident(catalogue, line, values)
        except ValidationError as error:
            found.errors[at] = error
            continue
        vars(line).update(cleaned)
        if twins := waiting.get(_identity(line, catalogue)):
            line = copy(old := twins.popleft())
            kept = ("item", "candidate")
            if new := {name: each for name, each in cleaned.items() if name not in kept and each != getattr(old, name)}:
                vars(line).update(new)
                found.changed[at] = old, new
            else:
                found.unchanged += 1
        else:
            found.added[at] = line
        found.lines[at] = line
    after = {each.pk: each for each in (*stored, *found.lines.values())}
    faults = excess(plan, lambda: errors_of(after.values(), catalogue))
    for at, line in found.lines.items():
        if len(after) > cells.MOST_INCIDENTS:
            found.errors[at] = ValidationError({"item": _("A plan has at most 10,000 incidents.")})
            break
        if fault := fault_of(line, catalogue, faults):
            found.errors[at] = ValidationError({"count": fault})
    return found
