from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.failures.fields import FIELDS, cell_of
from apps.failures.models import Worksheet
from apps.failures.rows import ordered, read_rows
from apps.tables.writing import Column, Table, Value

from .services import fields_of, read_threads

_CHAIN = ("item", "failure_mode", "cause")


def comments_table(worksheet: Worksheet) -> Table:
    threads = list(read_threads().filter(worksheet=worksheet))
    rows = {row["id"]: row for row in read_rows(worksheet, {thread.row for thread in threads})}
    numbers = {pk: number for number, pk in enumerate(ordered(worksheet).values_list("pk", flat=True), 1)}
    fields = fields_of(worksheet)
    lines: list[list[Value]] = []
    for index, thread in enumerate(threads, 1):
        row, field = rows.get(str(thread.row)), fields.get(thread.field)
        chain = [row[key] for key in _CHAIN] if row else ["", thread.place, ""]
        value = cell_of(row, field) if row and field else None
        cell = [str(field.label) if field else "", "" if value is None else str(value)]
        state = pgettext("thread", "Resolved") if thread.resolved_at else pgettext("thread", "Open")
        head = [index, numbers.get(thread.row, _("Row deleted")), *chain, *cell, state, str(thread.resolved_by or "")]
        lines += (
            [*head, str(each.author), f"{timezone.localtime(each.created_at):%Y-%m-%d %H:%M}", each.text]
            for each in thread.comments.all()
        )
    columns = [
        Column(_("Thread"), "centred", 8),
        Column(_("Row"), "centred", 8),
        *(Column(str(FIELDS[key].label)) for key in _CHAIN),
        Column(_("Column"), width=14),
        Column(_("Cell value")),
        Column(_("Status"), "centred", 10),
        Column(_("Resolved by"), width=14),
        Column(_("Author"), width=14),
        Column(_("Written at"), width=16),
        Column(_("Comment"), width=60),
    ]
    return Table(_("Comments"), columns, lines, len(lines))
