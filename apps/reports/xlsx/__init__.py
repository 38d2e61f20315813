"""Renders a report as a workbook: a sheet for each section, and one for each table, so that it sorts and filters."""

import io
from collections.abc import Callable
from functools import partial

from django.utils.translation import gettext as _

from ..blocks import Block, Chart, Figures, Matrix, Plot, Report, Table, Text
from ..palette import COLOURS
from ..wording import UNKNOWN, named, omission, show_input
from .charts import add_chart
from .plots import add_plot
from .sheets import BOX, HEADER, MUTED, Book, Sheet, number_format, painted

_WIDTHS = {"text": 28, "number": 10, "date": 12, "badge": 10}
_PROGRESS_EVERY = 2000


def render_xlsx(report: Report, progress: Callable[[float], None] = lambda share: None) -> bytes:
    output = io.BytesIO()
    total, done = sum(len(each.rows) for each in report.blocks if isinstance(each, Table)) or 1, 0

    def advance(start: int, rows: int) -> None:
        progress((start + rows) / total)

    with Book(output, report) as book:
        for heading, blocks in report.sections():
            others: list[Block] = [each for each in blocks if not isinstance(each, Table)]
            if heading is None:
                _blocks(_front(book, report), others)
            elif others:
                _blocks(book.sheet(heading.title, heading.note), others)
            for table in (each for each in blocks if isinstance(each, Table)):
                _table(book, table, table.title or (heading or report).title, partial(advance, done))
                done += len(table.rows)
    return output.getvalue()


def _front(book: Book, report: Report) -> Sheet:
    sheet = book.sheet(report.title, report.subtitle, name=_("Summary"))
    facts = [(each.label, show_input(each.value)) for each in report.title_block]
    if report.revision:
        facts.append((_("Revision"), report.revision))
    facts += [(each.role, f"{each.name} {each.signed_on or ''}".strip()) for each in report.approvals]
    for label, value in facts:
        sheet.spread((label, 3, HEADER | {"align": "left"}), (value, 9, BOX))
    sheet.row += 1
    return sheet


def _blocks(sheet: Sheet, blocks: list[Block]) -> None:
    for block in blocks:
        sheet.paragraph(block.title, {"bold": True, "font_size": 12})
        sheet.paragraph(block.note, MUTED)
        match block:
            case Text():
                sheet.paragraph(block.text, {"bg_color": COLOURS[block.tone].wash} if block.tone else {})
            case Figures():
                _figures(sheet, block)
            case Matrix():
                _matrix(sheet, block)
            case Chart():
                add_chart(sheet, block)
            case Plot():
                add_plot(sheet, block)
        sheet.row += 1


def _figures(sheet: Sheet, block: Figures) -> None:
    for figure in block.figures:
        how = figure.derivation
        inputs = "; ".join(f"{each.label} = {show_input(each.value)}" for each in how.inputs)
        sheet.spread(
            (f"{figure.label} ({figure.unit})" if figure.unit else figure.label, 3, HEADER | {"align": "left"}),
            (
                UNKNOWN if figure.value is None else figure.value,
                1,
                BOX | {"bold": True, "align": "right"} | number_format(figure.decimals),
            ),
            ("\n".join(filter(None, (how.formula, inputs, how.source))), 8, BOX | MUTED),
        )


def _matrix(sheet: Sheet, matrix: Matrix) -> None:
    lists = matrix.shows == "references"
    span = 2 if lists else 1
    across = span * len(matrix.column_labels)
    sheet.spread(("", len(matrix.row_titles), HEADER), (matrix.column_title, across, HEADER))
    sheet.spread(
        *((each, 1, HEADER) for each in matrix.row_titles), *((each, span, HEADER) for each in matrix.column_labels)
    )
    for labels, cells in zip(matrix.row_labels, matrix.cells, strict=True):
        drawn = (
            (f"{cell.label}  {named(cell)}".strip(), span, BOX | painted(cell.tone))
            if lists
            else (cell.count or cell.label, span, BOX | painted(cell.tone) | {"align": "center"})
            for cell in cells
        )
        sheet.spread(*((each, 1, HEADER) for each in labels), *drawn)


def _table(book: Book, table: Table, title: str, progress: Callable[[int], None]) -> None:
    widths = [_WIDTHS[each.kind] for each in table.columns]
    sheet = book.sheet(title, f"{table.note} {omission(table)}".strip(), widths=widths)
    top = sheet.row
    sheet.spread(*((each.full_label, 1, HEADER) for each in table.columns))
    styles = [
        BOX
        | {
            "number": number_format(each.decimals),
            "date": {"num_format": "yyyy-mm-dd"},
            "badge": {"align": "center"},
            "text": {},
        }[each.kind]
        for each in table.columns
    ]
    plain = list(map(book.style, styles))
    toned = [
        {value: book.style(style | painted(tone)) for value, tone in column.tones.items()}
        for column, style in zip(table.columns, styles, strict=True)
    ]
    for count, values in enumerate(table.rows):
        if count % _PROGRESS_EVERY == 0:
            progress(count)
        for index, value in enumerate(values):
            sheet.put(index, value, toned[index].get(str(value), plain[index]) if toned[index] else plain[index])
        sheet.row += 1
    sheet.native.autofilter(top, 0, sheet.row - 1, len(widths) - 1)
    sheet.native.freeze_panes(top + 1, 1)
    sheet.native.repeat_rows(top)
    if table.totals:
        sheet.row += 1  # the gap keeps the totals out of a sort
        for index, value in enumerate(table.totals):
            sheet.put(index, value, book.style(styles[index] | {"bold": True}))
