"""Scales, AP tables and comparisons as tables for a spreadsheet."""

from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.exchange.exporting.annexes import AP_COLOURS
from apps.failures.fields import FIELDS
from apps.failures.methods.priority import LEVELS, PriorityTable
from apps.failures.methods.ratings import RATINGS
from apps.failures.scales import cell_key
from apps.tables.writing import Column, Table, Value

from .comparing import TEXTS, Disagreement

#: The heading of each column by its key, which an import reads back in any language.
SCALE_COLUMNS = {
    "rating": gettext_lazy("S, O or D"),
    "rank": pgettext_lazy("form", "Rank"),
    "name.en": gettext_lazy("Name (English)"),
    "text.en": gettext_lazy("Criterion (English)"),
    "name.ko": gettext_lazy("Name (Korean)"),
    "text.ko": gettext_lazy("Criterion (Korean)"),
    "limit": gettext_lazy("Failures per 1,000"),
}
#: Each end has a column, because Excel turns "9-10" into a date.
BAND_COLUMNS = {
    "severity": gettext_lazy("S from"),
    "severity.to": gettext_lazy("S to"),
    "occurrence": gettext_lazy("O from"),
    "occurrence.to": gettext_lazy("O to"),
    "detection": gettext_lazy("D from"),
    "detection.to": gettext_lazy("D to"),
    "priority": gettext_lazy("AP"),
    "action_severity": gettext_lazy("Action is always required from S"),
}
SCALE_PARTS = [*(f"{part}.{code}" for code, _name in settings.LANGUAGES for part in ("name", "text")), "limit"]


def scale_table(top: int, cells: dict[str, Any]) -> Table:
    widths = {"name": 24, "text": 56, "limit": 16}
    columns = [Column(str(SCALE_COLUMNS[key]), "centred", 11) for key in ("rating", "rank")]
    columns += [Column(str(SCALE_COLUMNS[part]), width=widths[part.split(".")[0]]) for part in SCALE_PARTS]
    rows: list[list[Value]] = [
        [rating[0].upper(), rank, *(cells.get(cell_key(rating, rank, part)) for part in SCALE_PARTS)]
        for rating in RATINGS
        for rank in range(top, 0, -1)
    ]
    return Table(f"{_('Rating scale')} 1–{top}", columns, rows, len(rows))


def bands_table(table: PriorityTable) -> Table:
    *ends, priority, severity = map(str, BAND_COLUMNS.values())
    columns = [Column(label, "centred", 9, between=(1, table.scale)) for label in ends]
    columns += [Column(priority, "centred", 7, options=LEVELS, colours=AP_COLOURS), Column(severity, "centred", 32)]
    rows: list[list[Value]] = [
        [*band.severity, *band.occurrence, *band.detection, band.priority, None if index else table.action_severity]
        for index, band in enumerate(table.bands)
    ]
    return Table(table.name, columns, rows, len(rows), facts=[(_("AP table"), table.name)])


def disagreement_table(found: Disagreement) -> Table:
    columns = [Column(_("Worksheet")), Column(_("Row"), "number", 7)]
    columns += [Column(str(FIELDS[key].label), width=28) for key in TEXTS]
    columns += [Column(letter, "centred", 5) for letter in "SOD"]
    figures = [(key, side) for key in ("ap", "action_required", "ap_after") for side in ("first", "second")]
    for key, side in figures:
        columns.append(Column(f"{FIELDS[key].label} ({getattr(found, side).name})", "centred", 16, colours=AP_COLOURS))
    words = {True: _("Yes"), False: _("No")}
    rows = (
        [
            *(row[key] for key in ("worksheet_name", "number", *TEXTS, *RATINGS)),
            *(words.get(row[side][key], row[side][key]) for key, side in figures),
        ]
        for row in found.rows
    )
    return Table(_("Where the AP tables disagree"), columns, rows, len(found.rows))
