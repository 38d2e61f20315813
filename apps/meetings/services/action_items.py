"""Action items. Their state goes on changing after their meeting is closed; what was asked does not."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.owners import members_by_name
from apps.notices.services import send
from apps.projects import access
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Role
from apps.projects.records import plain

from ..models import ActionItem, ItemStatus, Meeting, Topic
from .shared import changing, clean, made_before, require_expected, require_open, require_room

MOST_ITEMS = 500
STATE = ("status", "result")
FIELDS = ("text", "owner", "due_date", *STATE)


def add_action_item(
    user: User,
    meeting: Meeting,
    text: str,
    *,
    topic: Topic | UUID | None = None,
    assignee: User | UUID | None = None,
    once: Idempotency | None = None,
    **values: Any,
) -> ActionItem:
    """`values` are `owner` and `due_date`. An `owner` that is a member's name assigns it, as `assignee` does."""
    with changing(user, meeting, "item.add", role=Role.REVIEWER, once=once) as (writer, meeting):
        links = {"topic": getattr(topic, "pk", topic), "assignee": getattr(assignee, "pk", assignee)}
        item = ActionItem(meeting=meeting)
        return made_before(writer, ActionItem) or add_within(writer, item, {"text": text, **links, **values})


def add_within(writer: Writer, item: ActionItem, values: Mapping[str, Any]) -> ActionItem:
    writer.flush()
    require_room("text", item.meeting.action_items.count() + 1, MOST_ITEMS)
    vars(item).update(_cleaned(item, {"text": "", **values}))
    _tell(writer, item)
    return writer.create(item)


def update_action_item(
    user: User, item: ActionItem, *, expected: Mapping[str, Any] | None = None, **values: Any
) -> ActionItem:
    with changing(user, item.meeting, "item.update", role=Role.REVIEWER, while_closed=True) as (writer, meeting):
        item = writer.fresh(item)
        item.meeting = meeting
        require_expected(item, plain(values), expected)
        return update_within(writer, item, values)


def update_within(writer: Writer, item: ActionItem, values: Mapping[str, Any]) -> ActionItem:
    """Its assignee may report on it as a reviewer; all else takes an editor."""
    if item.assignee_id != writer.user.pk or values.keys() - set(STATE):
        access.require(writer.user, writer.project.pk, Role.EDITOR)
    changed = {name: value for name, value in _cleaned(item, values).items() if value != getattr(item, name)}
    if changed.keys() - {*STATE, "settled_at"}:
        require_open(item.meeting)
    writer.update(item, **changed)
    if "assignee_id" in changed:
        _tell(writer, item)
    return item


def _cleaned(item: ActionItem, values: Mapping[str, Any]) -> dict[str, Any]:
    typed = {name: value for name, value in values.items() if name not in ("topic", "assignee")}
    cleaned, project = clean(item, typed, FIELDS), item.meeting.project_id
    values = {**values, **{name: _id(name, values[name]) for name in ("topic", "assignee") if name in values}}
    if "topic" in values:
        if values["topic"] and not item.meeting.topics.filter(pk=values["topic"]).exists():
            raise ValidationError({"topic": _("Choose a topic of this meeting.")})
        cleaned["topic_id"] = values["topic"]
    if values.get("assignee"):
        if (member := User.objects.filter(pk=values["assignee"], memberships__project=project).first()) is None:
            raise ValidationError({"assignee": _("Choose a member of this project.")})
        cleaned |= {"assignee_id": member.pk, "owner": cleaned.get("owner") or str(member)}
    elif cleaned.get("owner", item.owner) != item.owner:
        cleaned["assignee_id"] = members_by_name(project).get(cleaned["owner"].casefold())
    elif "assignee" in values:
        cleaned["assignee_id"] = None
    if cleaned.get("status", item.status) != item.status:
        cleaned["settled_at"] = None if cleaned["status"] == ItemStatus.OPEN else timezone.now()
    return cleaned


def _id(field: str, value: Any) -> UUID | None:
    try:
        return None if value in (None, "") else UUID(str(value))
    except ValueError:
        raise ValidationError({field: _("This cell cannot hold that value.")}) from None


def _tell(writer: Writer, item: ActionItem) -> None:
    if item.assignee_id and item.status == ItemStatus.OPEN:
        about = {
            "subject": item.meeting.name,
            "excerpt": item.text,
            "url": reverse("meeting-items", args=[item.meeting_id]),
        }
        send(writer.project, writer.user, [item.assignee_id], "meeting.assigned", **about)
