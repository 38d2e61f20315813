"""A meeting's tables as spreadsheets."""

from collections.abc import Callable

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy

from apps.tables.writing import Column, Table, Value

from .models import Choice, ItemStatus, Meeting, Outcome
from .record import read_agenda, title_of

#: What the import reads of each table, in order.
LABELS = {
    "attendees": {
        "name": gettext_lazy("Name"),
        "organisation": gettext_lazy("Organisation"),
        "title": pgettext_lazy("attendee", "Title"),
        "present": pgettext_lazy("attendee", "Present"),
    },
    "agenda": {
        "title": pgettext_lazy("meeting", "Topic"),
        "presenter": gettext_lazy("Presented by"),
        "notes": pgettext_lazy("topic", "Notes"),
    },
    "action-items": {
        "text": gettext_lazy("Action item"),
        "owner": pgettext_lazy("action item", "Owner"),
        "due_date": gettext_lazy("Due date"),
        "status": gettext_lazy("Status"),
        "result": pgettext_lazy("action item", "Result"),
    },
}


def _columns(part: str, *widths: int) -> list[Column]:
    return [
        Column(str(label), "date" if key == "due_date" else "text", width)
        for (key, label), width in zip(LABELS[part].items(), widths, strict=True)
    ]


def attendees(meeting: Meeting) -> Table:
    rows: list[list[Value]] = [
        [each.name, each.organisation, each.title, _("Yes") if each.present else _("No")]
        for each in meeting.attendees.all()
    ]
    return Table(_("Attendees"), _columns("attendees", 22, 28, 22, 10), rows, len(rows))


def agenda(meeting: Meeting) -> Table:
    columns = [Column(_("No."), "number", 6), *_columns("agenda", 44, 18, 50)]
    columns += [Column(pgettext("meeting", "Decision"), width=14), Column(_("Reason or condition"), width=40)]
    columns += [Column(str(label), "number", 9) for label in Choice.labels]
    rows: list[list[Value]] = []
    for topic in read_agenda(meeting):
        decision = topic["decision"]
        decided = [str(Outcome(decision["outcome"]).label), decision["note"]] if decision else ["", ""]
        votes = [topic["tally"][choice] if topic["votes"] else None for choice in Choice.values]
        rows.append([topic["number"], title_of(topic), topic["presenter"], topic["notes"], *decided, *votes])
    return Table(_("Agenda"), columns, rows, len(rows))


def action_items(meeting: Meeting) -> Table:
    rows: list[list[Value]] = [
        [each.text, each.owner, each.due_date, str(ItemStatus(each.status).label), each.result]
        for each in meeting.action_items.all()
    ]
    return Table(_("Action items"), _columns("action-items", 50, 18, 12, 10, 40), rows, len(rows))


TABLES: dict[str, Callable[[Meeting], Table]] = {"attendees": attendees, "agenda": agenda, "action-items": action_items}
