"""A worksheet's verification plan (DVP&R): a line for each distinct test that its controls and actions name."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from uuid import UUID, uuid5

from apps.failures.models import Worksheet
from apps.failures.rows import FlatRow, is_live, read_rows
from apps.projects.records import plain

from .allocated import Tree
from .methods.naming import attach, key_of, named_tests
from .models import Verification

#: What the team adds.
TYPED = ("acceptance", "sample_size", "owner", "planned_date", "actual_date", "result", "report")
_NO_ENTRY = {name: None if name.endswith("_date") else "" for name in TYPED}
_RANKS = {None: 0, "L": 1, "M": 2, "H": 3}


@dataclass
class Line:
    #: That of its entry, or the one that its entry will get.
    id: UUID
    test: str
    #: Dictionaries as ordered sets: "control" or "action", and the ids of those controls' rows and of those actions.
    origins: dict[str, None] = field(default_factory=dict)
    sources: dict[str, None] = field(default_factory=dict)
    #: By their numbers in the worksheet.
    rows: dict[int, FlatRow] = field(default_factory=dict)
    entry: Verification | None = None

    @property
    def state(self) -> str:
        if not self.rows:
            return "orphaned"
        return "reworded" if self.entry and key_of(self.entry.test) != key_of(self.test) else "current"

    @property
    def result(self) -> str:
        """The result that counts as evidence: not one that was got under another wording."""
        return self.entry.result if self.entry and self.state == "current" else ""


def worst_priority(priorities: Iterable[str | None]) -> str | None:
    return max(priorities, key=_RANKS.__getitem__, default=None)


def is_blank(entry: Verification) -> bool:
    return not any(getattr(entry, name) for name in TYPED)


def derive(worksheet: Worksheet, rows: Sequence[FlatRow]) -> dict[str, Line]:
    """By key, in the order in which the worksheet first names them."""
    lines: dict[str, Line] = {}
    tests = cache(lambda cell: [(key_of(test), test) for test in named_tests(cell)])
    for number, row in enumerate(rows, 1):
        cells = [("control", row["id"], row["detection_control"])]
        cells += [("action", each["id"], each["text"]) for each in row["actions"] if is_live(each)]
        for origin, source, cell in cells:
            for key, test in tests(cell):
                if key not in lines:
                    lines[key] = Line(uuid5(worksheet.pk, key), test)
                line = lines[key]
                line.origins[origin] = line.sources[source] = None
                line.rows[number] = row
    return lines


def with_entries(worksheet: Worksheet, lines: dict[str, Line]) -> list[Line]:
    """Gives `lines` what the team has added. Entries that belong to none come first, as orphaned lines."""
    entries = {each.pk: each for each in Verification.objects.filter(worksheet=worksheet).order_by("id")}
    known = {pk: (key_of(each.test), [] if is_blank(each) else each.sources) for pk, each in entries.items()}
    attached = attach({key: line.sources for key, line in lines.items()}, known)
    for key, line in lines.items():
        if key in attached:
            line.id, line.entry = attached[key], entries[attached[key]]
        # An entry keeps the id that its first wording gave it, and that wording may come back as another test.
        while line.entry is None and line.id in entries:
            line.id = uuid5(line.id, key)
    used = set(attached.values())
    orphans = [Line(pk, each.test, entry=each) for pk, each in entries.items() if pk not in used and not is_blank(each)]
    return [*orphans, *lines.values()]


def plan_of(worksheet: Worksheet, rows: Sequence[FlatRow]) -> list[Line]:
    return with_entries(worksheet, derive(worksheet, rows))


def read_plan(worksheet: Worksheet) -> list[dict[str, Any]]:
    """The lines as `PlanLineSerializer` describes them. Call it under `ledger.consistent_read`."""
    tree = Tree(worksheet.project)

    @cache
    def asking_for(functions: frozenset[str | None]) -> list[dict[str, Any]]:
        found = tree.asking_for({UUID(each) for each in functions if each})
        return [{"id": str(each.pk), "name": each.short_name} for each in found]

    return [_described(line, asking_for) for line in plan_of(worksheet, read_rows(worksheet))]


def _described(line: Line, asking_for: Callable[[frozenset[str | None]], list[dict[str, Any]]]) -> dict[str, Any]:
    modes: dict[str, dict[str, Any]] = {}
    for number, row in line.rows.items():
        if row["mode_id"] not in modes:
            modes[row["mode_id"]] = {
                "row": row["id"],
                "number": number,
                "item": row["item"],
                "text": row["failure_mode"],
            }
    entry = line.entry
    return {
        "id": str(line.id),
        "test": line.test,
        "state": line.state,
        "earlier_test": entry.test if entry and line.state == "reworded" else "",
        "origins": list(line.origins),
        "modes": list(modes.values()),
        "requirements": asking_for(frozenset(row["function_id"] for row in line.rows.values())),
        "ap": worst_priority(row["ap"] for row in line.rows.values()),
        **({name: plain(getattr(entry, name)) for name in TYPED} if entry else _NO_ENTRY),
    }
