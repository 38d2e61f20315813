"""Tables, matrices, the title block and the approvals, each as a grid."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from ..blocks import Approval, Cell, Fact, Figure, Matrix, Report, Table, Value
from ..palette import COLOURS, Tone
from ..wording import named, omission, show, show_input
from .canvas import INK, MUTED, SHADE, Align, Canvas
from .columns import GridColumn, GridRow, Paint, Plan, demands, plans
from .grid import Grid

_SIZES = (8, 7.5, 7, 6.5)
_ALIGNS: dict[str, Align] = {"text": "left", "number": "right", "date": "centre", "badge": "centre"}
_LABEL = Paint(SHADE, INK, bold=True)
#: The width of a label with its value in the title block, and of a place to sign.
_FACT_WIDTH, _LABEL_WIDTH, _SIGNATURE_WIDTH = 260, 96, 130


def paint_of(tone: Tone) -> Paint:
    return Paint(COLOURS[tone].fill, COLOURS[tone].ink, bold=True)


def part_note(number: int, count: int) -> str:
    note = _("The columns are printed in %(count)d parts. This is part %(number)d.")
    return note % {"number": number, "count": count}


def draw_plans(canvas: Canvas, columns: Sequence[GridColumn], rows: Sequence[GridRow], planned: list[Plan]) -> None:
    for number, plan in enumerate(planned, 1):
        if len(planned) > 1:
            canvas.y += 8 * (number > 1)
            canvas.need(140)
            canvas.paragraph(part_note(number, len(planned)), 8, bold=True)
        Grid(canvas, columns, plan).draw(rows)


def draw_fitted(canvas: Canvas, columns: Sequence[GridColumn], rows: Sequence[GridRow]) -> None:
    asked = dict(enumerate(demands(canvas.setter, columns, rows)))
    draw_plans(canvas, columns, rows, plans(asked, canvas.width, _SIZES))


def table_grid(table: Table) -> tuple[list[GridColumn], list[GridRow]]:
    columns = [GridColumn(each.label, [each.group] * bool(each.group), _ALIGNS[each.kind]) for each in table.columns]
    toned = [(index, each.tones) for index, each in enumerate(table.columns) if each.tones]

    def texts(values: Sequence[Value]) -> list[str]:
        return [show(value, column.decimals) for column, value in zip(table.columns, values, strict=True)]

    rows = [
        GridRow(cells, paints={index: paint_of(tones[cells[index]]) for index, tones in toned if cells[index] in tones})
        for cells in map(texts, table.rows)
    ]
    if table.totals:
        rows.append(GridRow(texts(table.totals), paints=dict.fromkeys(range(len(columns)), _LABEL)))
    return columns, rows


def draw_table(canvas: Canvas, table: Table) -> None:
    draw_fitted(canvas, *table_grid(table))
    canvas.y += 3
    canvas.paragraph(omission(table), 8, colour=MUTED)


def derivation_grid(figures: Sequence[Figure]) -> tuple[list[GridColumn], list[GridRow]]:
    """How each figure came about, since paper cannot unfold that."""
    rows = []
    for figure in figures:
        how = figure.derivation
        inputs = "; ".join(f"{fact.label}: {show_input(fact.value)}" for fact in how.inputs)
        rows.append([figure.label, how.formula, inputs, how.source])
    labels = (
        pgettext("pdf", "Figure"),
        pgettext("pdf", "Formula"),
        pgettext("pdf", "Inputs"),
        pgettext("pdf", "Basis"),
    )
    kept = [index for index in range(len(labels)) if index == 0 or any(row[index] for row in rows)]
    return [GridColumn(labels[index]) for index in kept], [GridRow([row[index] for index in kept]) for row in rows]


def matrix_grid(matrix: Matrix) -> tuple[list[GridColumn], list[GridRow]]:
    columns = [GridColumn(title, align="centre") for title in matrix.row_titles]
    titles = len(columns)
    columns += [GridColumn(label, [matrix.column_title], "centre") for label in matrix.column_labels]
    rows: list[GridRow] = []
    for labels, cells in zip(matrix.row_labels, matrix.cells, strict=True):
        paints = dict.fromkeys(range(titles), _LABEL)
        paints |= {index: _shade(matrix, cell.tone, cell) for index, cell in enumerate(cells, titles) if cell.tone}
        joined = [0] if rows and rows[-1].cells[0] == labels[0] else []
        rows.append(GridRow([*labels, *(_content(matrix, cell) for cell in cells)], joined, paints))
    return columns, rows


def draw_matrix(canvas: Canvas, matrix: Matrix) -> None:
    (columns, rows), titles = matrix_grid(matrix), len(matrix.row_titles)
    asked = demands(canvas.setter, columns, rows)
    widths = [max(each.most, each.label, 3) * _SIZES[0] + 8 for each in asked[:titles]]
    each_width = (canvas.width - sum(widths)) / max(1, len(matrix.column_labels))
    if each_width < 3 * _SIZES[0]:
        draw_fitted(canvas, columns, rows)
        return
    widths += [each_width] * len(matrix.column_labels)
    Grid(canvas, columns, Plan(range(len(columns)), widths, _SIZES[0])).draw(rows)


def _content(matrix: Matrix, cell: Cell) -> str:
    if matrix.shows == "count":
        return show(cell.count) if cell.count else cell.label
    return ": ".join(filter(None, (cell.label, named(cell))))


def _shade(matrix: Matrix, tone: Tone, cell: Cell) -> Paint:
    """Where cells name what they hold, the empty ones are pale."""
    return paint_of(tone) if matrix.shows == "count" or cell.count else Paint(COLOURS[tone].wash, MUTED)


def fact_grid(heading: Report, width: float) -> tuple[list[float], list[GridRow]]:
    """The widths and rows of the title block."""
    facts = [Fact(_("Revision"), heading.revision)] * bool(heading.revision) + list(heading.title_block)
    across = int(width // _FACT_WIDTH)
    rows = []
    for start in range(0, len(facts), across):
        cells = [text for fact in facts[start : start + across] for text in (fact.label, show_input(fact.value))]
        paints = dict.fromkeys(range(0, len(cells), 2), _LABEL)
        rows.append(GridRow(cells + [""] * (2 * across - len(cells)), paints=paints))
    return [_LABEL_WIDTH, width / across - _LABEL_WIDTH] * across, rows


def draw_title_block(canvas: Canvas, heading: Report) -> None:
    canvas.paragraph(heading.subtitle, 9, colour=MUTED, after=0)
    canvas.paragraph(heading.title, 17, bold=True, after=5)
    widths, rows = fact_grid(heading, canvas.width)
    if rows:
        Grid(canvas, [GridColumn()] * len(widths), Plan(range(len(widths)), widths, 8)).draw(rows)
        canvas.y += 6
    across = int(canvas.width // _SIGNATURE_WIDTH)
    for start in range(0, len(heading.approvals), across):
        _approvals(canvas, heading.approvals[start : start + across], canvas.width / across)
    canvas.y += 4


def _approvals(canvas: Canvas, approvals: Sequence[Approval], width: float) -> None:
    columns = [GridColumn(each.role, align="centre") for each in approvals]
    # Empty lines are trimmed from a cell's ends, and a pen needs the room.
    cells = [f"{each.name}\n{each.signed_on or ''}" if each.name else "\u200b\n\n\u200b" for each in approvals]
    Grid(canvas, columns, Plan(range(len(columns)), [width] * len(columns), 8)).draw([GridRow(cells)])
    canvas.y += 6
