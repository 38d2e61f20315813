"""Making, changing, closing and deleting a meeting."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.notices.services import send
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project
from apps.projects.records import plain
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..models import Attendee, Decision, Meeting, Minutes, Vote
from ..record import pack, read_live, read_meeting
from . import agenda
from .shared import changing, clean, made_before, require_expected

FIELDS = ("name", "date", "place", "purpose")


def next_number(project: Project) -> int:
    return int(project.meetings.aggregate(last=Max("number"))["last"] or 0) + 1


def create_meeting(
    user: User, project: Project, *, draft: bool = True, once: Idempotency | None = None, **values: Any
) -> Meeting:
    """With `draft`, it starts with a drafted agenda, and with the last meeting's attendees or else its maker."""
    meeting = Meeting(project=project, number=next_number(project))
    if draft:
        agenda.warm(user, meeting)
    with writing(project.pk, user, "meeting.create", scope=meeting.pk, once=once) as writer:
        if earlier := made_before(writer, Meeting):
            return earlier
        vars(meeting).update(clean(meeting, {"name": "", "date": None, **values}, FIELDS))
        meeting.project, meeting.number = writer.project, next_number(project)
        last = project.meetings.first()
        writer.create(meeting)
        writer.detail["name"] = meeting.name
        if draft:
            _invite(writer, meeting, last)
            agenda.draft_within(writer, meeting)
    return meeting


def _invite(writer: Writer, meeting: Meeting, last: Meeting | None) -> None:
    members = set(writer.project.memberships.values_list("user", flat=True))
    people = list(last.attendees.all()) if last else []
    for each in people or [Attendee(user=writer.user, name=str(writer.user))]:
        if each.user_id is None or each.user_id in members:
            kept = {name: getattr(each, name) for name in ("user_id", "name", "organisation", "title")}
            writer.create(Attendee(meeting=meeting, **kept))


def update_meeting(
    user: User, meeting: Meeting, *, expected: Mapping[str, Any] | None = None, **values: Any
) -> Meeting:
    with changing(user, meeting, "update") as (writer, meeting):
        values = clean(meeting, values, FIELDS)
        require_expected(meeting, plain(values), expected)
        return writer.update(meeting, **values)


def close(user: User, meeting: Meeting, version: str | None = None, *, once: Idempotency | None = None) -> Meeting:
    """Freezes the record. With `version`, it is refused if what is presented is no longer what the user saw."""
    agenda.require_editor(user, meeting)
    read_meeting(meeting)  # the slow reading is done, and kept, before editors have to wait for the lock
    with changing(user, meeting, "close", once=once) as (writer, meeting):
        if writer.repeated:
            return meeting
        record = read_live(meeting)
        if version is not None and version != record["version"]:
            conflict = {"id": record["id"], "field": "version", "expected": version, "current": record["version"]}
            raise Conflict(_("The figures have changed since they were shown. Look at them again first."), [conflict])
        signed = {"closed_at": timezone.now(), "closed_by": str(user)[:150], "up_to_change": record["up_to_change"]}
        content, digest = pack(record | plain(signed) | {"closed": True})
        Minutes.objects.create(meeting=meeting, content=content)
        writer.update(meeting, digest=digest, **signed)
        attendees = meeting.attendees.values_list("user", flat=True)
        send(writer.project, user, attendees, "meeting.closed", subject=meeting.name, url=meeting.get_absolute_url())
    return meeting


def delete_meeting(user: User, meeting: Meeting) -> Writer:
    with changing(user, meeting, "delete") as (writer, meeting):
        if Decision.objects.filter(topic__meeting=meeting).exists():
            raise Conflict(_("This meeting has decisions, so it cannot be deleted. Close it instead."))
        votes = Vote.objects.filter(topic__meeting=meeting)
        for record in (*votes, *meeting.action_items.all(), *meeting.topics.all(), *meeting.attendees.all(), meeting):
            writer.delete(record)
    return writer


def restore_meeting(user: User, project: Project, number: int) -> Meeting:
    """Takes back the deletion that is entry `number` of the log. Its number may have gone to another since."""
    change = Change.objects.filter(project=project, number=number, action="meeting.delete").first()
    with writing(project.pk, user, "meeting.restore", scope=change.scope if change else None) as writer:
        if change is None:
            raise Conflict(_("No meeting was deleted by that change."))
        operations = change.as_dict()["operations"]
        old = next(each["old"] for each in operations if each["type"] == Meeting.record_type)
        if project.meetings.filter(number=old["number"]).exists():
            old["number"] = next_number(project)
        writer.detail["name"] = old["name"]
        return next(each for each in revert(writer, operations) if isinstance(each, Meeting))
