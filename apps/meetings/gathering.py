"""The subjects that gather things from the whole project. See `subjects` for their form."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.actions import listing
from apps.csp.staleness import stale_plans
from apps.csp.standing import standings
from apps.dashboard.figures import read_figures
from apps.dashboard.rows import list_rows
from apps.failures.choices import Status
from apps.failures.frozen import Frozen
from apps.failures.methods.priority import PriorityTable
from apps.failures.methods.ratings import Rating, assess
from apps.failures.models import Action, Row, Worksheet
from apps.failures.numbering import row_numbers
from apps.failures.report.source import counted_actions
from apps.failures.rows import FlatRow, read_rows, shown_severity
from apps.growth.staleness import stale_studies
from apps.projects.models import Change, Project
from apps.projects.records import plain

from .models import ActionItem, ItemStatus, Kind, Meeting

MOST_ROWS, MOST_REASONS, MOST_ITEMS = 50, 5, 500
_ROW_KEYS = ["id", "item", "failure_mode", "effect", "cause", "severity", "occurrence", "detection", "rpn", "ap"]
_ROW_KEYS += ["action", "owner", "due_date", "status", "rpn_after", "ap_after"]

Subject = dict[str, Any]


def _row(row: FlatRow, worksheet: UUID, name: str, number: int) -> Subject:
    place = {"worksheet_name": name, "number": number, "url": listing.address_of(worksheet, row["id"])}
    return {key: plain(row[key]) for key in _ROW_KEYS} | place


def worst_rows(frozen: Frozen) -> Subject:
    """`risks` of a revision."""
    found = [(number, row) for number, row in enumerate(frozen.rows, 1) if row["action_required"]]

    def rank(each: tuple[int, FlatRow]) -> tuple[int, int, int]:
        row = each[1]
        return "HMLX".index(row["ap"] or "X"), -(row["rpn"] or 0), -(row["severity"] or 0)

    worst = heapq.nsmallest(MOST_ROWS, found, key=rank)
    return {
        "count": len(found),
        "lacking": sum(not counted_actions(row) for _number, row in found),
        "rows": [_row(row, UUID(frozen.worksheet), frozen.name, number) for number, row in worst],
    }


def _worksheets(project: Project) -> QuerySet[Worksheet]:
    return Worksheet.objects.filter(project=project, archived=False).select_related("project").order_by("id")


def risks(project: Project) -> Subject:
    """The rows that require action, in the dashboard's order. The database finds them, so only those shown are read."""
    sheets = {str(each.pk): each for each in _worksheets(project)}
    tables = {pk: each.table for pk, each in sheets.items()}
    count, worst = list_rows(tables, "required", MOST_ROWS) if sheets else (0, [])
    if not worst:
        return {"count": 0, "lacking": 0, "rows": []}
    ids, holding = [UUID(each["id"]) for each in worst], [sheets[pk] for pk in {each["worksheet"] for each in worst}]
    rows = {row["id"]: (row, sheet) for sheet in holding for row in read_rows(sheet, ids)}
    numbers = row_numbers((each.pk for each in holding), ids)
    shown = [rows[each["id"]] for each in worst]
    return {
        "count": count,
        "lacking": count - _with_actions(tables),
        "rows": [_row(row, sheet.pk, sheet.name, numbers[row["id"]]) for row, sheet in shown],
    }


def _with_actions(tables: dict[str, PriorityTable | None]) -> int:
    """How many of the rows that require action have one that counts."""
    counting = Action.objects.filter(row=OuterRef("pk"), text__regex=r"\S").exclude(status=Status.NOT_IMPLEMENTED)
    rows = Row.objects.filter(Exists(counting), worksheet__in=list(tables))
    rated = Counter(rows.values_list("worksheet", shown_severity(), "cause__occurrence", "cause__detection"))
    return sum(
        count
        for (sheet, *rating), count in rated.items()
        if assess(Rating(*rating), tables[str(sheet)]).action_required
    )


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
    """Each result has a kind, a name, a url, and reasons by language."""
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
            reason = _("The ratings or the weights have changed since it was run.")
            yield each["kind"], each["name"], each["url"], [reason]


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
