"""A plot block, drawn as vectors."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import dist

from ..blocks import Band, Plot, Point, Rule, Trace
from ..palette import COLOURS
from ..plotting import lay_out
from .canvas import MUTED, SHADE, Align, Canvas
from .canvas import Point as Place

_HEIGHT, _TALL, _SIDE, _EDGE, _SIZE = 150, 230, 52, 16, 7.5
_DASH, _WIDEST_LABEL = 3.0, 170
#: The opacity of a band, as two hex digits.
_WASH = "2e"


def draw_plot(canvas: Canvas, plot: Plot) -> None:
    canvas.need((_TALL if plot.tall else _HEIGHT) + 90)
    _Drawing(canvas, plot).draw()
    canvas.paragraph(plot.description, 8, colour=MUTED)


class _Drawing:
    def __init__(self, canvas: Canvas, plot: Plot) -> None:
        self.canvas, self.layout = canvas, lay_out(plot)
        self.left: float = _EDGE if plot.y_axis.hidden else _SIDE
        self.width = canvas.width - self.left - _EDGE
        self.height: float = _TALL if plot.tall else _HEIGHT
        self._legend()
        self.top = canvas.y + 12
        if plot.equal_scale:
            unit = min(self.width / self.layout.x.length, self.height / self.layout.y.length)
            self.left += (self.width - unit * self.layout.x.length) / 2
            self.width, self.height = unit * self.layout.x.length, unit * self.layout.y.length
        self.right, self.bottom = self.left + self.width, self.top + self.height

    def at(self, x: float, y: float) -> Place:
        across, up = self.layout.place(x, y)
        return self.left + across * self.width, self.bottom - up * self.height

    def draw(self) -> None:
        canvas, layout = self.canvas, self.layout
        canvas.y = self.bottom + 5
        if not layout.y.scale.hidden:
            self._y_axis()
        if layout.x.scale.hidden:
            canvas.y += 12
        else:
            self._x_axis()
        for band in layout.bands:
            canvas.polygon([self.at(*each) for each in layout.outline(band)], COLOURS[band.tone].fill + _WASH)
        for rule in layout.rules:
            self._rule(rule)
        for trace in layout.traces:
            self._trace(trace)
        for point in layout.labels():
            self._label(point)

    def _legend(self) -> None:
        canvas, x = self.canvas, self.left
        for part in (parts := self.layout.legend()):
            width, colour = canvas.setter.width(part.name, _SIZE) + 30, COLOURS[part.tone].fill
            if x > self.left and x + width > canvas.width:
                x, canvas.y = self.left, canvas.y + 11
            middle = canvas.y + 5
            if isinstance(part, Band):
                canvas.box(x, middle - 3.5, 15, 7, colour + _WASH)
            else:
                self._line([(x, middle), (x + 15, middle)], part)
                self._dots([(x + 7.5, middle)], part)
            canvas.label(x + 19, canvas.y, part.name, _SIZE, canvas.width - x - 19)
            x += width
        canvas.y += 12 * bool(parts)

    def _x_axis(self) -> None:
        canvas, span = self.canvas, self.layout.x
        places = [self.left + span.share(tick.value) * self.width for tick in span.ticks]
        canvas.strokes([((x, self.top), (x, self.bottom)) for x in places], SHADE, 0.6)
        room = min((abs(after - before) for before, after in pairwise(places)), default=self.width)
        for x, tick in zip(places, span.ticks, strict=True):
            canvas.label(x, canvas.y, tick.label, _SIZE, max(room, 24), colour=MUTED, align="centre")
        canvas.y += 11
        if title := span.scale.title:
            canvas.label(self.left + self.width / 2, canvas.y, title, _SIZE, self.width, colour=MUTED, align="centre")
            canvas.y += 12

    def _y_axis(self) -> None:
        canvas, span = self.canvas, self.layout.y
        places = [self.bottom - span.share(tick.value) * self.height for tick in span.ticks]
        canvas.strokes([((self.left, y), (self.right, y)) for y in places], SHADE, 0.6)
        for y, tick in zip(places, span.ticks, strict=True):
            canvas.label(self.left - 5, y - 5, tick.label, _SIZE, _SIDE - 15, colour=MUTED, align="right")
        title = canvas.panel()
        title.label(self.height / 2, 0, span.scale.title, _SIZE, max(self.height, 60), colour=MUTED, align="centre")
        canvas.place(title, self.left - _SIDE, self.bottom, turned=True)

    def _rule(self, rule: Rule) -> None:
        start, end = (self.at(*each) for each in self.layout.ends(rule))
        self.canvas.strokes(list(_dashes([start, end])), COLOURS[rule.tone].fill, 0.6)
        align: Align = "right"
        if rule.axis == "y":
            x, y = self.right, start[1] - 10
        elif start[0] > self.left + 0.92 * self.width:
            x, y = start[0] - 2, self.top
        else:
            x, y, align = start[0] + 2, self.top, "left"
        self.canvas.label(x, y, rule.label, 6.5, self.width / 2, colour=MUTED, align=align)

    def _trace(self, trace: Trace) -> None:
        runs: list[list[Place]] = [[]]
        for point in trace.points:
            if point.y is None:
                runs.append([])
            else:
                runs[-1].append(self.at(point.x, point.y))
        for run in runs:
            self._line(run, trace)
            self._dots(run, trace)

    def _line(self, places: Sequence[Place], trace: Trace) -> None:
        if trace.kind in ("line", "line_and_points"):
            segments = list(_dashes(places) if trace.dashed else pairwise(places))
            self.canvas.strokes(segments, COLOURS[trace.tone].fill, 0.5 if trace.guide else 1.2)

    def _dots(self, places: Sequence[Place], trace: Trace) -> None:
        if trace.kind in ("points", "line_and_points"):
            for place in places:
                self.canvas.dot(*place, 1.4 if len(trace.points) > 100 else 2.3, COLOURS[trace.tone].fill)

    def _label(self, point: Point) -> None:
        assert point.y is not None
        (x, y), whole = self.at(point.x, point.y), self.canvas.width
        align: Align
        match point.label_at:
            case "right":
                x, y, align, room = x + 5, y - 5, "left", whole - x - 5
            case "left":
                x, y, align, room = x - 5, y - 5, "right", x - 5
            case _:
                y, align, room = y + (-13 if point.label_at == "above" else 3), "centre", 2 * min(x, whole - x)
        self.canvas.label(x, y, point.label, _SIZE, min(room, _WIDEST_LABEL), align=align)


def _dashes(places: Sequence[Place]) -> Iterator[tuple[Place, Place]]:
    """The pattern runs on across corners, or a curve of short segments would come out solid."""
    left, drawing = _DASH, True
    for start, end in pairwise(places):
        while (length := dist(start, end)) > left:
            share = left / length
            stop = (start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share)
            if drawing:
                yield start, stop
            start, left, drawing = stop, _DASH, not drawing
        left -= length
        if drawing:
            yield start, end
