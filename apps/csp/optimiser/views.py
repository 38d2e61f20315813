"""The Optimiser tab: the best stock, and the budget sensitivity."""

from dataclasses import asdict
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.projects.ledger import consistent_read
from apps.reports.html import render_html

from ..models import Run, RunKind, StageState
from ..money import format_money
from ..pages import find_plan, render_in_plan
from ..reports.optimiser import run_report
from ..services.runs import under_way
from ..stages.reading import Reader
from . import wording
from .ageing import reasons
from .asking import suggested
from .inputs import Inputs, read_inputs
from .serializers import LISTS, MOST_BASES
from .shapes import RunSettings


def _settings(now: Inputs, run: Run | None, latest: Run | None) -> dict[str, Any]:
    """Those of the run in sight. The first run of a kind takes the bases from the other kind."""
    if run is None:
        return asdict(suggested(now)) | {"bases": latest.settings["bases"] if latest else []}
    budget = run.settings["budget"]
    return {
        **run.settings,
        "budget": budget and format_money(Decimal(budget), "").removesuffix(".00"),
        # A run without the solver is a quick look, which the next one should not repeat unnoticed.
        "time_limit": run.settings["time_limit"] or RunSettings.time_limit,
    }


def _lists(reader: Reader) -> list[dict[str, Any]]:
    return [
        {
            "key": view.key,
            "label": str(view.stage),
            "state": view.stage.get_state_display(),
            "open": view.state == StageState.DRAFT,
            "lines": len(view.bought),
            "version": view.version,
        }
        for view in map(reader.view, LISTS)
    ]


def _goals(now: Inputs) -> dict[str, str]:
    shares = {"contract": now.basis.total_share, "delivery": now.basis.delivery_share}
    sums = {goal: f": {format_money(now.share(share), now.basis.currency)}" for goal, share in shares.items()}
    return {goal: f"{label}{sums.get(goal, '')}" for goal, label in wording.GOALS.items()}


def runs(request: HttpRequest, pk: UUID, kind: str) -> HttpResponse:
    """The latest run of this kind, unless `run` names another that still exists."""
    user = user_of(request)
    with consistent_read():
        plan = find_plan(user, pk)
        reader, stored = Reader(plan), list(plan.runs.all())
        now, listed = read_inputs(reader), [each for each in stored if each.kind == kind]
        run = next((each for each in listed if str(each.pk) == request.GET.get("run")), listed[0] if listed else None)
        jobs = under_way(plan).filter(user=user, parameters__kind=str(kind))
        data = {
            "plan": plan.pk,
            "project": plan.project_id,
            "revision": plan.project.revision,
            "kind": kind,
            "goals": _goals(now),
            "systems": plan.systems,
            "mostBases": MOST_BASES,
            "run": run and run.pk,
            "job": jobs.values_list("pk", flat=True).last(),
            "settings": _settings(now, run, stored[0] if stored else None),
            "lists": _lists(reader) if run and kind == RunKind.STOCK else [],
        }
        context = {
            "data": data,
            "stock": kind == RunKind.STOCK,
            "run": run,
            "ready": any(each.complete for each in now.parts),
            "objectives": wording.OBJECTIVES,
            "base_labels": wording.base_labels(),
            "listed": [(each, wording.question(each), bool(reasons(each, now))) for each in listed],
            "report": run and render_html(run_report(run, now)),
        }
    return render_in_plan(request, plan, "csp/optimiser.html", "optimiser", **context)
