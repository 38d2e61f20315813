"""The head of a grid, which is drawn once and placed on every page."""

from collections.abc import Sequence
from itertools import accumulate, groupby

from .canvas import SHADE, Canvas, Point
from .columns import PADDING, GridColumn
from .text import PITCH

_GROUP_FILL = "#d9dee8"
#: The most lines of a label, and the most height of a turned one in ems, so that a head leaves room for rows.
_MOST_LINES, _TALLEST = 12, 11


def draw_header(head: Canvas, columns: Sequence[GridColumn], widths: Sequence[float], size: float) -> None:
    edges = [0, *accumulate(widths)]
    rules: list[tuple[Point, Point]] = []
    #: Where each column's own label begins: it takes the room of the groups that it lacks.
    tops = [0.0] * len(columns)

    def frame(first: int, end: int, top: float, fill: str) -> None:
        left, right = edges[first], edges[end]
        head.box(left, top, right - left, head.y - top, fill)
        rules.extend([((left, top), (right, top)), ((left, top), (left, head.y))])

    for depth in range(max(len(column.groups) for column in columns)):
        cells = []
        for path, members in groupby(range(len(columns)), lambda index: tuple(columns[index].groups[: depth + 1])):  # noqa: B023
            indexes = list(members)
            if len(path) > depth:
                first, end = indexes[0], indexes[-1] + 1
                cells.append((first, end, _wrapped(head, path[-1], edges[end] - edges[first], size)))
        top = head.y
        head.y += max(len(lines) for _first, _end, lines in cells) * size * PITCH + 2 * PADDING
        for first, end, lines in cells:
            frame(first, end, top, _GROUP_FILL)
            _centred(head, lines, (edges[first] + edges[end]) / 2, top, size)
            tops[first:end] = [head.y] * (end - first)
    labels = [_label(head, column.label, width, size) for column, width in zip(columns, widths, strict=True)]
    head.y = max(head.y, *(top + height + 2 * PADDING for top, (_lines, height, _t) in zip(tops, labels, strict=True)))
    for index, (lines, _height, turned) in enumerate(labels):
        frame(index, index + 1, tops[index], SHADE)
        middle = (edges[index] + edges[index + 1]) / 2
        if turned:
            label = head.panel()
            label.lines(0, 0, lines, size, bold=True)
            head.place(label, middle - len(lines) * size * PITCH / 2, head.y - PADDING, turned=True)
        else:
            _centred(head, lines, middle, tops[index], size)
    head.strokes([*rules, ((edges[-1], 0), (edges[-1], head.y))])


def _wrapped(head: Canvas, text: str, width: float, size: float) -> list[str]:
    lines = head.setter.wrap(text, width - 2 * PADDING, size, True)
    return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]


def _label(head: Canvas, text: str, width: float, size: float) -> tuple[list[str], float, bool]:
    """Its lines, their height, and whether they are turned. Hangul is never turned: it reads well downwards."""
    setter = head.setter
    too_wide = setter.longest_word(text, size, True) > width - 2 * PADDING + 0.01
    if too_wide and not any("가" <= each <= "힣" for each in text):
        shortest = min(round(setter.longest_word(text, 1, True)) + 1, _TALLEST)
        for length in range(shortest, _TALLEST + 1):
            lines = setter.wrap(text, length * size, size, True)
            if len(lines) * size * PITCH <= width:
                return lines, max(setter.measure(line, size, True) for line in lines), True
    lines = _wrapped(head, text, width + PADDING * too_wide, size)
    return lines, len(lines) * size * PITCH, False


def _centred(head: Canvas, lines: list[str], x: float, top: float, size: float) -> None:
    head.lines(x, (top + head.y - len(lines) * size * PITCH) / 2, lines, size, bold=True, align="centre")
