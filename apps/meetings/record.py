"""A whole meeting as plain JSON in no language: live while it is open, and as it was frozen once it is closed."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any
from uuid import UUID

import orjson
from django.utils.translation import gettext as _

from apps.csp.models import StageKey
from apps.dashboard.figures import read_figures
from apps.projects.ledger import consistent_read
from apps.projects.records import plain
from apps.web.errors import Conflict

from .gathering import describe_item
from .models import BINDING, Choice, Decision, Kind, Meeting, Minutes, Topic, Vote
from .subjects import Shown, Subjects, digest_of

#: Raise it when the form changes, and go on reading every earlier one.
FORMAT = 1

Json = dict[str, Any]


def read_meeting(meeting: Meeting) -> Json:
    """Gives:

    format, id, number, name, date, place, purpose, closed, closed_at, closed_by, up_to_change, digest,
    version (of all that is presented, for `close`), project {id, name, marking},
    attendees [{id, user, name, organisation, title, present}],
    agenda [{id, number, kind, title (see `title_of`), presenter, notes, binding, subject_id, subject (see `subjects`),
        version, votes [{attendee, name, organisation, choice, own, counts}], tally {for, against, abstain},
        decision {outcome, note, version, took_effect, recorded_by, recorded_at} or None}],
    action_items [{id, meeting, topic, text, owner, assignee, due_date, status, result, overdue}],
    figures (the dashboard's).
    """
    with consistent_read():
        meeting = Meeting.objects.select_related("project").get(pk=meeting.pk)
        return _thaw(meeting) if meeting.closed else read_live(meeting)


def title_of(topic: Json) -> str:
    """A topic of `read_meeting`, named in the active language."""
    subject = topic["subject"]
    if topic["title"]:
        return str(topic["title"])
    if subject and topic["kind"] == Kind.STAGE:
        return f"{subject['plan_name']} · {StageKey(subject['key']).label}"
    if subject and topic["kind"] == Kind.REVISION:
        return f"{subject['worksheet_name']} · " + _("Revision %(number)d") % {"number": subject["number"]}
    return str(Kind(topic["kind"]).label)


def read_live(meeting: Meeting) -> Json:
    subjects, project = Subjects(meeting), meeting.project
    votes = defaultdict(list)
    for vote in Vote.objects.filter(topic__meeting=meeting).select_related("attendee").order_by("attendee_id"):
        votes[vote.topic_id].append(vote)
    decisions = {each.topic_id: each for each in Decision.objects.filter(topic__meeting=meeting)}
    agenda = [
        {"number": number, **_topic(each, subjects, decisions.get(each.pk), votes[each.pk])}
        for number, each in enumerate(meeting.topics.all(), 1)
    ]
    figures = read_figures(project)
    about = ("id", "number", "name", "date", "place", "purpose", "closed", "closed_at", "closed_by", "digest")
    return {
        "format": FORMAT,
        **plain({name: getattr(meeting, name) for name in about}),
        "up_to_change": project.revision,
        "version": _version(agenda, figures),
        "project": {"id": str(project.pk), "name": project.name, "marking": project.marking},
        "attendees": plain(list(meeting.attendees.values("id", "user", "name", "organisation", "title", "present"))),
        "agenda": agenda,
        "action_items": [describe_item(each) for each in meeting.action_items.all()],
        "figures": figures,
    }


def read_agenda(meeting: Meeting) -> list[Json]:
    return list(read_meeting(meeting)["agenda"])


def _version(agenda: list[Json], figures: Json) -> str:
    """The number of the change at which the figures were read is not itself a figure."""
    presented = {name: value for name, value in figures.items() if name not in ("revision", "as_of")}
    return digest_of([[(each["id"], each["version"]) for each in agenda], presented])


def _topic(topic: Topic, subjects: Subjects, decision: Decision | None, votes: list[Vote]) -> Json:
    shown = Shown(decision.shown, decision.version) if decision else subjects.of(topic.kind, topic.subject_id)
    counted = counting(topic, votes, shown.version)
    signed = ("outcome", "note", "version", "took_effect", "recorded_by", "recorded_at")
    return {
        **plain({name: getattr(topic, name) for name in ("id", "kind", "title", "presenter", "notes", "subject_id")}),
        "binding": topic.kind in BINDING,
        "subject": shown.subject,
        "version": shown.version,
        "votes": [
            {
                "attendee": str(vote.attendee_id),
                "name": vote.attendee.name,
                "organisation": vote.attendee.organisation,
                "choice": vote.choice,
                "own": vote.own,
                "counts": vote.pk in counted,
            }
            for vote in votes
        ],
        "tally": tally_of(counted.values()),
        "decision": decision and plain({name: getattr(decision, name) for name in signed}),
    }


def counting(topic: Topic, votes: Iterable[Vote], version: str) -> dict[UUID, Vote]:
    """Nobody is counted for figures that they did not see."""
    return {vote.pk: vote for vote in votes if topic.kind not in BINDING or vote.version == version}


def tally_of(votes: Iterable[Vote]) -> dict[str, int]:
    counts = Counter(vote.choice for vote in votes)
    return {choice: counts[choice] for choice in Choice.values}


def pack(record: Json) -> tuple[str, str]:
    """The text to store, and its SHA-256."""
    content = orjson.dumps({name: value for name, value in record.items() if name != "digest"})
    return content.decode(), hashlib.sha256(content).hexdigest()


def _thaw(meeting: Meeting) -> Json:
    content = Minutes.objects.values_list("content", flat=True).get(meeting=meeting)
    if hashlib.sha256(content.encode()).hexdigest() != meeting.digest:
        raise Conflict(_("This meeting's record is damaged: it does not match its SHA-256. Restore it from a backup."))
    record: Json = orjson.loads(content)
    if record["format"] > FORMAT:
        raise Conflict(_("This meeting was closed by a later release of Faultsheet. Upgrade to open it."))
    return record | {"digest": meeting.digest}
