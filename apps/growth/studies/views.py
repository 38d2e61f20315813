"""The Sensitivity tab: a stored study, and the scenarios."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.projects.ledger import consistent_read
from apps.reports.blocks import Report
from apps.reports.html import render_html

from ..methods.study_settings import MAP_AXES, SWEEPS, map_range
from ..models import Plan, Study
from ..pages import find_plan, render_in_plan
from ..reports.studies import study_report
from ..services import studies
from ..staleness import reasons
from . import comparing
from .inputs import NUMBERS, inputs_of
from .serializers import GrowthScenarioSerializer
from .wording import DISTRIBUTIONS, MEASURES, label


def _place(plan: Plan) -> dict[str, Any]:
    return {"plan": plan.pk, "project": plan.project_id, "revision": plan.project.revision}


def _fields(discrete: bool) -> list[tuple[str, str, list[dict[str, Any]]]]:
    """The settings in groups, each with a title and a hint."""

    def field(name: str, text: str, kind: str = "number", options: Any = None) -> dict[str, Any]:
        return {"name": name, "label": text, "kind": kind, "options": options}

    axes = {each: label(discrete, each) for each in MAP_AXES}
    sweeps = [field(name, label(discrete, parameter), "list") for parameter, name in SWEEPS.items()]
    varied = ("initial", "management_strategy", "fix_effectiveness")
    return [
        (
            _("Sweeps"),
            _("Up to six values each, with spaces between them. The tornado uses the lowest and the highest."),
            [*sweeps, field("measure", _("Measure of the tornado"), "choice", MEASURES)],
        ),
        (
            _("Feasibility map"),
            _("Eleven steps along each side."),
            [
                field("map_x", _("Across"), "choice", axes),
                field("map_x_range", _("Range across"), "range"),
                field("map_y", _("Upwards"), "choice", axes),
                field("map_y_range", _("Range upwards"), "range"),
            ],
        ),
        (
            _("Monte Carlo"),
            _("From 100 to 5,000,000 draws. The same seed gives the same figures."),
            [
                *(field(f"{each}_range", label(discrete, each), "range") for each in varied),
                field("distribution", _("Distribution"), "choice", DISTRIBUTIONS),
                field("band", _("Share inside the band")),
                field("draws", _("Draws")),
                field("seed", _("Seed")),
            ],
        ),
    ]


def sensitivity(request: HttpRequest, pk: UUID) -> HttpResponse:
    """The latest study, unless `study` names another that still exists."""
    user = user_of(request)
    with consistent_read():
        plan = find_plan(user, pk)
        listed = list(plan.studies.defer("results", "settings"))
        chosen = next((each for each in listed if str(each.pk) == request.GET.get("study")), None)
        study = (plan.studies.filter(pk=chosen.pk) if chosen else plan.studies).first()
        job = studies.under_way(plan).filter(user=user).last()
    # After a reload, the form shows what the job under way was asked.
    latest = Study(inputs=job.parameters["inputs"], settings=job.parameters["settings"]) if job else study
    data = _place(plan) | {
        "study": study and study.pk,
        "job": job and job.pk,
        "settings": asdict(studies.next_settings(plan, latest)),
        "suggested": asdict(studies.next_settings(plan, None)),
        "mapRanges": {each: map_range(inputs_of(plan), each) for each in MAP_AXES},
    }
    context = {
        "data": data,
        "groups": _fields(plan.discrete),
        "study": study,
        "listed": [(each, bool(reasons(each, plan))) for each in listed],
        "report": study and render_html(study_report(study)),
    }
    return render_in_plan(request, plan, "growth/sensitivity.html", "sensitivity", **context)


def scenarios(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        plan = find_plan(user_of(request), pk)
        blocks = comparing.blocks(plan, across=True)
        records = GrowthScenarioSerializer(plan.scenarios.all(), many=True).data
    data = _place(plan) | {
        "records": records,
        "phases": plan.phases,
        "inputs": asdict(inputs_of(plan)),
        "labels": {name: label(plan.discrete, name) for name in NUMBERS},
    }
    report = Report(title=_("Scenarios"), subtitle=plan.name, marking=plan.project.marking, blocks=blocks)
    zone = drop_zone(request, plan.project, "growth_scenarios") | {"target": plan.pk}
    del zone["project"]  # the page's frame gives it
    context = {"data": data, "report": blocks and render_html(report), **zone}
    return render_in_plan(request, plan, "growth/scenarios.html", "sensitivity", **context)
