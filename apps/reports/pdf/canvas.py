"""Somewhere to draw. Lengths are points from the top left; the marks are what paint.typ paints."""

from collections.abc import Sequence
from math import inf
from typing import Any, Literal

from .text import PITCH, Typesetter

Align = Literal["left", "centre", "right"]
Point = tuple[float, float]

INK, MUTED, RULE, SHADE = "#1b2230", "#566074", "#aab2c0", "#eceef3"
_SHARE_BEFORE = {"left": 0, "centre": 0.5, "right": 1}


class Canvas:
    """A strip of any length, filled from the top: `y` is how far. `Document` is one that breaks into pages."""

    #: The height of a page.
    height = inf

    def __init__(self, setter: Typesetter, width: float) -> None:
        self.setter, self.width = setter, width
        self.y = 0.0
        self.marks: list[Sequence[Any]] = []

    def panel(self, width: float | None = None) -> "Canvas":
        """An empty strip, to be drawn on and then placed whole."""
        return Canvas(self.setter, width or self.width)

    def new_page(self) -> None:
        """Never needed here, where the page has no end."""

    def need(self, height: float) -> None:
        """Moves on to a new page unless there is this much room."""
        if self.y and self.y + height > self.height:
            self.new_page()

    def place(self, panel: "Canvas", x: float, y: float, *, turned: bool = False) -> None:
        """A turned panel reads upwards from (x, y)."""
        self.marks.append(("group", x, y, turned, panel.marks))

    def box(self, x: float, y: float, width: float, height: float, fill: str) -> None:
        self.marks.append(("box", x, y, width, height, fill))

    def dot(self, x: float, y: float, radius: float, fill: str) -> None:
        self.marks.append(("dot", x - radius, y - radius, radius, fill))

    def polygon(self, corners: Sequence[Point], fill: str) -> None:
        self.marks.append(("polygon", 0, 0, corners, fill))

    def strokes(self, segments: Sequence[tuple[Point, Point]], colour: str = RULE, thickness: float = 0.4) -> None:
        if segments:
            self.marks.append(("strokes", 0, 0, segments, colour, thickness))

    def lines(
        self,
        x: float,
        y: float,
        lines: Sequence[str],
        size: float,
        *,
        bold: bool = False,
        colour: str = INK,
        align: Align = "left",
    ) -> None:
        """Lines from the typesetter. `x` is their left, centre or right."""
        if align == "left":
            if any(lines):
                self.marks.append(("text", x, y, "\n".join(lines), size, bold, colour))
            return
        for index, line in enumerate(lines):
            left = x - _SHARE_BEFORE[align] * self.setter.measure(line, size, bold)
            self.lines(left, y + index * size * PITCH, [line], size, bold=bold, colour=colour)

    def label(self, x: float, y: float, text: str, size: float, width: float, **style: Any) -> None:
        """One line, cut to `width`."""
        self.lines(x, y, [self.setter.clip(text, width, size, style.get("bold", False))], size, **style)

    def paragraph(self, text: str, size: float, *, bold: bool = False, colour: str = INK, after: float = 2) -> None:
        if not text:
            return
        for line in self.setter.wrap(text, self.width, size, bold):
            self.need(size * PITCH)
            self.lines(0, self.y, [line], size, bold=bold, colour=colour)
            self.y += size * PITCH
        self.y += after
