"""A form of a worksheet as a PDF."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.failures.fields import figure_text
from apps.reports.blocks import Approval, Fact, Report
from apps.reports.files import Rendered
from apps.reports.palette import COLOURS
from apps.reports.pdf.canvas import INK, MUTED, SHADE, Align
from apps.reports.pdf.columns import GridColumn, GridRow, Paint, demands, is_roomy, plans
from apps.reports.pdf.document import Document, Progress
from apps.reports.pdf.tables import draw_fitted, draw_plans, draw_title_block
from apps.tables.writing import Column, Formula, Table, Value

_SIZES = {"a3": (8.5, 8, 7.5, 7), "a4": (8, 7.5, 7, 6.5, 6)}
_ALIGNS: dict[str, Align] = {"text": "left", "centred": "centre", "number": "right", "date": "centre"}
_TOTAL = Paint(SHADE, INK, bold=True)


def write_pdf(table: Table, paper: str, progress: Progress, *, released: bool = False) -> Rendered:
    """The last column of `table` is the row's ID, which a row with several actions has on each of its lines."""
    document = Document(heading := _heading(table), paper, progress, table.count)
    draw_title_block(document, heading)
    if not released:
        document.paragraph(_("This is not a released revision."), 9, bold=True, colour=COLOURS["warning"].fill)
    columns, rows = _numbered(table)
    rows += _totals(table, columns, rows)
    asked = dict(enumerate(demands(document.setter, columns, rows)))
    if rows and not is_roomy(list(asked.values()), document.width, _SIZES[paper][0]):
        empty = [index for index, each in asked.items() if each.empty]
        asked = {index: each for index, each in asked.items() if not each.empty}
        if empty:
            names = "; ".join(_full_name(columns, index) for index in empty)
            note = _("Left out, since they are empty in every row: %(columns)s") % {"columns": names}
            document.paragraph(note, 7, colour=MUTED)
    document.y += 2
    document.bookmark(table.name)
    draw_plans(document, columns, rows, plans(asked, document.width, _SIZES[paper]))
    for annex in table.annexes:
        document.y += 14
        document.need(min(40 + 22 * annex.count, document.height))
        document.bookmark(annex.name)
        document.paragraph(annex.name, 11, bold=True, after=4)
        lines = [GridRow(cells, paints=_paints(annex.columns, cells)) for cells in map(_texts, annex.rows)]
        draw_fitted(document, list(map(_column, annex.columns)), lines)
    return document.finish()


def _heading(table: Table) -> Report:
    # Ours follows the worksheet's own fields in a form, and precedes them in the flat one.
    facts = [Fact(*each) for each in table.facts]
    revisions = [place for place, fact in enumerate(facts) if fact.label == _("Revision")]
    revision = facts.pop(revisions[-1 if table.heading else 0]).value if revisions else ""
    return Report(
        title=table.name,
        subtitle=table.heading or table.subject or "DFMEA",
        title_block=facts,
        marking=table.marking[1],
        revision=str(revision),
        approvals=[Approval(*each) for each in table.signatures],
    )


def _column(column: Column) -> GridColumn:
    return GridColumn(column.label, [column.group] * bool(column.group), _ALIGNS[column.style])


def _full_name(columns: Sequence[GridColumn], index: int) -> str:
    column = columns[index]
    repeated = column.groups and sum(each.label == column.label for each in columns) > 1
    return f"{column.groups[0]}: {column.label}" if repeated else column.label


def _texts(values: Sequence[Value]) -> list[str]:
    plain = (each.value if isinstance(each, Formula) else each for each in values)
    return ["" if each is None else figure_text(each) for each in plain]


def _paints(columns: Sequence[Column], cells: Sequence[str], offset: int = 0) -> dict[int, Paint]:
    return {
        index + offset: Paint(*column.colours[text], bold=True)
        for index, (column, text) in enumerate(zip(columns, cells, strict=False))
        if text in column.colours
    }


def _numbered(table: Table) -> tuple[list[GridColumn], list[GridRow]]:
    """Every form gets the row's number first: the report names rows by it, and it ties the parts of a wide table."""
    label = pgettext("form", "No.")
    added = int(table.columns[0].label != label)
    columns = [GridColumn(label, align="centre")] * added + list(map(_column, table.columns[:-1]))
    joined: dict[int, list[int]] = defaultdict(list)
    for index, runs in table.merged.items():
        for line in (line for run in runs for line in run[1:]):
            joined[line].append(index + added)
    rows: list[GridRow] = []
    for number, (_id, lines) in enumerate(groupby(table.rows, lambda values: values[-1]), 1):
        for place, values in enumerate(lines):
            cells = _texts(values[:-1])
            shared = joined.pop(len(rows), []) + [0] * bool(place)
            rows.append(GridRow([str(number)] * added + cells, shared, _paints(table.columns, cells, added)))
    return columns, rows


def _totals(table: Table, columns: Sequence[GridColumn], rows: Sequence[GridRow]) -> list[GridRow]:
    """The label moves from the narrow first column to the first that holds text."""
    texts = (index for index, column in enumerate(columns) if column.align == "left")
    roomy = next((index for index in texts if any(row.cells[index] for row in rows)), 0)
    totals = []
    for label, *figures in map(_texts, table.totals):
        cells = ["", *figures[:-1]]
        cells = [""] * (len(columns) - len(cells)) + cells
        cells[roomy] = label
        totals.append(GridRow(cells, paints=dict.fromkeys(range(len(cells)), _TOTAL)))
    return totals
