"""Ranks and arranges rated rows: the Pareto order, and an AP table as a grid that rows can be placed on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from .priority import PriorityTable, Span


@dataclass(frozen=True)
class Pareto:
    #: Indexes of the values, largest first; equal ones keep their order.
    order: list[int]
    #: The sum of the values up to each place in that order.
    running: list[int]

    def share(self, place: int) -> float:
        """The cumulative share, in percent, at a place counted from 0."""
        return 100 * self.running[place] / self.running[-1]

    def fewest_for(self, percent: int) -> int:
        """The fewest values that hold at least `percent` of the sum."""
        return next(count for count, held in enumerate(self.running, 1) if 100 * held >= percent * self.running[-1])


def pareto(values: Sequence[int]) -> Pareto:
    """Of one or more positive values."""
    order = sorted(range(len(values)), key=values.__getitem__, reverse=True)
    return Pareto(order, list(accumulate(values[index] for index in order)))


@dataclass(frozen=True)
class PriorityGrid:
    """An AP table with one letter in each cell."""

    #: The S span and the O span of each line, worst first.
    lines: list[tuple[Span, Span]]
    #: The D span of each column, best first.
    columns: list[Span]
    letters: list[list[str]]

    def place(self, severity: int, occurrence: int, detection: int) -> tuple[int, int]:
        """The line and the column of a rating."""
        line = next(at for at, (s, o) in enumerate(self.lines) if _within(severity, s) and _within(occurrence, o))
        return line, next(at for at, span in enumerate(self.columns) if _within(detection, span))


def priority_grid(table: PriorityTable) -> PriorityGrid:
    lines = [
        (severity, occurrence)
        for severity in reversed(_split(band.severity for band in table.bands))
        for occurrence in reversed(
            _split(band.occurrence for band in table.bands if _within(severity[0], band.severity))
        )
    ]
    columns = _split(band.detection for band in table.bands)
    return PriorityGrid(lines, columns, [[table.priority(s[0], o[0], d[0]) for d in columns] for s, o in lines])


def _within(rating: int, span: Span) -> bool:
    return span[0] <= rating <= span[1]


def _split(spans: Iterable[Span]) -> list[Span]:
    """The widest spans, in rising order, that no edge of `spans` cuts."""
    edges = sorted({edge for low, high in spans for edge in (low, high + 1)})
    return [(low, following - 1) for low, following in pairwise(edges)]
