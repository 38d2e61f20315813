"""The failure net as a directed graph, whose edges run from a lower mode to the upper mode that it causes."""

from collections import deque
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

Edge = tuple[str, str]
#: The likeliest first.
RELATIONS = ("child", "descendant", "same_item", "unrelated", "reversed")


class Carried(NamedTuple):
    severity: int
    #: The mode that has this severity, and the next mode on the way to it.
    source: str
    via: str
    steps: int


class Graph:
    def __init__(self, edges: Iterable[Edge] = ()) -> None:
        self.uppers: dict[str, list[str]] = {}
        self.lowers: dict[str, list[str]] = {}
        for edge in edges:
            self.add(*edge)

    def add(self, lower: str, upper: str) -> None:
        self.uppers.setdefault(lower, []).append(upper)
        self.lowers.setdefault(upper, []).append(lower)

    def has(self, lower: str, upper: str) -> bool:
        return upper in self.uppers.get(lower, ())

    def above(self, *modes: str) -> dict[str, str]:
        """The modes and all that they lead to, the nearest first, each with the mode before it on a shortest path."""
        return _reach(modes, self.uppers)

    def below(self, *modes: str) -> dict[str, str]:
        return _reach(modes, self.lowers)

    def cycle(self, lower: str, upper: str) -> list[str]:
        """The shortest cycle that this edge closes, from `lower` round to `lower`. Empty where it closes none."""
        if lower != upper and (lower not in self.lowers or upper not in self.uppers):
            return []
        before = self.above(upper)
        if lower not in before:
            return []
        path = [lower]
        while path[-1] != upper:
            path.append(before[path[-1]])
        return [lower, *reversed(path)]

    def top_down(self) -> list[str]:
        """Each mode after all that it causes (Kahn's algorithm). Modes on or under a cycle are left out."""
        waiting = {mode: len(uppers) for mode, uppers in self.uppers.items()}
        order = [mode for mode in self.lowers if mode not in waiting]
        for mode in order:
            for lower in self.lowers.get(mode, ()):
                waiting[lower] -= 1
                if not waiting[lower]:
                    order.append(lower)
        return order


def _reach(starts: tuple[str, ...], neighbours: Mapping[str, list[str]]) -> dict[str, str]:
    before, queue = {start: start for start in starts}, deque(starts)
    while queue:
        mode = queue.popleft()
        for other in neighbours.get(mode, ()):
            if other not in before:
                before[other] = mode
                queue.append(other)
    return before


def carry(graph: Graph, severities: Mapping[str, int | None], scales: Mapping[str, Hashable]) -> dict[str, Carried]:
    """The worst severity above each mode, by the shortest path. It never crosses a link between two scales."""
    carried: dict[str, Carried] = {}
    for mode in graph.top_down():
        offers = []
        for upper in graph.uppers.get(mode, ()):
            if scales[upper] == scales[mode]:
                if own := severities[upper]:
                    offers.append(Carried(own, upper, upper, 1))
                if higher := carried.get(upper):
                    offers.append(Carried(higher.severity, higher.source, upper, higher.steps + 1))
        if offers:
            carried[mode] = max(offers, key=lambda offer: (offer.severity, -offer.steps))
    return carried


def path_of(mode: str, carried: Mapping[str, Carried]) -> list[str]:
    """The modes through which the carried severity comes down to `mode`, from the next one up to its source."""
    path = [carried[mode].via]
    while path[-1] != carried[mode].source:
        path.append(carried[path[-1]].via)
    return path


def relation(lower: str | None, upper: str | None, parents: Mapping[str, str | None]) -> str:
    """Where the lower mode's item stands in the tree, seen from the upper mode's. One of `RELATIONS`."""
    if lower is None or upper is None:
        return "unrelated"
    if lower == upper:
        return "same_item"
    if parents.get(lower) == upper:
        return "child"
    for name, start, sought in (("descendant", lower, upper), ("reversed", upper, lower)):
        item = parents.get(start)
        for _step in parents:
            if item is None:
                break
            if item == sought:
                return name
            item = parents.get(item)
    return "unrelated"
