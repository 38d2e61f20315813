"""Where each plan stands, and what tests have shown of a failure mode, for pages that gather many plans."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from uuid import UUID

from django.urls import reverse

from apps.reports.palette import Tone

from .methods.tracking import Estimate, Verdict
from .models import Plan, Result
from .tracking import wording
from .tracking.assessing import Line, assess


@dataclass(frozen=True)
class Standing:
    """Its values are reliabilities or MTBFs, which `curves.shown(plan, value)` writes out."""

    plan: Plan
    goal: float
    planned: float
    #: None without results.
    estimate: Estimate | None
    #: In trials or hours.
    tested: float
    failures: int
    verdict: Verdict
    label: str
    tone: Tone
    explanation: str
    url: str


def standings(project_ids: Iterable[UUID]) -> list[Standing]:
    """Every plan of these projects, oldest first, in two queries."""
    plans = list(Plan.objects.filter(project__in=project_ids))
    lines: dict[UUID, list[Line]] = defaultdict(list)
    for plan_id, *values in Result.objects.filter(plan__in=plans).values_list("plan", *Line._fields):
        lines[plan_id].append(Line._make(values))
    return [_standing(plan, lines[plan.pk]) for plan in plans]


def _standing(plan: Plan, lines: list[Line]) -> Standing:
    found = assess(plan, lines)
    return Standing(
        plan=plan,
        goal=plan.goal,
        planned=found.planned,
        estimate=found.estimate,
        tested=found.evidence.tested,
        failures=found.evidence.failures,
        verdict=found.verdict,
        label=str(wording.VERDICTS[found.verdict]),
        tone=wording.TONES[found.verdict],
        explanation=wording.explanation(plan, found),
        url=reverse("growth-tracking", args=[plan.pk]),
    )


def results_of_modes(mode_ids: Iterable[UUID]) -> dict[UUID, list[Result]]:
    """The counted lines with failures of each mode that has any, with their plans, in one query."""
    found: dict[UUID, list[Result]] = {}
    failed = Result.objects.filter(mode__in=mode_ids, counted=True, failures__gt=0)
    for result in failed.select_related("plan").order_by("plan", "number", "time", "id"):
        if result.mode:
            found.setdefault(result.mode, []).append(result)
    return found
