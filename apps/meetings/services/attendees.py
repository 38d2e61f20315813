"""Who attends."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.owners import members_by_name
from apps.projects.ledger import Idempotency, Writer
from apps.web.errors import Conflict

from ..models import Attendee, Meeting
from .shared import changing, clean, made_before, require_room

MOST_ATTENDEES = 200
FIELDS = ("name", "organisation", "title", "present")


def add_attendee(
    user: User, meeting: Meeting, member: User | UUID | None = None, *, once: Idempotency | None = None, **values: Any
) -> Attendee:
    """A member, whose name is taken from the account unless one is given, or a guest."""
    pk = member.pk if isinstance(member, User) else member
    with changing(user, meeting, "attendee.add", once=once) as (writer, meeting):
        return made_before(writer, Attendee) or add_within(writer, Attendee(meeting=meeting), {"user": pk, **values})


def add_within(writer: Writer, attendee: Attendee, values: Mapping[str, Any]) -> Attendee:
    """Without the key `user`, a name that is a member's stands for that member."""
    meeting, values = attendee.meeting, dict(values)
    writer.flush()
    require_room("name", meeting.attendees.count() + 1, MOST_ATTENDEES)
    name = values.get("name", "")
    pk = values.pop("user") if "user" in values else members_by_name(meeting.project_id).get(name.strip().casefold())
    if pk is not None:
        if (found := User.objects.filter(pk=pk, memberships__project=meeting.project_id).first()) is None:
            raise ValidationError({"user": _("Choose a member of this project.")})
        if meeting.attendees.filter(user=found).exists():
            raise ValidationError({"user": _("%(name)s is already an attendee.") % {"name": found}})
        attendee.user, name = found, name or str(found)
    vars(attendee).update(clean(attendee, {**values, "name": name}, FIELDS))
    return writer.create(attendee)


def update_within(writer: Writer, attendee: Attendee, values: Mapping[str, Any]) -> Attendee:
    values = clean(attendee, values, FIELDS)
    if values.get("present") is False:
        _drop_votes(writer, attendee)
    return writer.update(attendee, **values)


def remove_within(writer: Writer, attendee: Attendee) -> None:
    _drop_votes(writer, attendee)
    writer.delete(attendee)


def _drop_votes(writer: Writer, attendee: Attendee) -> None:
    if attendee.votes.filter(topic__decision__isnull=False).exists():
        message = _("%(name)s voted on a topic that is decided, and so stays on the record as present.")
        raise Conflict(message % {"name": attendee.name})
    for vote in attendee.votes.all():
        writer.delete(vote)
