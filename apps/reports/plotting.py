"""Where everything in a plot stands. Worked out once, so that every format has the same ranges and ticks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, floor, isclose, isfinite, log10

from .blocks import Band, Plot, Point, Rule, Scale, Tick, Trace
from .wording import significant

_STEPS, _MOST_DECADES = 5, 8
#: Beyond this, the next round number may not be a float.
_LARGEST = 1e300


@dataclass(frozen=True)
class Span:
    """An axis with its ends and ticks settled."""

    scale: Scale
    low: float
    high: float
    ticks: Sequence[Tick]

    @property
    def length(self) -> float:
        return self._stretched(self.high) - self._stretched(self.low)

    def share(self, value: float) -> float:
        """How far along a value is: 0 at the left or the bottom, 1 at the other end."""
        share = (self._stretched(value) - self._stretched(self.low)) / self.length
        return 1 - share if self.scale.reversed else share

    def text(self, value: float | None) -> str:
        """A value in words: the label of its tick, where the plot names its ticks."""
        return next((tick.label for tick in self.scale.ticks if tick.value == value), None) or significant(value)

    def _stretched(self, value: float) -> float:
        return log10(value) if self.scale.logarithmic else value


@dataclass(frozen=True)
class Layout:
    """A plot's parts, where a point that cannot be drawn has no `y`."""

    x: Span
    y: Span
    traces: Sequence[Trace]
    bands: Sequence[Band]
    rules: Sequence[Rule]

    def place(self, x: float, y: float) -> tuple[float, float]:
        return self.x.share(x), self.y.share(y)

    def outline(self, band: Band) -> list[tuple[float, float]]:
        """The corners of a band, as values."""
        return [*zip(band.x, band.low, strict=True), *reversed([*zip(band.x, band.high, strict=True)])]

    def ends(self, rule: Rule) -> list[tuple[float, float]]:
        if rule.axis == "x":
            return [(rule.value, self.y.low), (rule.value, self.y.high)]
        return [(self.x.low, rule.value), (self.x.high, rule.value)]

    def labels(self) -> list[Point]:
        """Points that stand on one spot share one label, since theirs would print over each other."""
        spots: dict[tuple[float, float, str], Point] = {}
        for point in (point for trace in self.traces for point in trace.points):
            if point.label and point.y is not None:
                x, y = self.place(point.x, point.y)
                first = spots.setdefault(spot := (round(x, 3), round(y, 3), point.label_at), point)
                if first is not point:
                    spots[spot] = replace(first, label=f"{first.label}, {point.label}")
        return list(spots.values())

    def legend(self) -> list[Trace | Band]:
        named: dict[str, Trace | Band] = {}
        parts: list[Trace | Band] = [*(each for each in self.traces if each.kind != "labels"), *self.bands]
        for part in parts:
            named.setdefault(part.name, part)
        return [part for name, part in named.items() if name]


def lay_out(plot: Plot) -> Layout:
    def fits(x: float, *ys: float | None) -> bool:
        return _drawable(plot.x_axis, x) and all(_drawable(plot.y_axis, y) for y in ys)

    traces = [
        replace(trace, points=[each if fits(each.x, each.y) else replace(each, y=None) for each in trace.points])
        for trace in plot.traces
    ]
    bands = []
    for band in plot.bands:
        if kept := [each for each in zip(band.x, band.low, band.high, strict=True) if fits(*each)]:
            x, low, high = zip(*kept, strict=True)
            bands.append(replace(band, x=x, low=low, high=high))
    rules = [each for each in plot.rules if _drawable(plot.x_axis if each.axis == "x" else plot.y_axis, each.value)]

    drawn = [(point.x, point.y) for trace in traces for point in trace.points if point.y is not None]
    across = [*(x for x, _y in drawn), *(x for band in bands for x in band.x)]
    upwards = [*(y for _x, y in drawn), *(y for band in bands for y in (*band.low, *band.high))]
    for rule in rules:
        (across if rule.axis == "x" else upwards).append(rule.value)
    return Layout(_span(plot.x_axis, across), _span(plot.y_axis, upwards), traces, bands, rules)


def listed(plot: Plot) -> Iterator[tuple[Trace, Point]]:
    """The data, for a table that stands in for the picture."""
    return ((trace, point) for trace in plot.traces if not trace.guide for point in trace.points)


def _drawable(scale: Scale, value: float | None) -> bool:
    if value is None or not isfinite(value):
        return False
    return 1 / _LARGEST <= value <= _LARGEST if scale.logarithmic else abs(value) <= _LARGEST


def _span(scale: Scale, values: Sequence[float]) -> Span:
    asked = (scale.minimum, scale.maximum, *(tick.value for tick in scale.ticks))
    taken = [*values, *(value for value in asked if value is not None and _drawable(scale, value))] or [1]
    low, high = min(taken), max(taken)
    if isclose(low, high, rel_tol=1e-9, abs_tol=1 / _LARGEST):
        room = abs(low) / 2 if abs(low) > 1 / _LARGEST else 1
        low, high = (low / 2, high * 2) if scale.logarithmic else (low - room * (low != scale.minimum), high + room)
    marks = _decades(low, high) if scale.logarithmic else _round_values(low, high)
    # An end that was asked for stays where it is. Any other moves out to a round number.
    low = low if low == scale.minimum else min(low, marks[0])
    high = high if high == scale.maximum else max(high, marks[-1])
    slack = 0 if scale.logarithmic else (high - low) * 1e-9
    ticks = scale.ticks or [Tick(each, significant(each, 12)) for each in marks]
    return Span(scale, low, high, [tick for tick in ticks if low - slack <= tick.value <= high + slack])


def _round_values(low: float, high: float) -> list[float]:
    rough = (high - low) / _STEPS
    step = next(each for factor in (1, 2, 5, 10, 20) if (each := factor * 10.0 ** floor(log10(rough))) >= rough * 0.99)
    return [step * count for count in range(floor(low / step + 1e-9), ceil(high / step - 1e-9) + 1)]


def _decades(low: float, high: float) -> list[float]:
    first, last = floor(log10(low)), ceil(log10(high))
    every = max(1, ceil((last - first) / _MOST_DECADES))
    return [float(f"1e{power}") for power in range(first, min(last + every, 308), every)]
