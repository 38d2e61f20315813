from uuid import UUID

from django.http import HttpRequest, HttpResponse, JsonResponse

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.projects.ledger import consistent_read
from apps.projects.pages import project_context
from apps.reports.blocks import Report
from apps.reports.html import render_html

from ..models import Plan
from ..pages import find_plan, render_in_plan
from ..reports import tracking as report
from ..services.results import changes_of
from . import cells
from .assessing import assess, lines_of


def _parts(request: HttpRequest, pk: UUID) -> tuple[Plan, dict[str, str]]:
    """What stands above the table and below it, as HTML."""
    with consistent_read():
        plan = find_plan(user_of(request), pk)
        found = assess(plan, lines_of(plan))
        parts = {"summary": report.summary(plan, found), "details": report.details(plan, found)}
        blocks = {name: list(each) for name, each in parts.items()}
    marking = plan.project.marking
    return plan, {
        name: render_html(Report(title=plan.name, marking=marking, blocks=each)) if each else ""
        for name, each in blocks.items()
    }


def page(request: HttpRequest, pk: UUID) -> HttpResponse:
    plan, parts = _parts(request, pk)
    zone = drop_zone(request, plan.project, "growth_results")
    zone["target"] = plan.pk
    zone["waiting"] = [each for each in zone["waiting"] if each.target == plan.pk]
    del zone["project"]
    # An import is accepted on another page, and would otherwise be the one change that this page cannot undo.
    latest = changes_of(plan).order_by("-number").values_list("number", "action", "author").first()
    imported = latest and latest[1:] == ("growth.results.import", user_of(request).pk)
    data = {
        "project": plan.project_id,
        "plan": plan.pk,
        "revision": plan.project.revision,
        "discrete": plan.discrete,
        "canEdit": project_context(request, plan.project)["can_edit"],
        "labels": {name: cells.LABELS[name] for name in cells.columns_of(plan)},
        "undoable": [latest[0]] if latest and imported else [],
    }
    return render_in_plan(request, plan, "growth/tracking.html", "tracking", data=data, **parts, **zone)


def parts(request: HttpRequest, pk: UUID) -> HttpResponse:
    return JsonResponse(_parts(request, pk)[1])
