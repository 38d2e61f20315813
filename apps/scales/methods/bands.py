"""Checking, making and comparing the bands of AP tables."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, product
from typing import TypeVar

from apps.failures.methods.priority import LEVELS, Band, PriorityTable, Span

Point = tuple[int, int, int]
Box = tuple[Span, Span, Span]
V = TypeVar("V", bound=Hashable)


@dataclass(frozen=True)
class Overlap:
    box: Box
    #: The first two bands that cover it, counted from 0.
    bands: tuple[int, ...]


@dataclass(frozen=True)
class Reversal:
    """The ratings in `box` get `priority`, but the higher `milder` with one `axis` (0 to 2) a rank lower."""

    box: Box
    axis: int
    priority: str
    milder: str


def points(scale: int) -> list[Point]:
    ranks = range(1, scale + 1)
    return list(product(ranks, ranks, ranks))


def inside(band: Band) -> Iterator[Point]:
    s, o, d = (range(low, high + 1) for low, high in (band.severity, band.occurrence, band.detection))
    return product(s, o, d)


def boxes(values: Mapping[Point, V], scale: int) -> list[tuple[Box, V]]:
    """Joins neighbouring ratings of equal value into ranges, worst first. Ratings that have no value are left out."""

    def runs(along: Iterable[object]) -> list[tuple[Span, object]]:
        found, low = [], 1
        for value, same in groupby(along):
            high = low + len(list(same)) - 1
            found.append(((low, high), value))
            low = high + 1
        return found[::-1]

    ranks = range(1, scale + 1)
    planes = ([[values.get((s, o, d)) for d in ranks] for o in ranks] for s in ranks)
    return [
        ((s, o, d), values[s[0], o[0], d[0]])
        for s, plane in runs(planes)
        for o, line in runs(plane)  # type: ignore[arg-type]
        for d, value in runs(line)  # type: ignore[arg-type]
        if value is not None
    ]


def coverage(bands: Sequence[Band], scale: int) -> tuple[list[Box], list[Overlap]]:
    """The ratings that no band covers, and those that several do."""
    covering: dict[Point, list[int]] = defaultdict(list)
    for index, band in enumerate(bands):
        for point in inside(band):
            if len(covering[point]) < 2:
                covering[point].append(index)
    gaps = boxes({point: True for point in points(scale) if point not in covering}, scale)
    shared = boxes({point: tuple(found) for point, found in covering.items() if len(found) > 1}, scale)
    return [box for box, _value in gaps], [Overlap(box, found) for box, found in shared]


def reversals(table: PriorityTable) -> list[Reversal]:
    """Where a worse rating gets a lower priority. If any two ratings do that, so do two neighbours between them."""
    found = []
    for axis in range(3):
        drops = {}
        for point in points(table.scale):
            if point[axis] > 1:
                own = table.priority(*point)
                milder = table.priority(*(rank - (at == axis) for at, rank in enumerate(point)))
                if LEVELS.index(own) > LEVELS.index(milder):
                    drops[point] = (own, milder)
        found += [Reversal(box, axis, *levels) for box, levels in boxes(drops, table.scale)]
    return found


def joined(levels: Mapping[Point, str], scale: int) -> tuple[Band, ...]:
    return tuple(Band(*box, level) for box, level in boxes(levels, scale))


def matching_rank(rank: int, scale: int, other: int) -> int:
    """Ours: the rank at the same place between the ends of the other scale, a half rounded up."""
    return 1 + (2 * (rank - 1) * (other - 1) + scale - 1) // (2 * (scale - 1))


def rescaled(table: PriorityTable, scale: int) -> PriorityTable:
    """A starting point for another scale: each rating takes the AP of the matching ranks."""
    if scale == table.scale:
        return table
    match = {rank: matching_rank(rank, scale, table.scale) for rank in range(1, scale + 1)}
    levels = {point: table.priority(*map(match.__getitem__, point)) for point in points(scale)}
    severity = next((rank for rank, other in match.items() if table.is_severe(other)), None)
    return PriorityTable(table.key, table.name, scale, joined(levels, scale), severity)
