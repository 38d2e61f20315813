"""A chart block, drawn as vectors."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10

from ..blocks import Axis, Chart, Series
from ..palette import COLOURS
from ..wording import show
from .canvas import MUTED, SHADE, Canvas, Point

_HEIGHT, _SIDE, _SIZE, _VALUE_SIZE = 150, 52, 7.5, 6.5
_WIDEST_BAR = 48


def ticks(values: Sequence[float], maximum: float | None = None) -> list[float]:
    """Round values that take in zero and all of `values`, or that end at `maximum`."""
    low, high = min([0, *values]), max([0, *values])
    if maximum and low == 0 and high <= maximum:
        return [maximum * step / 5 for step in range(6)]
    rough = (high - low or 1) / 5
    step = next(each for factor in (1, 2, 5, 10) if (each := factor * 10 ** floor(log10(rough))) >= rough)
    if all(value == int(value) for value in values):
        step = max(step, 1)
    first = floor(low / step)
    return [step * count for count in range(first, max(ceil(high / step), first + 1) + 1)]


@dataclass(frozen=True)
class _Scale:
    ticks: list[float]
    top: float

    def y(self, value: float) -> float:
        return self.top + _HEIGHT * (self.ticks[-1] - value) / (self.ticks[-1] - self.ticks[0])


class _Plot:
    def __init__(self, canvas: Canvas, chart: Chart) -> None:
        self.canvas, self.chart, self.top = canvas, chart, canvas.y + 10
        self.right = canvas.width - (_SIDE if chart.second_axis else 4)
        self.step = (self.right - _SIDE) / max(1, len(chart.categories))
        self.bars = [each for each in chart.series if each.kind == "bar"]
        self.scales = {False: self._scale(chart.axis, False)}
        self.scales[True] = self._scale(chart.second_axis, True) if chart.second_axis else self.scales[False]

    def _scale(self, axis: Axis, second: bool) -> _Scale:
        series = [
            each for each in self.chart.series if (each.on_second_axis and bool(self.chart.second_axis)) == second
        ]
        values = [value for each in series for value in each.values if value is not None]
        if self.chart.stacked:
            stacks = zip(*(each.values for each in series if each.kind == "bar"), strict=True)
            values += [sum(filter(None, stack)) for stack in stacks]
        return _Scale(ticks(values, axis.maximum), self.top)

    def middle(self, index: int) -> float:
        return _SIDE + (index + 0.5) * self.step

    def draw(self) -> None:
        canvas, chart, scale = self.canvas, self.chart, self.scales[False]
        canvas.strokes([((_SIDE, scale.y(each)), (self.right, scale.y(each))) for each in scale.ticks], SHADE, 0.6)
        self._axis(chart.axis, False)
        if chart.second_axis:
            self._axis(chart.second_axis, True)
        for index in range(len(chart.categories)):
            self._bars(index)
        canvas.strokes([((_SIDE, scale.y(0)), (self.right, scale.y(0)))], MUTED, 0.6)
        for series in chart.series:
            if series.kind == "line":
                self._line(series)
        canvas.y = self.top + _HEIGHT + 3
        self._categories()

    def _axis(self, axis: Axis, second: bool) -> None:
        canvas, scale = self.canvas, self.scales[second]
        decimals = next((count for count in range(9) if all(abs(round(t, count) - t) < 1e-12 for t in scale.ticks)), 2)
        for tick in scale.ticks:
            x = self.right + 4 if second else _SIDE - 4
            align = "left" if second else "right"
            canvas.label(x, scale.y(tick) - 5, show(tick, decimals), _SIZE, _SIDE, colour=MUTED, align=align)
        title = canvas.panel()
        title.label(_HEIGHT / 2, 0, axis.title, _SIZE, _HEIGHT, colour=MUTED, align="centre")
        canvas.place(title, canvas.width - 14 if second else 0, self.top + _HEIGHT, turned=True)

    def _bars(self, index: int) -> None:
        canvas, stacked = self.canvas, self.chart.stacked
        across = 1 if stacked else max(1, len(self.bars))
        width, base = min(0.84 * self.step / across, _WIDEST_BAR), 0.0
        for place, series in enumerate(self.bars):
            if (value := series.values[index]) is None:
                continue
            scale, colours = self.scales[series.on_second_axis], COLOURS[series.tone]
            left = self.middle(index) + width * ((0 if stacked else place) - across / 2)
            top, bottom = sorted((scale.y(base), scale.y(base + value)))
            canvas.box(left, top, width, bottom - top, colours.fill)
            text = show(value, series.decimals)
            if stacked:
                base += value
                # The name too, since colour alone does not survive a black and white printer.
                if bottom - top >= 9:
                    y, text = (top + bottom) / 2 - 4.3, f"{series.name} {text}"
                    canvas.label(left + width / 2, y, text, _VALUE_SIZE, width, colour=colours.ink, align="centre")
            elif canvas.setter.width(text, _VALUE_SIZE) <= width + 1:
                canvas.lines(left + width / 2, top - 9, [text], _VALUE_SIZE, align="centre")

    def _line(self, series: Series) -> None:
        scale, colour = self.scales[series.on_second_axis], COLOURS[series.tone].fill
        points: list[Point | None] = [
            None if value is None else (self.middle(index), scale.y(value)) for index, value in enumerate(series.values)
        ]
        self.canvas.strokes([(start, end) for start, end in pairwise(points) if start and end], colour, 1.2)
        for point in filter(None, points):
            self.canvas.dot(*point, min(1.8, self.step / 2), colour)

    def _categories(self) -> None:
        canvas, labels = self.canvas, [each.label for each in self.chart.categories]
        word = max((canvas.setter.longest_word(each, _SIZE) for each in labels), default=0)
        every = max(1, ceil((min(word, 70) + 2) / self.step))
        height = 0
        for index in range(0, len(labels), every):
            lines = canvas.setter.wrap(labels[index], every * self.step - 2, _SIZE)
            lines = lines if len(lines) <= 4 else [*lines[:3], "…"]
            canvas.lines(self.middle(index), canvas.y, lines, _SIZE, align="centre")
            height = max(height, 10 * len(lines))
        canvas.y += height + 1
        if title := self.chart.category_title:
            canvas.label((_SIDE + self.right) / 2, canvas.y, title, _SIZE, canvas.width, colour=MUTED, align="centre")
            canvas.y += 11


def draw_chart(canvas: Canvas, chart: Chart) -> None:
    canvas.need(_HEIGHT + 90)
    _legend(canvas, chart.series)
    _Plot(canvas, chart).draw()
    canvas.paragraph(chart.description, 8, colour=MUTED)


def _legend(canvas: Canvas, series: Sequence[Series]) -> None:
    x: float = _SIDE
    for each in series:
        width = canvas.setter.width(each.name, _SIZE) + 26
        if x > _SIDE and x + width > canvas.width:
            x, canvas.y = _SIDE, canvas.y + 11
        thickness = 7 if each.kind == "bar" else 1.5
        canvas.box(x, canvas.y + 5 - thickness / 2, 10, thickness, COLOURS[each.tone].fill)
        canvas.label(x + 13, canvas.y, each.name, _SIZE, canvas.width - x - 13)
        x += width
    canvas.y += 12
