"""A comparison as a report, for paper."""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.failures.fields import FIELDS
from apps.failures.frozen import standing
from apps.failures.report.source import BRIEF_NAMING
from apps.reports.blocks import Block, Column, Fact, Heading, Report, Table, Text, Value
from apps.reports.palette import Tone
from apps.reports.wording import show

from .comparing import KINDS, Comparison
from .documents import approvals, stamp
from .models import Revision
from .wording import Line, Wording, side_name

_TONES: dict[str, Tone] = {"changed": "medium", "added": "good", "deleted": "bad", "moved": "neutral"}


def comparison_report(comparison: Comparison, old: Revision | None, new: Revision | None) -> Report:
    """Its revision and approvals are those of the new side."""
    sides = [Column("old", side_name(old)), Column("new", side_name(new))]
    return Report(
        title=comparison.new.name,
        subtitle=_("Comparison of revisions · %(project)s") % {"project": comparison.new.project_name},
        title_block=[
            Fact(_("Compared"), f"{side_name(old)} → {side_name(new)}"),
            Fact(_("Exported"), timezone.localdate()),
        ],
        marking=comparison.new.marking or comparison.old.marking,
        revision=stamp(new) if new else standing(comparison.new),
        approvals=approvals(new) if new else (),
        blocks=list(_blocks(Wording(comparison), sides)),
    )


def _blocks(wording: Wording, sides: list[Column]) -> Iterator[Block]:
    comparison, others = wording.comparison, list(wording.other_lines())
    cell = Column("cell", pgettext("comparison", "Cell"))
    if not (comparison.rows or others):
        yield Text(key="same", text=_("The two are the same in every cell."), tone="good")
    for key, title, lines in (("totals", _("Totals"), wording.totals()), ("worksheet", _("Worksheet"), others)):
        if lines:
            yield Heading(key=key, title=title)
            rows = [(line.label, line.old, line.new) for line in lines]
            yield Table(key=f"{key}_table", columns=[cell, *sides], rows=rows)
    if not comparison.rows:
        return
    counts = comparison.counts
    yield Heading(key="rows", title=_("Rows"), note=" · ".join(f"{wording.kinds[k]} {show(counts[k])}" for k in KINDS))
    tones = {wording.kinds[kind]: tone for kind, tone in _TONES.items()}
    columns = [
        Column("kind", pgettext("comparison", "Change"), "badge", tones=tones),
        Column("old_number", _("Old row"), "number"),
        Column("new_number", _("New row"), "number"),
        *(Column(key, str(FIELDS[key].label)) for key in BRIEF_NAMING),
    ]
    yield Table(key="rows_table", columns=[*columns, cell, *sides], rows=list(row_lines(wording)))


def row_lines(wording: Wording) -> Iterator[list[Value]]:
    """One for each cell of a row that differs."""
    for row in wording.comparison.rows:
        start: list[Value] = [wording.kinds[row.kind], row.old_number, row.new_number, *wording.subject(row)]
        for line in list(wording.row_lines(row)) or [Line("", "", "")]:
            yield [*start, line.label, line.old, line.new]
