"""Where meetings show on other pages: "My actions", a project's overview and an item's story."""

from typing import Any

from django.db.models import F, Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.csp.models import Stage
from apps.dashboard.items.story import Subject
from apps.projects import access
from apps.projects.models import Membership, Project, Role
from apps.reports.blocks import Block, Column, Table, Value
from apps.revisions.models import Revision

from .models import ActionItem, Decision, ItemStatus, Outcome
from .record import title_of

_MOST_SHOWN = 100


def items_of(user: User) -> QuerySet[ActionItem]:
    items = access.visible(ActionItem.objects.all(), user, via="meeting__project")
    return items.order_by(F("due_date").asc(nulls_last=True), "id")


def listed(user: User, items: QuerySet[ActionItem]) -> dict[str, Any]:
    """The context of meetings/item_list.html."""
    roles = dict(Membership.objects.filter(user=user).values_list("project", "role"))
    lines = []
    for item in items.select_related("meeting__project")[:_MOST_SHOWN]:
        project, needed = item.meeting.project, Role.REVIEWER if item.assignee_id == user.pk else Role.EDITOR
        late = item.status == ItemStatus.OPEN and item.due_date and item.due_date < timezone.localdate()
        allowed = not project.archived and access.allows(roles.get(project.pk, Role.VIEWER), needed)
        lines.append({"item": item, "late": late, "can_update": allowed})
    return {"item_lines": lines, "item_count": items.count()}


def _chosen(request: HttpRequest) -> dict[str, QuerySet[ActionItem]]:
    """The items that the filters of "My actions" choose, under each of its three headings."""
    user, asked = user_of(request), request.GET
    items = items_of(user).filter(meeting__project__archived=False)
    if asked.get("who") != "all":
        items = items.filter(assignee=user)
    projects = access.visible(Project.objects.all(), user, via="pk").values_list("pk", flat=True)
    if chosen := next((pk for pk in projects if str(pk) == asked.get("project")), None):
        items = items.filter(meeting__project=chosen)
    is_open = Q(status=ItemStatus.OPEN)
    shown = {"open": is_open, "closed": ~is_open, "overdue": is_open & Q(due_date__lt=timezone.localdate())}
    return {name: items.filter(condition) for name, condition in shown.items()}


def my_items(request: HttpRequest) -> dict[str, Any]:
    chosen = _chosen(request)
    return listed(user_of(request), chosen.get(request.GET.get("show", ""), chosen["open"])) | {"across_projects": True}


def my_counts(request: HttpRequest) -> dict[str, int]:
    return {name: items.count() for name, items in _chosen(request).items()}


def overview(request: HttpRequest, project: Project) -> dict[str, Any]:
    return {"next_meeting": project.meetings.filter(closed_at=None).order_by("date", "number").first()}


def story(subject: Subject) -> list[Block]:
    """What meetings decided about the worksheets and the spares plans that hold the item."""
    revisions = Revision.objects.filter(worksheet__in=subject.worksheets).values("pk")
    stages = Stage.objects.filter(plan__in=subject.spares_plans).values("pk")
    about = Q(topic__subject_id__in=revisions) | Q(topic__subject_id__in=stages)
    found = Decision.objects.filter(about, topic__meeting__project=subject.project).select_related("topic__meeting")
    decisions = list(found.order_by("-recorded_at")[:_MOST_SHOWN])
    if not decisions:
        return []
    rows: list[list[Value]] = []
    for each in decisions:
        topic, outcome = each.topic, str(Outcome(each.outcome).label)
        title = title_of({"kind": topic.kind, "title": topic.title, "subject": each.shown})
        rows.append([title, topic.meeting.name, topic.meeting.date, outcome, each.note])
    columns = [
        Column("topic", pgettext("meeting", "Topic")),
        Column("meeting", _("Meeting")),
        Column("date", _("Date"), "date"),
        Column("outcome", pgettext("meeting", "Decision")),
        Column("note", _("Reason or condition")),
    ]
    links = [each.topic.get_absolute_url() for each in decisions]
    return [Table(key="decisions-meetings", title=_("Decided in meetings"), columns=columns, rows=rows, links=links)]
