"""What a reviewer needs beside a form to check its ratings: the criteria, and the AP table."""

from django.utils.translation import pgettext

from apps.failures.frozen import Frozen, spoken
from apps.failures.methods.priority import PriorityTable
from apps.failures.methods.ratings import RATINGS
from apps.tables.writing import Column, Table, Value

AP_COLOURS = {"H": ("#C62828", "#FFFFFF"), "M": ("#F5B83D", "#3D2A00"), "L": ("#A9DCB9", "#0F3D20")}


def annexes(worksheet: Frozen) -> list[Table]:
    return [_criteria(worksheet), *([_priorities(worksheet.table)] if worksheet.table else [])]


def _labels() -> list[str]:
    return [pgettext("form", "Severity (S)"), pgettext("form", "Occurrence (O)"), pgettext("form", "Detection (D)")]


def _criteria(worksheet: Frozen) -> Table:
    """A scale that has no criteria gets its ranks, to be filled in."""
    criteria = spoken(worksheet.criteria)
    texts = [{each["rank"]: f"{each['name']}\n{each['text']}".strip() for each in criteria[key]} for key in RATINGS]
    rows: list[list[Value]] = [[rank, *(each.get(rank) for each in texts)] for rank in range(worksheet.scale, 0, -1)]
    columns = [Column(pgettext("form", "Rank"), "centred", 7), *(Column(label, width=44) for label in _labels())]
    return Table(pgettext("form", "Rating criteria"), columns, rows, len(rows))


def _priorities(table: PriorityTable) -> Table:
    def span(low: int, high: int) -> str:
        return str(low) if low == high else f"{low}–{high}"

    rows: list[list[Value]] = [
        [band.priority, span(*band.severity), span(*band.occurrence), span(*band.detection)] for band in table.bands
    ]
    columns = [Column("AP", "centred", 7, colours=AP_COLOURS), *(Column(label, "centred", 14) for label in _labels())]
    return Table(pgettext("form", "Action priority: %(table)s") % {"table": table.name}, columns, rows, len(rows))
