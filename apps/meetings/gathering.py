"""The subjects that gather things from the whole project. See `subjects` for their form."""

import heapq
from collections.abc import Callable, Iterable
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import Count, Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.actions import listing
from apps.csp.staleness import stale_plans
from apps.csp.standing import standings
from apps.dashboard.figures import read_figures
from apps.failures.models import Action, Worksheet
from apps.failures.report.source import counted_actions
from apps.failures.rows import FlatRow, read_rows
from apps.growth.staleness import stale_studies
from apps.projects.models import Change, Project
from apps.projects.records import plain

from .models import ActionItem, ItemStatus, Kind, Meeting

MOST_ROWS, MOST_REASONS, MOST_ITEMS = 50, 5, 500
_ROW_KEYS = ["id", "item", "failure_mode", "effect", "cause", "severity", "occurrence", "detection", "rpn", "ap"]
_ROW_KEYS += ["action", "owner", "due_date", "status", "rpn_after", "ap_after"]

Subject = dict[str, Any]


def worst_rows(sheets: Iterable[tuple[str, str, list[FlatRow]]]) -> Subject:
    """The rows that require action, worst first: by AP, then S, then RPN. A sheet is its id, name and rows."""
    found = [
        (sheet, name, number, row)
        for sheet, name, rows in sheets
        for number, row in enumerate(rows, 1)
        if row["action_required"]
    ]

    def rank(each: tuple[str, str, int, FlatRow]) -> tuple[int, int, int]:
        row = each[-1]
        return "HML".index(row["ap"] or "L"), -(row["severity"] or 0), -(row["rpn"] or 0)

    return {
        "count": len(found),
        "lacking": sum(not counted_actions(each[-1]) for each in found),
        "rows": [
            plain({key: row[key] for key in _ROW_KEYS})
            | {"worksheet_name": name, "number": number, "url": listing.address_of(UUID(sheet), row["id"])}
            for sheet, name, number, row in heapq.nsmallest(MOST_ROWS, found, key=rank)
        ],
    }


def _worksheets(project: Project) -> QuerySet[Worksheet]:
    return Worksheet.objects.filter(project=project, archived=False).select_related("project").order_by("id")


def risks(project: Project) -> Subject:
    return worst_rows((str(each.pk), each.name, read_rows(each)) for each in _worksheets(project))


def overdue(project: Project) -> Subject:
    late = Action.objects.filter(listing.is_overdue(), worksheet__project=project, worksheet__archived=False)
    names = ("id", "worksheet_name", "item", "failure_mode", "text", "owner", "due_date", "status")
    actions = [
        {name: each[name] or "" for name in names}
        | {
            "days_late": (timezone.localdate() - each["due_date"]).days,
            "url": listing.address_of(each["worksheet"], each["row"]),
        }
        for each in listing.with_places(late.order_by("due_date", "id"))[:MOST_ROWS]
    ]
    return {"count": late.count(), "actions": plain(actions)}


def stale(project: Project) -> Subject:
    """Each result is {kind: growth_study, spares_plan, spares_run or weight_sensitivity; name; url; reasons by language}."""
    results: dict[str, Subject] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            for kind, name, url, reasons in _stale_results(project):
                result = results.setdefault(url, {"kind": kind, "name": name, "url": url, "reasons": {}})
                result["reasons"][language] = reasons[:MOST_REASONS]
    return {"count": len(results), "results": list(results.values())[:MOST_ROWS]}


def _stale_results(project: Project) -> Iterable[tuple[str, str, str, list[str]]]:
    for study in stale_studies([project.pk]):
        yield "growth_study", study.plan.name, study.url, study.reasons
    for held in stale_plans([project.pk]):
        first = held.differences[:MOST_REASONS]
        reasons = [f"{each.name}, {each.label}: {' → '.join(each.shown(held.plan.currency))}" for each in first]
        yield "spares_plan", held.plan.name, held.url, reasons
    for standing in standings([project.pk]):
        for run in standing.stale_runs:
            yield "spares_run", standing.plan.name, run.url, run.reasons
    for each in read_figures(project)["stale"]:
        if each["kind"] == "weight_sensitivity":
            yield (
                each["kind"],
                each["name"],
                each["url"],
                [_("The ratings or the weights have changed since it was run.")],
            )


def last_closed(project: Project) -> Meeting | None:
    return project.meetings.exclude(closed_at=None).order_by("-up_to_change").first()


def changes(project: Project) -> Subject:
    """`activity` counts the log's entries by action (see `activity.action_labels`), and `worksheets` by worksheet."""
    last = last_closed(project)
    logged = Change.objects.filter(project=project, number__gt=(last and last.up_to_change) or 0)
    logged = logged.exclude(action__startswith="meeting.")
    activity = list(logged.values("action").annotate(count=Count("id")).order_by("-count", "action"))
    by_scope = dict(logged.values_list("scope").annotate(count=Count("id")).order_by())
    sheets = [
        {"id": each.pk, "name": each.name, "url": each.get_absolute_url(), "count": by_scope[each.pk]}
        for each in _worksheets(project)
        if each.pk in by_scope
    ]
    since = last and {"id": last.pk, "name": last.name, "date": last.date}
    count = sum(each["count"] for each in activity)
    subject: Subject = plain({"since": since, "count": count, "activity": activity[:MOST_ROWS], "worksheets": sheets})
    return subject


def describe_item(item: ActionItem) -> Subject:
    names = ("id", "text", "owner", "due_date", "status", "result")
    late = item.status == ItemStatus.OPEN and item.due_date is not None and item.due_date < timezone.localdate()
    links = {"meeting": item.meeting_id, "topic": item.topic_id, "assignee": item.assignee_id, "overdue": late}
    described: Subject = plain({name: getattr(item, name) for name in names} | links)
    return described


def earlier_items(meeting: Meeting) -> Subject:
    """Those still open, and those settled since a meeting last heard of them."""
    unheard = Q()
    if (last := last_closed(meeting.project)) is not None:
        unheard = Q(settled_at=None) | Q(settled_at__gt=last.closed_at)
    items = ActionItem.objects.filter(unheard, meeting__project=meeting.project_id, meeting__number__lt=meeting.number)
    found = sorted(items.select_related("meeting"), key=lambda each: each.status != ItemStatus.OPEN)
    return {
        "count": len(found),
        "open": sum(each.status == ItemStatus.OPEN for each in found),
        "items": [describe_item(each) | {"meeting_name": each.meeting.name} for each in found[:MOST_ITEMS]],
    }


READERS: dict[str, Callable[[Project], Subject]] = {
    Kind.RISKS: risks,
    Kind.OVERDUE: overdue,
    Kind.STALE: stale,
    Kind.CHANGES: changes,
}
