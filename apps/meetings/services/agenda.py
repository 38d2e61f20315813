"""Drafting and editing an agenda."""

from collections.abc import Mapping, Sequence
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects import access
from apps.projects.ledger import Idempotency, Writer, consistent_read
from apps.projects.models import Role
from apps.web.errors import Conflict

from .. import drafting
from ..models import BINDING, Decision, Kind, Meeting, Topic
from ..proposals import revisions_of, stages_of
from .shared import changing, clean, made_before, require_expected, require_room

MOST_TOPICS = 100
FIELDS = ("title", "presenter", "notes")


def require_editor(user: User, meeting: Meeting) -> None:
    access.require(user, meeting.project_id, Role.EDITOR)


def warm(user: User, meeting: Meeting) -> None:
    """Does a draft's slow reading, which is kept, before editors have to wait for the lock."""
    require_editor(user, meeting)
    with consistent_read():
        drafting.missing_topics(meeting)


def draft_agenda(user: User, meeting: Meeting, *, once: Idempotency | None = None) -> list[Topic]:
    """Adds what needs the meeting and is not on its agenda yet. Nothing is removed."""
    warm(user, meeting)
    with changing(user, meeting, "draft", once=once) as (writer, meeting):
        return [] if writer.repeated else draft_within(writer, meeting)


def draft_within(writer: Writer, meeting: Meeting) -> list[Topic]:
    room = MOST_TOPICS - meeting.topics.count()
    return append(writer, meeting, drafting.missing_topics(meeting)[: max(room, 0)])


def append(writer: Writer, meeting: Meeting, topics: list[Topic]) -> list[Topic]:
    require_room("kind", meeting.topics.count() + len(topics), MOST_TOPICS)
    last = meeting.topics.aggregate(last=Max("position"))["last"] or 0
    for topic in topics:
        topic.position = last = last + 1
        writer.create(topic)
    return topics


def add_topic(
    user: User,
    meeting: Meeting,
    kind: str = Kind.OTHER,
    subject_id: UUID | None = None,
    *,
    once: Idempotency | None = None,
    **values: Any,
) -> Topic:
    with changing(user, meeting, "topic.add", once=once) as (writer, meeting):
        if earlier := made_before(writer, Topic):
            return earlier
        topic = Topic(meeting=meeting, subject_id=subject_id)
        vars(topic).update(clean(topic, {"kind": kind, **values}, ("kind", *FIELDS)))
        _check_subject(meeting, topic)
        _check_title(topic.kind, topic.title)
        if (topic.kind, subject_id) in drafting.on_agenda(meeting) and (subject_id or topic.kind != Kind.OTHER):
            raise Conflict(_("This is on the agenda already."))
        return append(writer, meeting, [topic])[0]


def _check_subject(meeting: Meeting, topic: Topic) -> None:
    if topic.subject_id is None:
        known = topic.kind not in BINDING
    elif topic.kind == Kind.OTHER:
        known = drafting.deferred(meeting).filter(pk=topic.subject_id).exists()
    else:
        among = stages_of(meeting.project) if topic.kind == Kind.STAGE else revisions_of(meeting.project)
        known = topic.kind in BINDING and among.filter(pk=topic.subject_id).exists()
    if not known:
        message = _("A stage or a revision needs the id of one in this project; the other kinds take none.")
        raise ValidationError({"subject_id": message})


def _check_title(kind: str, title: str) -> None:
    if kind == Kind.OTHER and not title:
        raise ValidationError({"title": _("Give the topic a title.")})


def require_undecided(topic: Topic) -> None:
    if Decision.objects.filter(topic=topic).exists():
        raise Conflict(_("This topic is already decided."))


def update_topic(user: User, topic: Topic, *, expected: Mapping[str, Any] | None = None, **values: Any) -> Topic:
    """The notes of a decided topic can still be written up, but what was decided keeps its title."""
    with changing(user, topic.meeting, "topic.update") as (writer, _meeting):
        topic = writer.fresh(topic)
        values = clean(topic, values, FIELDS)
        require_expected(topic, values, expected)
        if values.get("title", topic.title) != topic.title:
            require_undecided(topic)
            _check_title(topic.kind, values["title"])
        return writer.update(topic, **values)


def reorder(user: User, meeting: Meeting, order: Sequence[UUID], expected: Sequence[UUID] | None = None) -> Writer:
    with changing(user, meeting, "reorder") as (writer, meeting):
        topics = {each.pk: each for each in meeting.topics.all()}
        if expected is not None and list(topics) not in (list(expected), list(order)):
            raise Conflict(_("Someone changed this first. Nothing was saved."))
        if sorted(order) != sorted(topics):
            raise ValidationError({"order": _("Name every topic of the agenda once.")})
        for position, pk in enumerate(order, 1):
            writer.update(topics[pk], position=position)
    return writer


def remove_topic(user: User, topic: Topic) -> Writer:
    """Its votes go with it. Its action items stay with the meeting."""
    with changing(user, topic.meeting, "topic.remove") as (writer, _meeting):
        topic = writer.fresh(topic)
        require_undecided(topic)
        for item in topic.action_items.all():
            writer.update(item, topic_id=None)
        for record in (*topic.votes.all(), topic):
            writer.delete(record)
    return writer
