"""What stands above the lines of an xlsx table: its title block and its header."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import Any

from xlsxwriter import Workbook

from .writing import Column, Fact, Table
from .writing_pages import LINE, text_height, text_width

Style = dict[str, Any]

CELL: Style = {"valign": "top", "border": 1, "border_color": "#9AA3B2", "text_wrap": True}
HEADER = CELL | {"bold": True, "bg_color": "#E4E9F2", "align": "center", "valign": "vcenter"}
TITLE: Style = {"bold": True, "font_size": 14, "valign": "vcenter"}
_GROUPS = [HEADER | {"bg_color": colour, "font_color": "#FFFFFF"} for colour in ("#2F4468", "#55698C")]
_BOX = CELL | {"valign": "vcenter"}
_BOX_LABEL = _BOX | {"bold": True, "bg_color": "#F1F4F9"}
_MARKING: Style = {"bold": True, "font_color": "#B42318", "valign": "vcenter"}
#: The title block is frozen with the header, so what does not fit in these rows goes on a sheet of its own.
_FACT_ROWS, _BOX_ROWS = 4, 8
_FACTS_ACROSS = 6
#: In characters.
_FACT_WIDTH, _BOX_WIDTH, _LABEL_WIDTH, _LONGEST_LABEL, _LONGEST_FACT = 34, 64, 16, 40, 240
#: A form's last facts say which revision it is and how it is rated, so they never give way.
_ESSENTIAL = 7
#: In points.
_TITLE_HEIGHT, _SIGNATURE_HEIGHT, _BOLD_LETTER, _GAP = 24, 26, 6.6, 6


class Sheet:
    """A sheet that is written from the top down, and whose texts never become anything else."""

    def __init__(self, book: Workbook, name: str) -> None:
        self.book, self.cells = book, book.add_worksheet(name)
        self.heights: list[float] = []

    def add_row(self, height: float) -> int:
        self.cells.set_row(len(self.heights), height)
        self.heights.append(height)
        return len(self.heights) - 1

    def text(self, row: int, column: int, text: str, style: Style, across: int = 1, down: int = 1) -> None:
        made = self.book.add_format(style | ({"quote_prefix": True} if text.startswith(tuple("=+-@")) else {}))
        if across > 1 or down > 1:
            self.cells.merge_range(row, column, row + down - 1, column + across - 1, "", made)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for markup of its own, and write it unescaped.
            self.cells.write_rich_string(row, column, text[:1], text[1:2], text[2:], made)
        elif text:
            self.cells.write_string(row, column, text, made)
        else:
            self.cells.write_blank(row, column, None, made)


def write_title_block(sheet: Sheet, table: Table) -> list[Fact]:
    """Gives the facts that found no room."""
    rest = _boxes(sheet, table) if table.heading else _plain_facts(sheet, table)
    sheet.add_row(_GAP)
    return rest


def _plain_facts(sheet: Sheet, table: Table) -> list[Fact]:
    starts, width = [0], 0.0
    for index, column in enumerate(table.columns):
        if width >= _FACT_WIDTH and not column.hidden and len(starts) < _FACTS_ACROSS:
            starts.append(index)
            width = 0
        width += column.width
    row = sheet.add_row(_TITLE_HEIGHT)
    sheet.text(row, 0, table.name, TITLE)
    slot, rest = len(starts), []
    for place, (label, value) in enumerate([table.marking, *table.facts] if table.marking[1] else table.facts):
        text = f"{label}: {value}"
        slots = text_width(text) // _FACT_WIDTH + 1
        full = slot + slots > len(starts)
        if (full and row == _FACT_ROWS) or len(value) > _LONGEST_FACT:
            rest.append((label, value))
            continue
        if full:
            row, slot = sheet.add_row(LINE + 1.5), 0
        sheet.text(row, starts[slot], text, _MARKING if table.marking[1] and not place else {"font_color": "#3C4557"})
        slot += slots
    return rest


def _boxes(sheet: Sheet, table: Table) -> list[Fact]:
    edges = [0, *accumulate(column.width for column in table.columns if not column.hidden)]
    across = max(int(edges[-1] // _BOX_WIDTH), 2)
    starts = _starts(edges, across)
    row = sheet.add_row(_TITLE_HEIGHT)
    middle = starts[(across + 1) // 2]
    sheet.text(row, 0, table.heading, TITLE, middle)
    if table.marking[1]:
        sheet.text(row, middle, ": ".join(table.marking), _MARKING | {"align": "right"}, starts[-1] - middle)
    facts = [fact for fact in table.facts if len(fact[1]) <= _LONGEST_FACT]
    del facts[max(_BOX_ROWS * across - _ESSENTIAL, 0) : -_ESSENTIAL]
    for boxes, least in ((facts, 0), (table.signatures, _SIGNATURE_HEIGHT)):
        starts = _starts(edges, min(across, len(boxes) or 1))
        for first in range(0, len(boxes), across):
            _box_row(sheet, boxes[first : first + across], starts, edges, least)
    return [fact for fact in table.facts if fact not in facts]


def _starts(edges: list[float], count: int) -> list[int]:
    """The columns that divide the width into equal parts, and the end."""
    ideal = [edges[-1] * part / count for part in range(count + 1)]
    return [min(range(len(edges)), key=[abs(edge - position) for edge in edges].__getitem__) for position in ideal]


def _box_row(sheet: Sheet, boxes: Sequence[Fact], starts: list[int], edges: list[float], least: float) -> None:
    """The last box takes the rest of the row."""
    cells: list[tuple[int, int, str, Style]] = []
    for (label, value), start, end in zip(boxes, starts, [*starts[1 : len(boxes)], starts[-1]], strict=False):
        middle = bisect_left(edges, edges[start] + _LABEL_WIDTH)
        # In a cell of its own, a value with a colon would read back as another label.
        if middle >= end or len(label) > _LONGEST_LABEL or ":" in value or "：" in value:
            cells.append((start, end, f"{label}: {value}", _BOX))
        else:
            cells += [(start, middle, f"{label}:", _BOX_LABEL), (middle, end, value, _BOX)]
    row = sheet.add_row(max(least, *(text_height(text, edges[end] - edges[start]) for start, end, text, _ in cells)))
    for start, end, text, style in cells:
        sheet.text(row, start, text, style | {"num_format": "@"}, end - start)


def _upright(label: str) -> float:
    """The height at which it takes two lines."""
    cuts = [place for place, sign in enumerate(label) if sign == " "]
    return _BOLD_LETTER * min((max(cut, len(label) - cut) for cut in cuts), default=len(label))


def write_header(sheet: Sheet, columns: Sequence[Column]) -> range:
    """Gives its rows. With groups, a Latin label that is too wide for its column is turned upright."""
    grouped = any(column.group for column in columns)
    upright = [
        grouped and each.label.isascii() and max(map(len, each.label.split()), default=0) > each.width < 9
        for each in columns
    ]
    heights = (
        _upright(column.label) if turned else text_height(column.label, column.width * 0.92) + (0 if grouped else LINE)
        for column, turned in zip(columns, upright, strict=True)
        if not column.hidden
    )
    top = len(sheet.heights)
    if grouped:
        sheet.add_row(LINE + 5)
    bottom = sheet.add_row(max(heights))
    index = shade = 0
    for group, members in groupby(columns, lambda column: column.group):
        under = list(members)
        if group:
            sheet.text(top, index, group, _GROUPS[shade % 2], len(under))
            shade += 1
        for column in under:
            row = bottom if group else top
            style = HEADER | {"rotation": 90} if upright[index] else HEADER
            sheet.text(row, index, column.label, style, down=bottom - row + 1)
            index += 1
    return range(top, bottom + 1)
