"""Places a net in layers: what is caused on the left, its causes to the right (after Sugiyama, Tagawa and Toda)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import fmean

from .graph import Edge, Graph

#: Heights are in lines, of which a mode takes one. A link that passes through a layer takes this much.
_PASSAGE = 0.25
_GAP = 0.2
_SWEEPS = 4


@dataclass(frozen=True)
class Layout:
    #: Each mode's layer, and the height of its middle.
    places: dict[str, tuple[int, float]]
    #: The heights at which a link passes the layers between its ends, from the upper end on.
    passages: dict[Edge, list[float]]


def lay_out(modes: Sequence[str], links: Sequence[Edge]) -> Layout:
    """Parts that are not joined stand one under another, in the order of `modes`."""
    graph = Graph(links)
    layers = dict.fromkeys(modes, 0)
    order = graph.top_down()
    for mode in order:
        layers[mode] = max((layers[upper] + 1 for upper in graph.uppers.get(mode, ())), default=0)
    for mode in order:  # a mode that causes nothing stands next to its causes
        if mode not in graph.uppers:
            layers[mode] = min(layers[lower] for lower in graph.lowers[mode]) - 1

    sizes, passing = dict.fromkeys(modes, 1.0), {}
    steps, both_ways = Graph(), Graph()
    for lower, upper in links:
        between = {f"{lower} {upper} {layer}": layer for layer in range(layers[upper] + 1, layers[lower])}
        layers |= between
        sizes |= dict.fromkeys(between, _PASSAGE)
        passing[lower, upper] = list(between)
        for left, right in pairwise([upper, *between, lower]):
            steps.add(right, left)
            both_ways.add(right, left)
            both_ways.add(left, right)

    heights: dict[str, float] = {}
    rank = {node: place for place, node in enumerate(layers)}
    bottom = 0.0
    for mode in modes:
        if mode not in heights:
            part = sorted(both_ways.above(mode), key=rank.__getitem__)
            columns: list[list[str]] = [[] for _ in range(max(layers[node] for node in part) + 1)]
            for node in part:
                columns[layers[node]].append(node)
            found = _heights(columns, steps, sizes)
            top = min(found[node] - sizes[node] / 2 for node in part)
            heights |= {node: round(found[node] - top + bottom, 3) for node in part}
            bottom = max(heights[node] + sizes[node] / 2 for node in part) + _GAP
    return Layout(
        {mode: (layers[mode], heights[mode]) for mode in modes},
        {link: [heights[node] for node in nodes] for link, nodes in passing.items()},
    )


def _heights(columns: list[list[str]], steps: Graph, sizes: dict[str, float]) -> dict[str, float]:
    """Sweeps to and fro, moving each node towards the mean of its neighbours in the layer just left behind."""
    heights = {node: float(place) for column in columns for place, node in enumerate(column)}
    down, up = (steps.uppers, columns), (steps.lowers, columns[::-1])
    for neighbours, sweep in [down, *[up, down] * _SWEEPS]:  # ending downwards leaves a tree with no crossing
        for column in sweep:
            wanted = {node: fmean([heights[other] for other in neighbours.get(node, [node])]) for node in column}
            column.sort(key=wanted.__getitem__)
            spread = _spread([wanted[node] for node in column], [sizes[node] for node in column])
            heights.update(zip(column, spread, strict=True))
    return heights


def _spread(wanted: list[float], sizes: list[float]) -> list[float]:
    """The heights nearest to those wanted at which nothing overlaps: pooling of adjacent violators."""
    offsets = [end - size / 2 for end, size in zip(accumulate(sizes), sizes, strict=True)]
    pools: list[tuple[float, int]] = []
    for height, offset in zip(wanted, offsets, strict=True):
        total, count = height - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier = pools.pop()
            total, count = total + earlier[0], count + earlier[1]
        pools.append((total, count))
    shifts = (total / count for total, count in pools for _ in range(count))
    return [shift + offset for shift, offset in zip(shifts, offsets, strict=True)]
