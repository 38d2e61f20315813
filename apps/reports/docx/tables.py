"""Tables. Their cells and the widths of their columns are those of the PDF."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from ..blocks import Approval, Figure, Matrix, Report
from ..palette import COLOURS
from ..pdf.canvas import SHADE
from ..pdf.columns import PADDING, GridColumn, GridRow, Paint, Plan, demands, plans
from ..pdf.tables import fact_grid, matrix_grid, part_note
from ..pdf.text import Typesetter
from ..wording import show
from .markup import TABLE_END, cell, paragraph, row, run, table_start
from .styles import SIZES, cell_style

#: Widths are measured in Pretendard. Malgun Gothic, and what stands in for it, are up to this much wider.
_WIDER = 1.16
_GROUP_FILL, _MIDDLE = "#d9dee8", '<w:vAlign w:val="center"/>'
_PLAIN = Paint("", "")
#: A table with no more rows stays on one page. A cell with more characters may go on over the next.
_SHORT_TABLE, _LONG_CELL = 10, 400
_CARD_WIDTH, _SIGNATURE_WIDTH = 125, 130
#: Word refuses a table with more.
_MOST_COLUMNS = 63


class Tables:
    """For one document. `advance` is called for each row that is written."""

    def __init__(self, width: float, advance: Callable[[], None]) -> None:
        self.width, self._advance, self._setter = width, advance, Typesetter()

    def fitted(self, columns: Sequence[GridColumn], rows: Sequence[GridRow]) -> Iterator[str]:
        if not columns:
            return
        asked = dict(enumerate(demands(self._setter, columns, rows)))
        planned = plans(asked, self.width, [size * _WIDER for size in SIZES])
        for number, plan in enumerate(planned, 1):
            if len(planned) > 1:
                yield paragraph(run(part_note(number, len(planned)), bold=True), "Note", keep=True)
            yield from self._grid(columns, rows, plan._replace(size=round(plan.size / _WIDER, 1)))

    def matrix(self, matrix: Matrix) -> Iterator[str]:
        """Its cells are of one width, where they fit."""
        (columns, rows), size = matrix_grid(matrix), SIZES[1]
        titles = demands(self._setter, columns, rows)[: len(matrix.row_titles)]
        widths = [max(each.most, each.label, 3) * size * _WIDER + 4 * PADDING for each in titles]
        each_width = (self.width - sum(widths)) / max(1, len(matrix.column_labels))
        if each_width < 3 * size or len(columns) > _MOST_COLUMNS:
            return self.fitted(columns, rows)
        widths += [each_width] * len(matrix.column_labels)
        return self._grid(columns, rows, Plan(range(len(columns)), widths, size))

    def title_block(self, report: Report) -> Iterator[str]:
        widths, rows = fact_grid(report, self.width)
        if rows:
            yield from self._grid([GridColumn()] * len(widths), rows, Plan(range(len(widths)), widths, SIZES[0]))
        across = int(self.width // _SIGNATURE_WIDTH)
        for start in range(0, len(report.approvals), across):
            yield from self._approvals(report.approvals[start : start + across], self.width / across)

    def _approvals(self, approvals: Sequence[Approval], width: float) -> Iterator[str]:
        columns = [GridColumn(each.role, align="centre") for each in approvals]
        cells = [f"{each.name}\n{each.signed_on or ''}" if each.name else "\n\n" for each in approvals]
        return self._grid(columns, [GridRow(cells)], Plan(range(len(columns)), [width] * len(columns), SIZES[0]))

    def cards(self, figures: Sequence[Figure]) -> Iterator[str]:
        across = min(len(figures), int(self.width // _CARD_WIDTH))
        width = self.width / across
        yield table_start([width] * across, "KeyFigures")
        for start in range(0, len(figures), across):
            cards = [_card(figure, width) for figure in figures[start : start + across]]
            yield row(cards + [cell(paragraph("", "KeyLabel"), width)] * (across - len(cards)))
        yield TABLE_END

    def _grid(self, columns: Sequence[GridColumn], rows: Sequence[GridRow], plan: Plan) -> Iterator[str]:
        style = cell_style(plan.size)
        yield table_start(plan.widths, "TableGrid")
        yield from _header([columns[index] for index in plan.indexes], plan.widths, style, keep=bool(rows))
        for number, line in enumerate(rows, 1):
            self._advance()
            below = rows[number].joined if number < len(rows) else ()
            whole = all(len(text) <= _LONG_CELL for text in line.cells)
            # The last row, which may be the totals, never stands alone on a page.
            keep = whole and (number < len(rows) <= _SHORT_TABLE or number == len(rows) - 1)
            cells = []
            for index, width in zip(plan.indexes, plan.widths, strict=True):
                paint = line.paints.get(index, _PLAIN)
                merge = "continue" if index in line.joined else "restart" if index in below else ""
                words = "" if merge == "continue" else run(line.cells[index], bold=paint.bold, colour=paint.ink)
                text = paragraph(words, style, align=columns[index].align, keep=keep)
                cells.append(cell(text, width, merge=merge, fill=paint.fill))
            yield row(cells, whole=whole)
        yield TABLE_END


def _header(columns: Sequence[GridColumn], widths: Sequence[float], style: str, *, keep: bool) -> Iterator[str]:
    """Rows that Word repeats on every page. A column with no group takes the room of one."""

    def head(text: str, width: float, fill: str = SHADE, span: int = 1, merge: str = "") -> str:
        words = paragraph(run(text, bold=True), style, align="centre", keep=keep)
        return cell(words, width, span=span, merge=merge, fill=fill, look=_MIDDLE)

    sized = list(zip(columns, widths, strict=True))
    if grouped := any(column.groups for column in columns):
        cells = []
        for groups, found in groupby(sized, lambda each: each[0].groups):
            members = list(found)
            if groups:
                cells.append(head(groups[0], sum(width for _column, width in members), _GROUP_FILL, len(members)))
            else:
                cells += [head(column.label, width, merge="restart") for column, width in members]
        yield row(cells, header=True)
    if any(column.label for column in columns):
        labels = (
            head("", width, merge="continue") if grouped and not column.groups else head(column.label, width)
            for column, width in sized
        )
        yield row(labels, header=True)


def _card(figure: Figure, width: float) -> str:
    unit = "" if figure.value is None else figure.unit
    lines = [
        paragraph(run(figure.label), "KeyLabel"),
        paragraph(run(f"{show(figure.value, figure.decimals)} {unit}".strip()), "KeyFigure"),
        paragraph(run(figure.note), "KeyLabel") if figure.note else "",
    ]
    return cell("".join(lines), width, fill=COLOURS[figure.tone].wash if figure.tone else SHADE)
