"""The rows, the lots and the fault records as spreadsheets, in the form that the imports read back."""

from typing import Any

from django.utils.translation import gettext as _

from apps.functions.choices import RateUnit
from apps.projects.models import Project
from apps.tables.writing import Column, Table

from .cells import ROW_FIELDS
from .listing import row_codes
from .models import COUNTS, Fault, Lot, RowKind, Subject
from .sources import Inputs, read_inputs
from .wording import RECORD_LABELS, ROW_LABELS

_WIDE = ("item", "failure_mode", "action", "lives", "similar_part")


def _column(key: str, label: str) -> Column:
    if key in _WIDE:
        return Column(label, width=30)
    return Column(label, "date" if key.endswith("date") else "centred", 14)


def _table(project: Project, name: str, labels: dict[str, Any], rows: list[Any]) -> Table:
    columns = [_column(key, str(label)) for key, label in labels.items()]
    return Table(name, columns, rows, len(rows), facts=[(_("Project"), project.name)])


def _cells(each: Inputs) -> list[Any]:
    row = each.row
    shown = {
        **{name: getattr(each, name) for name in ("item", "failure_mode")},
        "kind": str(RowKind(row.kind).label),
        "failure_rate_unit": row.failure_rate_unit and str(RateUnit(row.failure_rate_unit).label),
        "lives": "; ".join(map(str, row.lives)),
    }
    return [shown.get(name, getattr(row, name)) for name in ROW_FIELDS]


def rows(project: Project) -> Table:
    """What was typed. The report has the assessments."""
    return _table(project, _("Production rows"), ROW_LABELS, [_cells(each) for each in read_inputs(project.pk)])


def lots(project: Project) -> Table:
    found = Lot.objects.filter(project=project).values_list("name", "date", "units", "item")
    return _table(project, _("Lots"), dict(list(RECORD_LABELS.items())[:4]), list(found))


def faults(project: Project) -> Table:
    codes, subjects = row_codes(project.pk), Subject.objects.filter(project=project)
    named = {each.pk: (codes.get(each.pk, ""), each.item, each.failure_mode) for each in subjects}
    of_lot = ("lot__name", "lot__date", "lot__units", "lot__item")
    found = Fault.objects.filter(project=project).order_by("lot__date", "lot", "id")
    lines = [
        (*each[:6], *named[each[6]], *each[7:])
        for each in found.values_list(*of_lot, "record", "date", "subject", *COUNTS)
    ]
    return _table(project, _("Fault records"), RECORD_LABELS, lines)
