"""The links as a table, which can be imported again."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.failures.models import Worksheet
from apps.tables.writing import Column, Table, Value

from .reading import NetMode, shared_net

#: What an import reads, by key.
FIELDS = {
    "lower_worksheet": _("Lower worksheet"),
    "lower_item": _("Lower item"),
    "lower_function": _("Lower function"),
    "lower_mode": _("Lower mode (the cause)"),
    "upper_worksheet": _("Upper worksheet"),
    "upper_item": _("Upper item"),
    "upper_function": _("Upper function"),
    "upper_mode": _("Upper mode (the effect)"),
    "lower_id": _("Lower mode ID"),
    "upper_id": _("Upper mode ID"),
}


def links_table(worksheet: Worksheet) -> Table:
    net = shared_net(worksheet.project)
    around = net.around(str(worksheet.pk))
    rows: list[list[Value]] = []
    for edge in filter(around.issuperset, net.links):
        lower, upper = (net.modes[pk] for pk in edge)
        carried = net.carried.get(lower.id)
        figures = [lower.severity, upper.severity, carried.severity if carried else None]
        rows.append([*_names(lower), *_names(upper), *figures, *edge])
    named = [Column(str(label), width=24, hidden=key.endswith("_id")) for key, label in FIELDS.items()]
    ratings = (gettext("Lower mode's S"), gettext("Upper mode's S"), gettext("Carried S"))
    columns = [*named[:-2], *(Column(label, "number", 10) for label in ratings), *named[-2:]]
    return Table(gettext("Failure net"), columns, rows, len(rows))


def _names(mode: NetMode) -> tuple[str, ...]:
    return mode.worksheet_name, mode.item, mode.function, mode.text
