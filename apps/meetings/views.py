"""The pages of meetings. They are drawn here and drawn again on a change; their writes go to the REST routes."""

from typing import Any
from uuid import UUID

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.authentication import user_of
from apps.dashboard.blocks import sections
from apps.exchange.views import drop_zone
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Change, Project
from apps.projects.pages import project_context, render_in_project
from apps.reports.html import render_blocks
from apps.revisions.models import Decision

from .exporting import LABELS
from .following import items_of, listed
from .gathering import describe_item
from .models import Choice, ItemStatus, Kind, Meeting, Outcome
from .record import Json, read_meeting, title_of
from .services import find_meeting
from .services.meetings import next_number
from .topics import topic_blocks

_MOST_DELETED = 5
_TAGS = {"approve": "tag-success", "amend": "tag-warning", "defer": "", "reject": "tag-danger"}
#: The state in which a subject of each kind can be decided.
_WAITING = {Kind.STAGE: "proposed", Kind.REVISION: "in_review"}


def meetings(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    with consistent_read():
        project = access.find_project(user, pk)
        found = project.meetings.annotate(
            topic_count=Count("topics", distinct=True), decided=Count("topics__decision", distinct=True)
        )
        still_open = Q(action_items__status=ItemStatus.OPEN)
        items = dict(project.meetings.values_list("pk").annotate(count=Count("action_items", filter=still_open)))
        lines = [(each, items[each.pk]) for each in found.order_by("-date", "-number")]
        last = lines[0][0] if lines else None
        name = _("ILS-MT meeting %(number)d") % {"number": next_number(project)}
        start = {"name": name, "date": timezone.localdate(), "place": last.place if last else "", "purpose": ""}
        return render_in_project(
            request,
            project,
            "meetings/list.html",
            section="meetings",
            lines=lines,
            deleted=_deleted(project),
            data={"project": project.pk, "revision": project.revision, "start": start},
            **listed(user, items_of(user).filter(meeting__project=project, status=ItemStatus.OPEN)),
        )


def _deleted(project: Project) -> list[dict[str, Any]]:
    changes = Change.objects.filter(project=project, action="meeting.delete").exclude(scope__in=project.meetings.all())
    latest = {each.scope: each for each in reversed(changes.order_by("-number")[:_MOST_DELETED])}
    return [{"number": each.number, "name": each.as_dict()["detail"]["name"]} for each in latest.values()]


def _render(request: HttpRequest, meeting: Meeting, part: str, data: Json, **context: Any) -> HttpResponse:
    project, user = meeting.project, user_of(request)
    rights = project_context(request, project)
    data |= {
        "project": project.pk,
        "revision": project.revision,
        "user": user.pk,
        "canEdit": rights["can_edit"],
        "canReview": rights["can_review"],
        "meeting": {name: getattr(meeting, name) for name in ("id", "name", "date", "place", "purpose", "closed")},
        "members": [
            {"id": each.user_id, "name": str(each.user)} for each in project.memberships.select_related("user")
        ],
    }
    if part in LABELS:
        zone = drop_zone(request, project, f"meeting_{part.replace('-', '_')}")
        context |= zone | {"target": meeting.pk, "waiting": [it for it in zone["waiting"] if it.target == meeting.pk]}
        del context["project"]
    context |= {"editable": rights["can_edit"] and not meeting.closed, "meeting": meeting, "part": part, "data": data}
    template = "table" if part in ("attendees", "action-items") else part
    return render_in_project(request, project, f"meetings/{template}.html", section="meetings", **context)


def _worded(topic: Json) -> Json:
    decision, subject = topic["decision"], topic["subject"]
    waiting = bool(topic["binding"] and subject and subject["state"] == _WAITING[topic["kind"]])
    return topic | {
        "name": title_of(topic),
        "outcome": decision and Outcome(decision["outcome"]).label,
        "tag": decision and _TAGS[decision["outcome"]],
        "waiting": waiting and not decision,
        "count": subject["count"] if subject and not topic["binding"] else None,
    }


def _ballot(record: Json, topic: Json, user: str, rights: Json) -> list[Json]:
    """Each attendee who is present, with their vote and whether this user may change it."""
    votes, lines = {each["attendee"]: each for each in topic["votes"]}, []
    for attendee in (each for each in record["attendees"] if each["present"]):
        vote = votes.get(attendee["id"], {})
        choice = vote["choice"] if vote.get("counts") else None
        allowed = (
            rights["can_review"] if attendee["user"] == user else rights["can_edit"] and not (choice and vote["own"])
        )
        lines.append(
            attendee
            | {
                "choice": choice,
                "label": choice and Choice(choice).label,
                "lapsed": bool(vote and not choice),
                "changeable": allowed and not (record["closed"] or topic["decision"]),
            }
        )
    return lines


def agenda(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    with consistent_read():
        meeting = find_meeting(user, pk)
        record = read_meeting(meeting)
    topics = [_worded(each) for each in record["agenda"]]
    topic = next((each for each in topics if each["id"] == request.GET.get("topic")), topics[0] if topics else None)
    context: Json = {"topics": topics, "topic": topic, "choices": Choice.choices}
    present = {each["kind"] for each in topics if not each["binding"]} - {Kind.OTHER}
    data: Json = {
        "version": record["version"],
        "order": [each["id"] for each in topics],
        "undecided": [each["name"] for each in topics if each["waiting"]],
        "kinds": [each for each in Kind.choices if each[0] not in (*present, *_WAITING)],
        "topic": topic and {name: value for name, value in topic.items() if name != "subject"},
        "attendees": [each["name"] for each in record["attendees"]],
    }
    if topic:
        reviews = topic["subject"]["reviews"] if topic["kind"] == Kind.REVISION and topic["waiting"] else []
        others = [each for each in reviews if each["user"] != str(user.pk)]
        data["awaited"] = [each["name"] for each in others if each["decision"] == Decision.PENDING]
        context |= listed(user, meeting.action_items.filter(topic=topic["id"]))
        context["subject"] = render_blocks(topic_blocks(topic))
        context["ballot"] = _ballot(record, topic, str(user.pk), project_context(request, meeting.project))
    return _render(request, meeting, "agenda", data, **context)


def attendees(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        meeting = find_meeting(user_of(request), pk)
        records = list(meeting.attendees.values("id", "user", *LABELS["attendees"]))
    return _render(request, meeting, "attendees", {"records": records, "labels": LABELS["attendees"]})


def action_items(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        meeting = find_meeting(user_of(request), pk)
        records, record = [describe_item(each) for each in meeting.action_items.all()], read_meeting(meeting)
    data = {
        "records": records,
        "labels": LABELS["action-items"],
        "today": timezone.localdate(),
        "statuses": [{"value": value, "label": label} for value, label in ItemStatus.choices],
        "topics": [{"value": each["id"], "label": f"{each['number']}. {title_of(each)}"} for each in record["agenda"]],
    }
    return _render(request, meeting, "action-items", data)


def figures(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        meeting = find_meeting(user_of(request), pk)
        record = read_meeting(meeting)
    parts = [(key, title, render_blocks(blocks)) for key, title, blocks in sections(record["figures"]) if blocks]
    return _render(request, meeting, "figures", {}, parts=parts)
