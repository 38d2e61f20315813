"""A run's figures as plain tables, for work of one's own."""

from collections.abc import Sequence

from django.http import Http404
from django.utils.translation import gettext as _

from apps.reports import blocks as b
from apps.reports.wording import show_input
from apps.tables.writing import Column, Table

from ..models import Run, RunKind
from .inputs import opened
from .shapes import RunCell
from .stock_blocks import lacks, line_columns, line_values
from .sweep_blocks import cell_columns, cell_values
from .wording import facts, titled


def _table(run: Run, name: str, columns: Sequence[b.Column], rows: Sequence[Sequence[b.Value]]) -> Table:
    headings = [Column(each.full_label, "number" if each.kind == "number" else "text") for each in columns]
    block = [(_("Spares plan"), run.plan.name), *((each.label, show_input(each.value)) for each in facts(run))]
    return Table(name, headings, rows, len(rows), facts=block)


def run_table(run: Run) -> Table:
    """A line for every candidate, or for every cell of a sweep."""
    if run.kind == RunKind.SENSITIVITY:
        cells = [cell_values(RunCell(**each)) for each in run.results["cells"]]
        return _table(run, run.get_kind_display(), cell_columns(run), cells)
    inputs, lines = opened(run)
    rows = [[*line_values(run, part, line), lacks(part)] for part, line in zip(inputs.parts, lines, strict=True)]
    return _table(run, run.get_kind_display(), [*line_columns(run), b.Column("lacks", _("Missing figure"))], rows)


def curve_table(run: Run) -> Table:
    if run.kind != RunKind.STOCK:
        raise Http404(_("A sensitivity run has no curve."))
    labels = (titled(run, _("Cost")), _("Availability"), "EBO")
    columns = [b.Column("curve", _("Curve")), *(b.Column(each, each, "number") for each in labels)]
    rows = [
        [name, each["cost"], each["availability"], each["backorders"]]
        for key, name in (("curve", _("Marginal analysis")), ("ranking_curve", _("Cr ranking")))
        for each in run.results[key]
    ]
    return _table(run, _("Cost and availability"), columns, rows)
