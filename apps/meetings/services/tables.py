"""Writes to many lines of a meeting's tables at once, all or none, and their undoing."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Count
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects import edits
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Change, Role
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..models import ActionItem, Attendee, Meeting, Vote
from . import action_items, attendees
from .shared import changing

_UNDOABLE = ("meeting.topic.remove", "meeting.attendee.remove", "meeting.item.remove", "meeting.import")


@dataclass(frozen=True)
class Table:
    #: In the log's actions.
    name: str
    model: Any
    fields: Collection[str]
    #: The least role that may add or edit; `update` may ask for more.
    role: Role
    add: Callable[[Writer, Any, Mapping[str, Any]], Any]
    update: Callable[[Writer, Any, Mapping[str, Any]], Any]
    remove: Callable[[Writer, Any], None]
    #: Whether `update` still allows anything once the meeting is closed.
    outlives_closing: bool = False


ATTENDEES = Table(
    "attendee",
    Attendee,
    attendees.FIELDS,
    Role.EDITOR,
    attendees.add_within,
    attendees.update_within,
    attendees.remove_within,
)
ITEMS = Table(
    "item",
    ActionItem,
    (*action_items.FIELDS, "topic", "assignee"),
    Role.REVIEWER,
    action_items.add_within,
    action_items.update_within,
    Writer.delete,
    outlives_closing=True,
)


def add(
    user: User, meeting: Meeting, table: Table, records: Sequence[Mapping[str, Any]], once: Idempotency | None = None
) -> Writer:
    with changing(user, meeting, f"{table.name}.add", role=table.role, once=once) as (writer, meeting):
        errors: dict[int, Any] = {}
        for at, given in enumerate(() if writer.repeated else records):
            values, record = dict(given), table.model(meeting=meeting)
            record.pk = values.pop("id", record.pk)
            writer.flush()
            try:
                if table.model.objects.filter(pk=record.pk).exists():
                    raise ValidationError({"id": _("This id is already in use.")})
                table.add(writer, record, values)
            except ValidationError as error:
                errors[at] = error.message_dict
        if errors:
            raise exceptions.ValidationError({"records": errors})
    return writer


def edit(
    user: User, meeting: Meeting, table: Table, changes: Sequence[dict[str, Any]], once: Idempotency | None = None
) -> Writer:
    verb, closed = f"{table.name}.update", table.outlives_closing
    with changing(user, meeting, verb, role=table.role, once=once, while_closed=closed) as (writer, meeting):

        def write(record: Any, values: dict[str, Any]) -> dict[str, Any]:
            table.update(writer, record, values)
            return {}

        if not writer.repeated:
            among = table.model.objects.filter(meeting=meeting).select_related("meeting")
            edits.apply(writer, among, changes, table.fields, write)
    return writer


def remove(user: User, meeting: Meeting, table: Table, ids: Sequence[UUID], once: Idempotency | None = None) -> Writer:
    with changing(user, meeting, f"{table.name}.remove", once=once) as (writer, meeting):
        if not writer.repeated:
            found = table.model.objects.filter(meeting=meeting).in_bulk(ids)
            if missing := set(ids) - found.keys():
                raise ValidationError({"ids": _("%(id)s is not in this meeting.") % {"id": min(missing)}})
            for record in found.values():
                table.remove(writer, record)
    return writer


def undo(user: User, meeting: Meeting, number: int, once: Idempotency | None = None) -> Writer:
    """Takes back a removal or an import."""
    with changing(user, meeting, "undo", once=once) as (writer, meeting):
        if writer.repeated:
            return writer
        logged = Change.objects.filter(project=writer.project, scope=meeting.pk, action__in=_UNDOABLE)
        if (change := logged.filter(number=number).first()) is None:
            raise ValidationError({"change": _("This meeting has no such change that can be undone.")})
        restored = revert(writer, change.as_dict()["operations"])
        votes = Vote.objects.filter(topic__meeting=meeting)
        twice = meeting.attendees.exclude(user=None).values("user").annotate(count=Count("id")).filter(count__gt=1)
        late = votes.filter(pk__in=[each.pk for each in restored], topic__decision__isnull=False)
        if late.exists() or twice.order_by().exists() or votes.filter(attendee__present=False).exists():
            raise Conflict(_("This cannot be undone, because it has been changed since."))
        writer.detail["undoes"] = number
    return writer
