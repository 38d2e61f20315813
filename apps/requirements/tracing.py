"""Follows each requirement through its functions to rows, actions and evidence, and finds where the chain breaks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any
from uuid import UUID

from django.urls import reverse

from apps.failures.choices import Kind, Status
from apps.failures.models import Worksheet
from apps.failures.rows import FlatRow, is_live, read_rows
from apps.projects.models import Project

from .allocated import Tree
from .models import Requirement, Result
from .plan import Line, plan_of, worst_priority


@dataclass(frozen=True)
class Gap:
    #: no_function, no_mode, no_action, no_evidence or failed_test.
    kind: str
    #: The page on which it is mended.
    url: str
    place: "Place | None" = None
    #: The action or the test that it is about.
    subject: str = ""


@dataclass
class Place:
    """A row that names a failure mode."""

    worksheet: Worksheet
    number: int
    row: FlatRow
    page: str
    tests: list[Line] = field(default_factory=list)

    @property
    def url(self) -> str:
        return f"{self.page}?row={self.row['id']}"

    @cached_property
    def actions(self) -> list[dict[str, Any]]:
        return [each for each in self.row["actions"] if is_live(each) and each["text"]]

    @cached_property
    def gaps(self) -> list[Gap]:
        gaps = [
            Gap("no_evidence", f"{self.url}&field=evidence", self, each["text"])
            for each in self.actions
            if lacks_evidence(each)
        ]
        if self.row["action_required"] and not self.actions:
            gaps.append(Gap("no_action", f"{self.url}&field=action", self))
        for test in self.tests:
            if test.result == Result.FAILED:
                url = f"{reverse('verification', args=[self.worksheet.pk])}?line={test.id}"
                gaps.append(Gap("failed_test", url, self, test.test))
        return gaps


def lacks_evidence(action: dict[str, Any]) -> bool:
    return action["status"] == Status.COMPLETED and not action["evidence"] and not action["attachments"]


@dataclass
class Tally:
    """Of the rows of some functions. No mode or action belongs to two functions, but a test may."""

    modes: int = 0
    ap: str | None = None
    actions: int = 0
    completed: int = 0
    unrated: int = 0
    tests: dict[UUID, Line] = field(default_factory=dict)
    gaps: list[Gap] = field(default_factory=list)

    @classmethod
    def of(cls, places: list[Place]) -> "Tally":
        actions = [action for place in places for action in place.actions]
        return cls(
            modes=len({place.row["mode_id"] for place in places}),
            ap=worst_priority(place.row["ap"] for place in places),
            actions=len(actions),
            completed=sum(each["status"] == Status.COMPLETED for each in actions),
            unrated=sum(place.row["rpn"] is None and place.worksheet.kind != Kind.FMECA for place in places),
            tests={test.id: test for place in places for test in place.tests if test.result != Result.NOT_NEEDED},
            gaps=[gap for place in places for gap in place.gaps],
        )

    def include(self, other: "Tally") -> None:
        self.modes += other.modes
        self.ap = worst_priority((self.ap, other.ap))
        self.actions += other.actions
        self.completed += other.completed
        self.unrated += other.unrated
        self.tests |= other.tests
        self.gaps += other.gaps

    @cached_property
    def passed(self) -> int:
        return sum(each.result == Result.PASSED for each in self.tests.values())

    @property
    def state(self) -> str:
        if self.gaps:
            return "gap"
        settled = not self.unrated and self.completed == self.actions
        return "verified" if settled and 0 < self.passed == len(self.tests) else "open"


class Trace:
    """Build it under `ledger.consistent_read`. With `only`, it follows that one requirement."""

    def __init__(self, project: Project, only: UUID | None = None) -> None:
        self.project = project
        self.tree = Tree(project)
        self.requirements = [each for each in self.tree.requirements if only in (None, each.pk)]
        self.places: dict[UUID, list[Place]] = defaultdict(list)
        for worksheet in project.worksheets.filter(archived=False).order_by("id") if self.requirements else ():
            self._read(worksheet)
        self._tally_of = cache(lambda function: Tally.of(self.places[function]))
        #: Many requirements often share their functions.
        self._totals: dict[frozenset[UUID], Tally] = {}

    def _read(self, worksheet: Worksheet) -> None:
        rows, page = read_rows(worksheet), worksheet.get_absolute_url()
        tests = defaultdict(list)
        for line in plan_of(worksheet, rows) if worksheet.kind != Kind.FMECA else ():
            for number in line.rows:
                tests[number].append(line)
        as_uuid = cache(UUID)
        for number, row in enumerate(rows, 1):
            if row["function_id"] and row["failure_mode"]:
                self.places[as_uuid(row["function_id"])].append(Place(worksheet, number, row, page, tests[number]))

    def tally(self, requirement: Requirement) -> Tally:
        own = frozenset(self.tree.functions[requirement.pk])
        if not own:
            return Tally(gaps=[Gap("no_function", f"{requirement.get_absolute_url()}&field=functions")])
        if own in self._totals:
            return self._totals[own]
        total = self._totals[own] = Tally()
        for function in self.tree.reach(requirement):
            if function in self.places:
                total.include(self._tally_of(function))
        if not total.modes:
            total.gaps.append(Gap("no_mode", reverse("matrix", args=[self.project.pk])))
        return total

    def chain(self, requirement: Requirement) -> Iterator[Place]:
        for function in self.tree.reach(requirement):
            yield from self.places.get(function, ())

    def unasked(self) -> dict[UUID, list[Place]]:
        """The functions that have failure modes, and that no requirement reaches."""
        reached = {function for each in self.tree.requirements for function in self.tree.reach(each)}
        return {function: places for function, places in self.places.items() if function not in reached}
