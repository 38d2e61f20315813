"""What every write to a meeting begins with."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any, TypeVar
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.production.cells import day
from apps.projects import access, edits
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Role
from apps.projects.records import Record
from apps.web.errors import Conflict

from ..models import Meeting, Topic

R = TypeVar("R", bound=Record)

FIRST_YEAR, LAST_YEAR = 1970, 2200


def find_meeting(user: User, pk: UUID) -> Meeting:
    return access.find(Meeting.objects.select_related("project"), user, pk)


def find_topic(user: User, pk: UUID) -> Topic:
    return access.find(Topic.objects.select_related("meeting__project"), user, pk, via="meeting__project")


@contextmanager
def changing(
    user: User,
    meeting: Meeting,
    verb: str,
    *,
    role: Role = Role.EDITOR,
    once: Idempotency | None = None,
    while_closed: bool = False,
) -> Iterator[tuple[Writer, Meeting]]:
    """One change to a meeting. Gives the writer, and the meeting as it stands under the lock."""
    with writing(meeting.project_id, user, f"meeting.{verb}", role=role, scope=meeting.pk, once=once) as writer:
        meeting = writer.fresh(meeting)
        meeting.project = writer.project
        if not (while_closed or writer.repeated):
            require_open(meeting)
        yield writer, meeting
        if writer.operations():
            writer.detail["name"] = meeting.name


def require_open(meeting: Meeting) -> None:
    if meeting.closed:
        raise Conflict(_("This meeting is closed, and its record can no longer change."))


def made_before(writer: Writer, model: type[R]) -> R | None:
    """What a repeated request made the first time."""
    if not (writer.repeated and writer.change):
        return None
    if (found := model._default_manager.filter(pk__in=writer.change.records).first()) is None:
        raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."))
    return found


def clean(record: Record, values: Mapping[str, Any], fields: Collection[str]) -> dict[str, Any]:
    if unknown := values.keys() - set(fields):
        message = _("Choose one of: %(fields)s.") % {"fields": ", ".join(sorted(fields))}
        raise ValidationError(dict.fromkeys(unknown, message))
    values, errors = dict(values), {}
    for name in values.keys() & {"date", "due_date"}:
        if values[name] not in (None, ""):
            try:
                values[name] = day(values[name])
            except ValidationError as error:
                raise ValidationError({name: error.messages}) from error
    cleaned = edits.clean_fields(record, values)
    for name, value in cleaned.items():
        # Django leaves the length of a TextField to its forms.
        if isinstance(value, str) and len(value) > (most := record.logged_fields()[name].max_length or len(value)):
            errors[name] = _("Use at most %(most)s characters.") % {"most": f"{most:,}"}
        elif isinstance(value, date) and not FIRST_YEAR <= value.year <= LAST_YEAR:
            errors[name] = _("Give a date from %(first)d to %(last)d.") % {"first": FIRST_YEAR, "last": LAST_YEAR}
    if errors:
        raise ValidationError(errors)
    return cleaned


def require_expected(record: Record, values: Mapping[str, Any], expected: Mapping[str, Any] | None) -> None:
    """`expected` holds, for any of `values`, what its author saw."""
    seen = [
        {"id": record.pk, "field": name, "value": values[name], "expected": value}
        for name, value in (expected or {}).items()
        if name in values
    ]
    edits.compare({record.pk: record}, seen)


def require_room(field: str, count: int, most: int) -> None:
    if count > most:
        raise ValidationError({field: _("A meeting holds at most %(most)d of these.") % {"most": most}})
