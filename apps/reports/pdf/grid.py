"""A ruled table over any number of pages.

A row stays whole unless it is taller than half a page. A merged cell is repeated after a page break.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, groupby

from .canvas import INK, MUTED, Canvas, Point
from .columns import PADDING, GridColumn, GridRow, Paint, Plan
from .header import draw_header
from .text import PITCH

#: A longer cell, once printed in full, is repeated by its first lines only.
_REPEATED_LINES = 10
#: Of a page: a taller row is split rather than moved to the next.
_TALLEST_WHOLE = 0.5
_ABOVE = 1.8


@dataclass(slots=True)
class _Cell:
    whole: Sequence[str]
    #: What is still to be printed.
    lines: Sequence[str]
    top: float
    paint: Paint | None
    repeated: bool = False


class Grid:
    def __init__(self, canvas: Canvas, columns: Sequence[GridColumn], plan: Plan) -> None:
        self.canvas, self.plan = canvas, plan
        self.columns = [columns[index] for index in plan.indexes]
        self.edges = [0, *accumulate(plan.widths)]
        self.pitch = plan.size * PITCH
        self.head = canvas.panel()
        if any(column.label for column in self.columns):
            draw_header(self.head, self.columns, plan.widths, plan.size)
        self._wrap = lru_cache(20_000)(canvas.setter.wrap)
        self._open: dict[int, _Cell] = {}
        self._rules: list[tuple[Point, Point]] = []
        self._top = 0.0

    def draw(self, rows: Sequence[GridRow]) -> None:
        self.canvas.need(self.head.y + self._room_for(self._fresh(rows[0]) if rows else {}))
        self._start_page()
        for row in rows:
            self._add(row)
        self._end_page()

    def _height(self, lines: int) -> float:
        return lines * self.pitch + 2 * _ABOVE

    def _bottom(self, cells: Iterable[_Cell]) -> float:
        return max((cell.top + self._height(len(cell.lines)) for cell in cells), default=0)

    def _fresh(self, row: GridRow) -> dict[int, _Cell]:
        """The cells that start in a row, by their place in the plan."""
        cells, plan = {}, self.plan
        for place, index in enumerate(plan.indexes):
            if index not in row.joined or place not in self._open:
                paint, width = row.paints.get(index), plan.widths[place] - 2 * PADDING
                lines = self._wrap(row.cells[index], width, plan.size, bool(paint and paint.bold))
                cells[place] = _Cell(lines, lines, 0, paint)
        return cells

    def _room_for(self, cells: dict[int, _Cell]) -> float:
        """What a row needs on the page where it starts."""
        height = self._height(max((len(cell.lines) for cell in cells.values()), default=1))
        return height if height <= _TALLEST_WHOLE * (self.canvas.height - self.head.y) else self._height(3)

    def _add(self, row: GridRow) -> None:
        canvas, fresh = self.canvas, self._fresh(row)
        if self._open:
            canvas.y = max(canvas.y, self._bottom(self._open[place] for place in fresh))
        if self._open and canvas.y + self._room_for(fresh) > canvas.height:
            self._break()
        elif self._open:
            self._close(list(fresh))
        for cell in fresh.values():
            cell.top = canvas.y
        self._open |= fresh
        while self._bottom(self._open.values()) > canvas.height + 0.01:
            canvas.y = canvas.height
            self._break()
        canvas.y += self._height(1)

    def _break(self) -> None:
        """Goes on with the open cells on a new page: what is left of each, or else each again."""
        cells = dict(self._open)
        self._end_page()
        self.canvas.new_page()
        self._start_page()
        most = max(1, min(_REPEATED_LINES, int((self.canvas.height - self.canvas.y) / self.pitch / 2)))
        for cell in cells.values():
            cell.top = self.canvas.y
            if not cell.lines:
                cell.lines = cell.whole if len(cell.whole) <= most else [*cell.whole[: most - 1], "…"]
                cell.repeated = True
        self._open = cells

    def _start_page(self) -> None:
        canvas = self.canvas
        canvas.place(self.head, 0, canvas.y)
        canvas.y = self._top = canvas.y + self.head.y
        self._rules = [((0, canvas.y), (self.edges[-1], canvas.y))]

    def _end_page(self) -> None:
        canvas = self.canvas
        canvas.y = min(canvas.height, max(canvas.y, self._bottom(self._open.values())))
        self._close(sorted(self._open))
        canvas.strokes([*self._rules, *(((x, self._top), (x, canvas.y)) for x in self.edges)])

    def _close(self, places: list[int]) -> None:
        """Ends cells at the present height, and prints as much of each as fits."""
        y = self.canvas.y
        for place in places:
            self._print(place, self._open.pop(place))
        for _offset, run in groupby(enumerate(places), lambda each: each[1] - each[0]):
            neighbours = [place for _count, place in run]
            self._rules.append(((self.edges[neighbours[0]], y), (self.edges[neighbours[-1] + 1], y)))

    def _print(self, place: int, cell: _Cell) -> None:
        canvas, align = self.canvas, self.columns[place].align
        left, right = self.edges[place : place + 2]
        fitting = max(1, int((canvas.y - cell.top - 2 * _ABOVE + 0.02) / self.pitch))
        shown, cell.lines = cell.lines[:fitting], cell.lines[fitting:]
        colour, bold = MUTED if cell.repeated else INK, False
        if cell.paint:
            canvas.box(left, cell.top, right - left, canvas.y - cell.top, cell.paint.fill)
            colour, bold = cell.paint.ink, cell.paint.bold
        x = {"left": left + PADDING, "centre": (left + right) / 2, "right": right - PADDING}[align]
        canvas.lines(x, cell.top + _ABOVE, shown, self.plan.size, bold=bold, colour=colour, align=align)
