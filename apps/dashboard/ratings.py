"""The totals of a project's worksheets, now and in the past.

A worksheet's rows are counted once. After that, the log says what to add and take away, forwards and backwards.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypedDict

from apps.failures.methods.priority import TABLES, PriorityTable, read_bands
from apps.failures.models import Worksheet
from apps.projects.models import Project

from .methods import tally
from .rows import count_rows, list_rows
from .shapes import Point, RatedRow, Totals, WorksheetFigures
from .winding import OF_SETUP, Modes, State, Step, read_steps

#: The history has a point at the end of each day, and after each of this many latest changes.
RECENT = 30
WORST = 10


class Counted(TypedDict):
    revision: int
    #: By worksheet, archived ones too.
    tallies: dict[str, list[int]]
    history: list[Point]


class Setup:
    """Which worksheets count, and under which AP table. It starts as today's, and can be wound back."""

    def __init__(self, project: Project) -> None:
        self.worksheets: list[Worksheet] = list(project.worksheets.order_by("id").defer("title_block"))
        self._project = str(project.pk)
        self._records: dict[str, State] = {self._project: {"ap_table": project.ap_table}}
        for kind, records in (("worksheet", self.worksheets), ("ap_table", project.own_ap_tables.all())):
            self._records |= {str(each.pk): {name: getattr(each, name) for name in OF_SETUP[kind]} for each in records}

    def tables(self) -> dict[str, PriorityTable | None]:
        """By worksheet that exists and is not archived."""

        @cache
        def table(key: str, scale: int) -> PriorityTable | None:
            found = TABLES.get(key)
            if own := self._records.get(key):
                found = PriorityTable(key, "", own["scale"], read_bands(own["bands"]), own["action_severity"])
            return found if found and found.scale == scale else None

        default = self._records.get(self._project, {}).get("ap_table", "")
        states = ((pk, self._records.get(pk)) for pk in (str(each.pk) for each in self.worksheets))
        return {pk: table(at["ap_table"] or default, at["scale"]) for pk, at in states if at and not at["archived"]}

    def wind_back(self, steps: Sequence[Step]) -> bool:
        undos = [undo for step in reversed(steps) for undo in step.undos if undo.kind in OF_SETUP]
        for undo in undos:
            undo.apply(self._records)
        return bool(undos)


@dataclass(frozen=True)
class Ratings:
    counted: Counted
    totals: Totals
    worksheets: list[WorksheetFigures]
    worst_rows: list[RatedRow]


def read_ratings(project: Project, earlier: Counted | None) -> Ratings:
    """In a fixed number of queries. Call it under `ledger.consistent_read`."""
    earlier = earlier or Counted(revision=0, tallies={}, history=[])
    setup, runs = Setup(project), _runs(read_steps(project.pk, earlier["revision"]))
    modes = Modes(step for run in runs for step in run)
    added = [modes.wind_back(run) for run in runs]
    tallies = {pk: list(counts) for pk, counts in earlier["tallies"].items()}
    for each in added:
        _add(tallies, each, 1)
    if new := [str(each.pk) for each in setup.worksheets if str(each.pk) not in tallies]:
        tallies |= count_rows(new)
    tables = setup.tables()
    sums = {pk: tally.weigh(tallies[pk], table) for pk, table in tables.items()}
    history = _thinned(earlier["history"] + _points(setup, runs, added, tallies, dict(sums)))
    floor = tally.least_rpn_of_worst(((tallies[pk], table) for pk, table in tables.items() if table), WORST)
    totals = tally.totals(sums.values())
    return Ratings(
        Counted(revision=project.revision, tallies=tallies, history=history),
        totals,
        [
            WorksheetFigures(id=pk, name=each.name, scale=each.scale, totals=tally.totals([sums[pk]]))
            for each in setup.worksheets
            if (pk := str(each.pk)) in sums
        ],
        list_rows(tables, "required", WORST, least_rpn=floor)[1] if totals["action_required"] else [],
    )


def _runs(steps: list[Step]) -> list[list[Step]]:
    """The steps that lead up to each point of the history, the latest run first."""
    runs: list[list[Step]] = []
    for age, step in enumerate(reversed(steps)):
        if age < RECENT or step.at.date() != runs[-1][-1].at.date():
            runs.append([])
        runs[-1].append(step)
    return [run[::-1] for run in runs]


def _add(tallies: dict[str, list[int]], added: Counter[tuple[str, int]], sign: int) -> None:
    for (sheet, at), count in added.items():
        if sheet in tallies:
            tallies[sheet][at] += sign * count


def _points(
    setup: Setup,
    runs: list[list[Step]],
    added: list[Counter[tuple[str, int]]],
    today: dict[str, list[int]],
    sums: dict[str, Counter[str]],
) -> list[Point]:
    tallies, tables, points = {pk: list(counts) for pk, counts in today.items()}, setup.tables(), []
    for run, difference in zip(runs, added, strict=True):
        last = run[-1]
        when = last.at.isoformat(timespec="seconds")
        points.append(Point(revision=last.number, at=when, date=when[:10], totals=tally.totals(sums.values())))
        _add(tallies, difference, -1)
        moved, later = {sheet for sheet, _at in difference}, tables
        if setup.wind_back(run):
            tables = setup.tables()
        sums = {
            pk: sums[pk] if pk in later and later[pk] == table and pk not in moved else tally.weigh(tallies[pk], table)
            for pk, table in tables.items()
        }
    return points[::-1]


def _thinned(points: list[Point]) -> list[Point]:
    older = range(len(points) - RECENT)
    return [each for at, each in enumerate(points) if at not in older or each["date"] != points[at + 1]["date"]]
