"""Writes a table as an xlsx file that is ready to filter, fill in and print."""

import io
import re
from collections.abc import Callable, Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import get_language, pgettext
from django.utils.translation import gettext as _
from xlsxwriter import Workbook

from .writing import Column, Fact, Formula, Table, Value
from .writing_head import CELL, HEADER, TITLE, Sheet, Style, write_header, write_title_block
from .writing_pages import LINE, Pages, paginate, text_height
from .writing_rows import Body, fill_in

_STYLES: dict[str, Style] = {
    "text": CELL,
    "centred": CELL | {"align": "center"},
    "number": CELL | {"align": "right", "text_wrap": False},
    "date": CELL | {"align": "center", "num_format": "yyyy-mm-dd", "text_wrap": False, "shrink": True},
}
#: Rows below the table that are validated too, for what is added by hand.
_SPARE_ROWS = 500
#: Excel holds 1,048,576 rows, and 1,023 page breaks.
_MOST_LINES, _MOST_BREAKS = 1_048_000, 1023
_A3, _A4 = 8, 9
#: The room inside the margins of a landscape page, in points.
_ROOM = {_A3: (1133, 741), _A4: (784, 494)}
#: How many characters stay legible across a page. A form is read across, so it is shrunk further before it is split.
_ACROSS_A4, _ACROSS_A3, _FORM_ACROSS_A3 = 180, 420, 560
#: A character's width in points, at the least: a wider one shrinks the page more, so that more lines fit.
_CHARACTER = 5.0
_COLUMN_PADDING = 0.6
_CONTROL = re.compile(r"[\x00-\x1f\ufffe\uffff]")


def write_xlsx(table: Table, progress: Callable[[float], None] = lambda share: None) -> bytes:
    lines = list(table.lines(lambda share: progress(0.3 * share)))
    if len(lines) > _MOST_LINES:
        raise ValidationError(_("The table has more rows than an xlsx sheet holds. Export it as csv."))
    shell = io.BytesIO()
    font = {"font_name": "Malgun Gothic" if get_language() == "ko" else "Calibri", "font_size": 10}
    with Workbook(shell, {"in_memory": True, "default_format_properties": font}) as book:
        book.set_properties({"title": _CONTROL.sub(" ", table.name)})
        for name, text in table.properties.items():
            book.set_custom_property(name, text, "text")
        for name, expression in table.names.items():
            book.define_name(name, f"={expression}")
        sheet = Sheet(book, sheet_name(table.name))
        for index, column in enumerate(table.columns):
            sheet.cells.set_column(index, index, column.width, None, {"hidden": column.hidden})
        rest = write_title_block(sheet, table)
        header = write_header(sheet, table.columns)
        pages = _paginate(sheet, table, header, lines)
        _around_lines(sheet, table, header.stop, len(lines))
        if table.annexes:
            _annexes(_further_sheet(sheet, pgettext("form", "Rating criteria")), table)
        if rest:
            _more_facts(_further_sheet(sheet, _("Title block")), table, rest)
    return fill_in(shell.getvalue(), Body(lines, pages, header.stop + 1), lambda share: progress(0.4 + 0.6 * share))


def sheet_name(name: str) -> str:
    """The nearest name that Excel allows."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]", " ", name)
    name = name.encode("utf-16-le")[:62].decode("utf-16-le", "ignore").strip("' ")
    return f"{name}_" if name.casefold() == "history" else name or "Sheet1"


def _further_sheet(main: Sheet, name: str) -> Sheet:
    return Sheet(main.book, f"{name} 2" if name.casefold() == main.cells.name.casefold() else name)


def _paginate(sheet: Sheet, table: Table, header: range, lines: Sequence[Sequence[Value]]) -> Pages:
    width = sum(column.width for column in table.columns if not column.hidden)
    paper = _A3 if width > _ACROSS_A4 else _A4
    across = int(width // (_FORM_ACROSS_A3 if table.heading else _ACROSS_A3)) + 1
    wide, tall = _ROOM[paper]
    room = tall * max((width + _COLUMN_PADDING * len(table.columns)) * _CHARACTER / across / wide, 1)
    pages = paginate(
        lines, table.columns, table.merged, room - sum(sheet.heights), room - sum(sheet.heights[header.start :])
    )
    _print_setup(sheet, table, paper, across)
    sheet.cells.set_landscape()
    sheet.cells.print_across()
    sheet.cells.repeat_rows(header.start, header.stop - 1)
    sheet.cells.set_h_pagebreaks([header.stop + line for line in pages.breaks[:_MOST_BREAKS]])
    return pages


def _around_lines(sheet: Sheet, table: Table, first: int, count: int) -> None:
    """The styles, rules and totals of the lines that start in row `first`."""
    samples = [*(_STYLES[column.style] for column in table.columns), CELL | {"quote_prefix": True}]
    for index, style in enumerate(samples):
        sheet.text(first, index, "", style)
    end = first + count
    for index, column in enumerate(table.columns):
        _rules(sheet, column, (first, index, end - 1 + (0 if table.totals else _SPARE_ROWS), index))
    sheet.cells.freeze_panes(first, 0)
    if not table.heading:  # merged cells cannot be sorted
        sheet.cells.autofilter(first - 1, 0, end - 1, len(table.columns) - 1)
    total = sheet.book.add_format(HEADER)
    for row, (label, *values) in enumerate(table.totals if count else (), end):
        span = next((index for index, value in enumerate(values, 1) if value is not None), 1)
        sheet.text(row, 0, str(label), HEADER | {"align": "right"}, span)
        for index, value in enumerate(values[span - 1 :], span):
            if isinstance(value, Formula):
                result = "" if value.value is None else value.value
                sheet.cells.write_formula(row, index, value.text.format(first=first + 1, last=end), total, result)
            else:
                sheet.cells.write(row, index, value, total)


def _rules(sheet: Sheet, column: Column, cells: tuple[int, int, int, int]) -> None:
    if column.between:
        low, high = column.between
        message = _("Type a whole number from %(low)d to %(high)d.") % {"low": low, "high": high}
        bounds = {"criteria": "between", "minimum": low, "maximum": high}
        sheet.cells.data_validation(*cells, {"validate": "integer", **bounds, "error_message": message})
    elif column.options:
        sheet.cells.data_validation(*cells, {"validate": "list", "source": list(column.options)})
    for text, (background, ink) in column.colours.items():
        style = sheet.book.add_format({"bg_color": background, "font_color": ink, "bold": True})
        rule = {"type": "cell", "criteria": "==", "value": f'"{text}"', "format": style}
        sheet.cells.conditional_format(*cells, rule)


def _annexes(sheet: Sheet, table: Table) -> None:
    """One below the other, in the column widths of the first."""
    widths = [column.width for column in table.annexes[0].columns]
    for index, width in enumerate(widths):
        sheet.cells.set_column(index, index, width)
    for annex in table.annexes:
        sheet.text(sheet.add_row(30), 0, annex.name, TITLE | {"font_size": 12})
        first = write_header(sheet, annex.columns).stop
        for values in annex.rows:
            row = sheet.add_row(max(map(text_height, map(str, values), widths)))
            for index, (value, column) in enumerate(zip(values, annex.columns, strict=True)):
                if isinstance(value, int):
                    sheet.cells.write_number(row, index, value, sheet.book.add_format(_STYLES[column.style]))
                else:
                    sheet.text(row, index, str(value or ""), _STYLES[column.style])
        for index, column in enumerate(annex.columns):
            _rules(sheet, column, (first, index, len(sheet.heights) - 1, index))
        sheet.add_row(LINE)
    _print_setup(sheet, table, _A4, 1)
    sheet.cells.fit_to_pages(1, 1)


def _more_facts(sheet: Sheet, table: Table, facts: Sequence[Fact]) -> None:
    widths = (30, 80)
    for index, width in enumerate(widths):
        sheet.cells.set_column(index, index, width)
    for fact in facts:
        row = sheet.add_row(max(map(text_height, fact, widths)))
        for index, text in enumerate(fact):
            sheet.text(row, index, text, CELL)
    _print_setup(sheet, table, _A4, 1)


def _print_setup(sheet: Sheet, table: Table, paper: int, across: int) -> None:
    def literal(text: str) -> str:
        """An ampersand starts a code in a page header, which holds 255 characters."""
        return re.sub(r"(?<!&)((&&)*)&$", r"\1", _CONTROL.sub(" ", text).replace("&", "&&")[:110])

    marking, options = literal(table.marking[1]), {"scale_with_doc": False}
    sheet.cells.set_paper(paper)
    sheet.cells.fit_to_pages(across, 0)
    sheet.cells.set_margins(0.4, 0.4, 0.7, 0.7)
    if marking:
        sheet.cells.set_header(f"&C&B{marking}", options)
    sheet.cells.set_footer(f"&L{literal(table.name)}{marking and f'&C&B{marking}'}&R&P / &N", options)
    sheet.cells.hide_gridlines(2)
