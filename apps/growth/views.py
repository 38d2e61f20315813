"""The list of plans, a plan's own page, and its report."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.functions.models import Item
from apps.projects import access
from apps.projects.models import Project
from apps.projects.pages import project_context, render_in_project
from apps.reports.blocks import Heading
from apps.reports.html import render_html

from . import drafts
from .advice import guidance
from .api.planning import PAPER
from .api.plans import GrowthPlanSerializer
from .curves import shown
from .methods.targets import CLOSE, nearness
from .models import GrowthModel, Plan
from .pages import find_plan, render_in_plan
from .reports.whole import read_report
from .services.plans import deleted_plans
from .standing import Standing, standings
from .wording import input_labels, phase_labels

_TAGS = {"good": "tag-success", "bad": "tag-danger", "warning": "tag-warning"}
#: What a new plan's form opens with, so that there is a curve to change.
_STARTS: dict[str, dict[str, Any]] = {
    GrowthModel.DISCRETE: PAPER,
    GrowthModel.CONTINUOUS: {"initial": 100, "goal": 220, "duration": 5000},
}


def _line(standing: Standing) -> dict[str, Any]:
    plan, curve = standing.plan, standing.plan.curve()
    return {
        "plan": plan,
        "standing": standing,
        "tag": _TAGS.get(standing.tone, ""),
        "values": [shown(plan, value) for value in (plan.initial, plan.goal, curve.growth_potential)],
        "tested": f"{standing.tested:,.10g} / {plan.length:,.10g}",
        "close": nearness(curve) > CLOSE,
    }


def plans(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    lines = [_line(each) for each in standings([pk])]
    context = {"lines": lines, "deleted": deleted_plans(project), "data": {"project": pk, "revision": project.revision}}
    return render_in_project(request, project, "growth/plans.html", section="growth", **context)


def _editor(request: HttpRequest, project: Project, plan: Plan, saved: bool) -> dict[str, Any]:
    labels, hints = input_labels(plan.discrete), guidance(plan.discrete)
    others = {"name": _("Name"), "item": _("System under test"), "assumptions": _("Basis of the inputs")}
    return {
        "inputs": [(name, label, hints[name]) for name, label in labels.items()],
        "phase_labels": phase_labels(plan.discrete),
        "items": Item.objects.filter(project=project).order_by("name").values_list("pk", "name"),
        "parts": drafts.parts(plan),
        "data": {
            "project": project.pk,
            "revision": project.revision,
            "canEdit": project_context(request, project)["can_edit"],
            "plan": GrowthPlanSerializer(plan).data | {"id": plan.pk if saved else None},
            "numbers": list(labels),
            "labels": labels | others | {"phases": _("Test phases")},
            "phaseLabels": phase_labels(plan.discrete),
            "preview": reverse("growth-preview", args=[project.pk]),
        },
    }


def new(request: HttpRequest, pk: UUID) -> HttpResponse:
    """Anyone may try inputs here; an editor may save them."""
    project = access.find_project(user_of(request), pk)
    model = GrowthModel.CONTINUOUS if request.GET.get("model") == GrowthModel.CONTINUOUS else GrowthModel.DISCRETE
    draft = Plan(project=project, model=model, **_STARTS[model])
    context = _editor(request, project, draft, saved=False)
    return render_in_project(request, project, "growth/new.html", section="growth", draft=draft, **context)


def plan(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = find_plan(user_of(request), pk)
    zone = drop_zone(request, found.project, "growth_phases")
    zone["waiting"] = [each for each in zone["waiting"] if each.target == pk]
    context = _editor(request, found.project, found, saved=True) | zone | {"target": pk}
    del context["project"]
    return render_in_plan(request, found, "growth/plan.html", "plan", **context)


@require_POST
def preview(request: HttpRequest, pk: UUID) -> HttpResponse:
    access.find_project(user_of(request), pk)
    return JsonResponse(drafts.preview(request.POST))


def report(request: HttpRequest, pk: UUID) -> HttpResponse:
    found, whole = read_report(user_of(request), pk)
    headings = [each for each in whole.blocks if isinstance(each, Heading)]
    return render_in_plan(request, found, "growth/report.html", "report", report=render_html(whole), headings=headings)
