"""Lays a file's lines over a plan's results, so that a log which is imported again as it grows counts once."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError

from ..models import Plan, Result
from . import cells
from .modes import Catalogue


@dataclass
class Merge:
    """Each dictionary is by the line's place in the file."""

    added: dict[int, Result] = field(default_factory=dict)
    changed: dict[int, tuple[Result, dict[str, Any]]] = field(default_factory=dict)
    errors: dict[int, ValidationError] = field(default_factory=dict)
    removed: list[Result] = field(default_factory=list)
    unchanged: int = 0
    #: How many lines the plan had.
    before: int = 0


def merge(plan: Plan, lines: Sequence[Mapping[str, Any]], way: str) -> Merge:
    """`way` is "match", "append" or "replace". A line is matched by its number, or in an MTBF plan by its time."""
    stored, key, catalogue = list(plan.results.all()), "number" if plan.discrete else "time", Catalogue(plan.project_id)
    found = Merge(removed=stored if way == "replace" else [], before=len(stored))
    waiting: dict[Any, deque[Result]] = defaultdict(deque)
    for result in stored if way == "match" else ():
        if getattr(result, key) is not None:
            waiting[getattr(result, key)].append(result)
    for at, line in enumerate(lines):
        values = {name: value for name, value in line.items() if (name, way) != ("number", "append")}
        try:
            twins = waiting[cells.read(plan, values).get(key)]
            matched = twins.popleft() if twins else None
            result = matched or cells.blank(plan)
            cleaned = cells.clean(plan, catalogue, result, values)
        except ValidationError as error:
            found.errors[at] = error
            continue
        if matched and matched.mode and cleaned.get("mode", True) is None:  # linked by hand since the last import
            del cleaned["mode"], cleaned["failure_mode"]
        if not matched:
            vars(result).update(cleaned)
            found.added[at] = result
        elif differing := {name: value for name, value in cleaned.items() if value != getattr(result, name)}:
            found.changed[at] = result, differing
        else:
            found.unchanged += 1
    return found
