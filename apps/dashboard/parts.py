"""What the other analyses say of a project, as JSON. Call these under `ledger.consistent_read`."""

from collections import Counter
from collections.abc import Sized
from uuid import UUID

from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from apps.actions.listing import address_of, count_actions, is_overdue
from apps.ahp.models import Sensitivity
from apps.ahp.sensitivity import why_outdated
from apps.csp import standing as spares
from apps.csp.staleness import stale_plans
from apps.failures.models import Action
from apps.growth import curves
from apps.growth import standing as growth
from apps.growth.staleness import stale_studies
from apps.production.assessing import Sheet, read_sheet
from apps.projects.records import plain

from . import shapes
from .methods.tally import RATINGS
from .ratings import WORST

#: Of likelihood and of effect.
LEVELS = range(1, 6)
_CURVE_POINTS = 40


def read_actions(sheets: list[str]) -> shapes.Actions:
    actions, today = Action.objects.filter(worksheet__in=list(map(UUID, sheets))), timezone.localdate()
    late = actions.filter(is_overdue()).order_by("due_date", "id").values("pk")[:WORST]
    named = Action.objects.filter(pk__in=late).annotate(failure_mode=F("row__mode__text")).order_by("due_date", "id")
    counts = count_actions(actions)
    latest = [
        shapes.LateAction(
            id=str(each.pk),
            text=each.text,
            owner=each.owner,
            due_date=each.due_date.isoformat(),
            days_late=(today - each.due_date).days,
            failure_mode=each.failure_mode,
            url=address_of(each.worksheet_id, each.row_id),
        )
        for each in (named if counts["overdue"] else ())
        if each.due_date
    ]
    return shapes.Actions(open=counts["open"], overdue=counts["overdue"], closed=counts["closed"], latest=latest)


def production_risks(sheet: Sheet) -> list[shapes.ProductionRisk]:
    """Where the evidence puts each assessed row, the worst first."""
    risks = [
        shapes.ProductionRisk(
            id=str(each.row.pk),
            reference=each.row.reference,
            name=each.inputs.name,
            likelihood=now.likelihood,
            effect=now.effect,
            risk=now.risk,
            moved=each.moved,
            url=each.row.get_absolute_url(),
        )
        for each in sheet.rows
        if (now := each.now)
    ]
    return sorted(risks, key=lambda each: ("HML".index(each["risk"]), -each["likelihood"] * each["effect"]))


def read_production(project_id: UUID) -> shapes.Production:
    sheet = read_sheet(project_id)
    risks, risk_of = production_risks(sheet), sheet.settings.risk.risk
    held = Counter((each["likelihood"], each["effect"]) for each in risks)
    levels = Counter(each["risk"] for each in risks)
    return shapes.Production(
        rows=len(sheet.rows),
        unassessed=len(sheet.rows) - len(risks),
        risks=shapes.Levels(H=levels["H"], M=levels["M"], L=levels["L"]),
        cells=[
            shapes.RiskCell(likelihood=level, effect=effect, risk=risk_of(effect, level), count=held[level, effect])
            for level in LEVELS
            for effect in LEVELS
        ],
        worst=risks[:WORST],
    )


def read_growth(project_id: UUID) -> tuple[list[shapes.GrowthPlan], list[shapes.StaleResult]]:
    stale = [_stale("growth_study", each.plan.name, each.reasons, each.url) for each in stale_studies([project_id])]
    return [_growth_plan(each) for each in growth.standings([project_id])], stale


def _growth_plan(standing: growth.Standing) -> shapes.GrowthPlan:
    plan, estimate, curve = standing.plan, standing.estimate, standing.plan.curve()
    every = curves.places(curve)
    some = sorted({*every[:: len(every) // _CURVE_POINTS + 1], every[-1]})
    return shapes.GrowthPlan(
        id=str(plan.pk),
        name=plan.name,
        discrete=plan.discrete,
        decimals=curves.decimals(plan),
        goal=standing.goal,
        planned=float(standing.planned),
        estimate=_number(estimate.value if estimate else None),
        lower=_number(estimate.lower if estimate else None),
        upper=_number(estimate.upper if estimate else None),
        tested=float(standing.tested),
        failures=standing.failures,
        verdict=standing.verdict,
        curve=[[float(t), float(curve.at(t))] for t in some],
        url=standing.url,
    )


def _number(value: float | None) -> float | None:
    """JSON has neither numpy's numbers nor infinity."""
    return float(value) if value is not None and value < float("inf") else None


def read_spares(project_id: UUID) -> tuple[list[shapes.SparesPlan], list[shapes.StaleResult]]:
    plans, stale = [], []
    for each in spares.standings([project_id]):
        stages = [
            shapes.SparesStage(
                key=str(stage.key),
                state=str(stage.state),
                cap=plain(stage.cap),
                spent=plain(stage.spent),
                over_cap=stage.over_cap,
                missing=stage.missing,
                url=stage.url,
            )
            for stage in each.stages
        ]
        plans.append(
            shapes.SparesPlan(
                id=str(each.plan.pk),
                name=each.plan.name,
                currency=each.plan.currency,
                cap=plain(each.cap),
                spent=plain(each.spent),
                availability=each.availability,
                unrated=each.unrated,
                stages=stages,
                url=each.url,
            )
        )
        stale += [_stale(f"spares_{old.run.kind}", each.plan.name, old.reasons, old.url) for old in each.stale_runs]
    return plans, stale


def read_stale_plans(project_id: UUID) -> list[shapes.StaleResult]:
    return [_stale("spares_plan", each.plan.name, each.differences, each.url) for each in stale_plans([project_id])]


def read_stale_weights(tallies: dict[str, list[int]]) -> list[shapes.StaleResult]:
    stored = Sensitivity.objects.filter(
        worksheet__in=list(map(UUID, tallies)), worksheet__weighting__isnull=False
    ).order_by("worksheet")
    found = []
    for each in stored.select_related("survey", "worksheet__weighting").defer("turns"):
        counts = zip(RATINGS, tallies[str(each.worksheet_id)], strict=False)
        now = Counter({tuple(rating): count for rating, count in counts if all(rating)})
        if why := why_outdated(each, each.worksheet.weighting, now):
            url = reverse("worksheet-weights", args=[each.worksheet_id])
            found.append(_stale("weight_sensitivity", each.worksheet.name, why, url))
    return found


def _stale(kind: str, name: str, differences: Sized, url: str) -> shapes.StaleResult:
    return shapes.StaleResult(kind=kind, name=name, differences=len(differences), url=url)
