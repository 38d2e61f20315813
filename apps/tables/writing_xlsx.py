"""Writes a table as an xlsx file that is ready to filter, fill in and print."""

import io
import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import xlsxwriter
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from .writing import Column, Formula, Table, Value

_STYLES: dict[str, dict[str, Any]] = {
    "text": {"text_wrap": True},
    "centred": {"align": "center", "text_wrap": True},
    "number": {"align": "right"},
    "date": {"align": "center", "num_format": "yyyy-mm-dd"},
}
_CELL = {"valign": "top", "border": 1, "border_color": "#C9CED8"}
_HEADER = {"bold": True, "bg_color": "#E4E9F2", "align": "center", "text_wrap": True}
#: The title block is frozen with the header, so what does not fit in these rows goes on a sheet of its own.
_FACT_ROWS = 4
_FACTS_ACROSS = 6
_FACT_WIDTH = 34
_LONGEST_FACT = 80
#: Rows below the table that are validated too, for what is added by hand.
_SPARE_ROWS = 500
_FIRST_DATE = date(1900, 3, 1)
_A3, _A4 = 8, 9
#: How many characters stay legible across a page.
_ACROSS_A4, _ACROSS_A3 = 180, 420
_LINE, _TALLEST = 13.5, 409
#: Lines break at words, so they are seldom full.
_WRAPPING = 1.15


class _Sheet(Worksheet):
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Ours use no function that needs a prefix, and searching each for them would take most of the time."""
        return formula

    def _xml_formula_element(self, formula: str, result: Any, attributes: Any = ()) -> None:
        """Marks an empty result as text, as Excel does. Unmarked, it reads as a formula that was never calculated."""
        if result == "" and ("t", "str") not in attributes:
            attributes = [*attributes, ("t", "str")]
        super()._xml_formula_element(formula, result, attributes)

    def _xml_start_tag_unencoded(self, tag: str, attributes: Any = ()) -> None:
        """Our row heights are estimates, so a row must stay free to grow when someone types in it."""
        super()._xml_start_tag_unencoded(tag, [each for each in attributes if each[0] != "customHeight"])

    def text(self, row: int, column: int, text: str, style: Format) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for markup of its own, and write it unescaped.
            self.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
        else:
            self.write_string(row, column, text, style)


def write_xlsx(table: Table, progress: Callable[[float], None] = lambda share: None) -> bytes:
    output = io.BytesIO()
    font = {"font_name": "Malgun Gothic" if get_language() == "ko" else "Calibri", "font_size": 10}
    with xlsxwriter.Workbook(output, {"constant_memory": True, "default_format_properties": font}) as book:
        book.set_properties({"title": re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", table.name)})
        for name, expression in table.names.items():
            book.define_name(name, f"={expression}")
        sheet = book.add_worksheet(sheet_name(table.name), _Sheet)
        for index, column in enumerate(table.columns):
            sheet.set_column(index, index, column.width, None, {"hidden": column.hidden})
        header = _title_block(book, sheet, table)
        sheet.set_row(header, _height([column.label for column in table.columns], table.columns) + _LINE)
        style = book.add_format(_CELL | _HEADER)
        for index, column in enumerate(table.columns):
            sheet.text(header, index, column.label, style)
        last = _rows(book, sheet, table, header, progress)
        for index, column in enumerate(table.columns):
            _rules(book, sheet, column, (header + 1, index, last + _SPARE_ROWS, index))
        sheet.autofilter(header, 0, last, len(table.columns) - 1)
        sheet.freeze_panes(header + 1, 0)
        _print_setup(sheet, table, header)
    return output.getvalue()


def sheet_name(name: str) -> str:
    """The nearest name that Excel allows."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]", " ", name)
    name = name.encode("utf-16-le")[:62].decode("utf-16-le", "ignore").strip("' ")
    return f"{name}_" if name.casefold() == "history" else name or "Sheet1"


def _title_block(book: xlsxwriter.Workbook, sheet: _Sheet, table: Table) -> int:
    """Gives the row that is left for the header."""
    starts, width = [0], 0.0
    for index, column in enumerate(table.columns):
        if width >= _FACT_WIDTH and not column.hidden and len(starts) < _FACTS_ACROSS:
            starts.append(index)
            width = 0
        width += column.width
    sheet.set_row(0, 24)
    sheet.text(0, 0, table.name, book.add_format({"bold": True, "font_size": 14}))
    plain, marked = book.add_format({"font_color": "#3C4557"}), book.add_format({"bold": True, "font_color": "#B42318"})
    facts = [table.marking, *table.facts] if table.marking[1] else table.facts
    row, slot, rest = 1, 0, []
    for place, (label, value) in enumerate(facts):
        text = f"{label}: {value}"
        slots = _width(text) // _FACT_WIDTH + 1
        if slot and slot + slots > len(starts):
            row, slot = row + 1, 0
        if row > _FACT_ROWS or len(value) > 3 * _LONGEST_FACT:
            rest.append((label, value))
            continue
        sheet.text(row, starts[slot], text, marked if table.marking[1] and not place else plain)
        slot += slots
    if rest:
        _more_facts(book, sheet, rest)
    header = min(row, _FACT_ROWS) + 2
    sheet.set_row(header - 1, 6)
    sheet.write_blank(header - 1, 0, None, plain)
    return header


def _more_facts(book: xlsxwriter.Workbook, main: _Sheet, facts: Sequence[tuple[str, str]]) -> None:
    name = _("Title block")
    sheet = book.add_worksheet(f"{name} 2" if name.casefold() == main.name.casefold() else name, _Sheet)
    sheet.set_column(0, 0, 30)
    sheet.set_column(1, 1, _LONGEST_FACT)
    style = book.add_format(_CELL | _STYLES["text"])
    for row, fact in enumerate(facts):
        for column, text in enumerate(fact):
            sheet.text(row, column, text, style)


def _rows(book: xlsxwriter.Workbook, sheet: _Sheet, table: Table, row: int, progress: Callable[[float], None]) -> int:
    """Writes below `row`, and gives the last row written."""
    formats = {name: book.add_format(_CELL | style) for name, style in _STYLES.items()}
    styles = [formats[column.style] for column in table.columns]
    # Excel's own mark for text that looks like a formula keeps it text when someone edits the cell.
    quoted = book.add_format(_CELL | _STYLES["text"] | {"quote_prefix": True})
    value: Value
    for values in table.lines(progress):
        row += 1
        numbers = range(row + 1, row + 21)
        sheet.set_row(row, _height(values, table.columns))
        for index, (value, style) in enumerate(zip(values, styles, strict=True)):
            if value is None or value == "":
                sheet.write_blank(row, index, None, style)
            elif isinstance(value, str):
                sheet.text(row, index, value, quoted if value[0] in "=+-@" else style)
            elif isinstance(value, Formula):
                result = "" if value.value is None else value.value
                sheet.write_formula(row, index, value.text.format(*numbers, top=[row + 1] * len(values)), style, result)
            elif not isinstance(value, date):
                sheet.write_number(row, index, value, style)
            elif value >= _FIRST_DATE:
                sheet.write_datetime(row, index, value, style)
            else:
                sheet.text(row, index, value.isoformat(), style)
    return row


def _width(text: str) -> int:
    """In characters. Korean letters are twice as wide as Latin ones, and three times as long in UTF-8."""
    return len(text) if text.isascii() else (len(text) + len(text.encode())) // 2


def _height(values: Sequence[Value], columns: Sequence[Column]) -> float:
    """In points. Not every program fits a row to its wrapped text on opening."""
    lines = 1
    for value, column in zip(values, columns, strict=True):
        if value and isinstance(value, str) and not column.hidden:
            lines = max(lines, sum(int(_width(line) * _WRAPPING / column.width) + 1 for line in value.split("\n")))
    return min(lines * _LINE + 3, _TALLEST)


def _rules(book: xlsxwriter.Workbook, sheet: _Sheet, column: Column, cells: tuple[int, int, int, int]) -> None:
    if column.between:
        low, high = column.between
        message = _("Type a whole number from %(low)d to %(high)d.") % {"low": low, "high": high}
        bounds = {"criteria": "between", "minimum": low, "maximum": high}
        sheet.data_validation(*cells, {"validate": "integer", **bounds, "error_message": message})
    elif column.options:
        sheet.data_validation(*cells, {"validate": "list", "source": list(column.options)})
    for text, (background, ink) in column.colours.items():
        style = book.add_format({"bg_color": background, "font_color": ink, "bold": True})
        sheet.conditional_format(*cells, {"type": "cell", "criteria": "==", "value": f'"{text}"', "format": style})


def _print_setup(sheet: _Sheet, table: Table, header: int) -> None:
    def literal(text: str) -> str:
        """An ampersand starts a code in a page header, which holds 255 characters."""
        return re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text[:100]).replace("&", "&&")

    sheet.set_landscape()
    width = sum(column.width for column in table.columns if not column.hidden)
    sheet.set_paper(_A3 if width > _ACROSS_A4 else _A4)
    sheet.fit_to_pages(int(width // _ACROSS_A3) + 1, 0)
    sheet.print_across()
    sheet.repeat_rows(header)
    sheet.set_margins(0.4, 0.4, 0.7, 0.7)
    if table.marking[1]:
        sheet.set_header(f"&R{literal(table.marking[1])}", {"scale_with_doc": False})
    sheet.set_footer(f"&L{literal(table.name)}&R&P / &N", {"scale_with_doc": False})
    sheet.hide_gridlines(2)
