"""A workbook that is written from top to bottom in little memory, and in which text always stays text."""

import io
import re
from collections.abc import Sequence
from datetime import date
from math import ceil, isfinite
from tempfile import TemporaryDirectory
from typing import Any, Self
from unicodedata import east_asian_width

from xlsxwriter import Workbook

from ..blocks import Report, Value
from ..palette import COLOURS, Tone

Style = dict[str, Any]

BOX: Style = {"border": 1, "border_color": "#c9ced8", "text_wrap": True, "valign": "top"}
HEADER: Style = BOX | {"bold": True, "bg_color": "#eceef3", "align": "center"}
MUTED: Style = {"font_color": "#5b6577"}

_GRID = [11] * 12
_LINE_HEIGHT, _TALLEST = 15, 409
_LONGEST_NAME = 31


def number_format(decimals: int) -> Style:
    return {"num_format": f"#,##0.{'0' * decimals}".rstrip(".")}


def painted(tone: Tone | None) -> Style:
    return {"bg_color": COLOURS[tone].fill, "font_color": COLOURS[tone].ink} if tone else {}


def one_line(text: str) -> str:
    """For names, headers and charts, where XlsxWriter does not escape what XML forbids."""
    return re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text)


class Book:
    def __init__(self, output: io.BytesIO, report: Report) -> None:
        self._scratch = TemporaryDirectory(ignore_cleanup_errors=True)
        self.native = Workbook(output, {"constant_memory": True, "tmpdir": self._scratch.name})
        self.native.set_properties({"title": one_line(report.title)})
        self._report = report
        self._styles: dict[frozenset[tuple[str, Any]], Any] = {}
        self._names = {"history"}  # Excel keeps this one for itself

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        with self._scratch:
            self.native.close()

    def style(self, style: Style) -> Any:
        key = frozenset(style.items())
        if key not in self._styles:
            self._styles[key] = self.native.add_format({"font_size": 10} | style)
        return self._styles[key]

    def sheet(self, title: str, note: str, *, name: str = "", widths: Sequence[int] = _GRID) -> "Sheet":
        native = self.native.add_worksheet(self._free_name(name or title))
        native.hide_gridlines(2)
        native.set_paper(9)  # A4
        native.fit_to_pages(1, 0)
        if sum(widths) > sum(_GRID):
            native.set_landscape()
        marking, footer = (
            one_line(each)[:100].replace("&", "&&") for each in (self._report.marking, self._report.title)
        )
        native.set_header(f"&R {marking}")
        native.set_footer(f"&L {footer}&R&P / &N")
        for index, width in enumerate(widths):
            native.set_column(index, index, width)
        sheet = Sheet(self, native, widths)
        sheet.paragraph(self._report.marking, {"bold": True, "font_color": COLOURS["bad"].fill})
        sheet.paragraph(title, {"bold": True, "font_size": 14})
        sheet.paragraph(note, MUTED)
        sheet.row += 1
        return sheet

    def _free_name(self, title: str) -> str:
        name = first = re.sub(r"[\[\]:*?/\\']", " ", one_line(title))[:_LONGEST_NAME].strip() or "_"
        number = 1
        while name.lower() in self._names:
            number += 1
            name = f"{first[: _LONGEST_NAME - 4]} {number}"
        self._names.add(name.lower())
        return name


class Sheet:
    def __init__(self, book: Book, native: Any, widths: Sequence[int]) -> None:
        self.book = book
        self.native = native
        self.widths = widths
        #: The row being written. Those above it are gone from memory.
        self.row = 0

    def put(self, column: int, value: Value, style: Any) -> None:
        if isinstance(value, str) and value:
            if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would take this for its own XML
                self.native.write_rich_string(self.row, column, value[0], self.book.style({}), value[1:], style)
            else:
                self.native.write_string(self.row, column, value, style)
        elif isinstance(value, int | float) and isfinite(value):
            self.native.write_number(self.row, column, value, style)
        elif isinstance(value, date) and value.year < 1900:  # before Excel's calendar
            self.native.write_string(self.row, column, value.isoformat(), style)
        elif isinstance(value, date):
            self.native.write_datetime(self.row, column, value, style)
        else:
            self.native.write_blank(self.row, column, None, style)

    def paragraph(self, text: str, style: Style) -> None:
        if text:
            self.spread((text, len(self.widths), {"text_wrap": True, "valign": "top"} | style))

    def spread(self, *cells: tuple[Value, int, Style]) -> None:
        """Writes a row of (value, columns spanned, style). Excel does not fit a row to merged cells, so we do."""
        column, height = 0, 0.0
        for value, span, style in cells:
            if span > 1:
                self.native.merge_range(self.row, column, self.row, column + span - 1, "", self.book.style(style))
            self.put(column, value, self.book.style(style))
            size = style.get("font_size", 10) / 10
            room = (sum(self.widths[column : column + span]) or _GRID[0]) / size
            height = max(height, size * _LINE_HEIGHT * (_lines(value, room) if isinstance(value, str) else 1))
            column += span
        self.native.set_row(self.row, min(height + 2, _TALLEST))
        self.row += 1


def _lines(text: str, room: float) -> int:
    widths = (sum(2 if east_asian_width(each) in "WF" else 1 for each in line) for line in text.split("\n"))
    return sum(ceil(width / room) or 1 for width in widths)
