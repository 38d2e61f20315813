"""Growth against plan, and spares against budget, as blocks."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.csp.models import StageKey, StageState
from apps.csp.money import format_money
from apps.growth.tracking.wording import TONES, VERDICTS
from apps.reports import blocks as b

from .shapes import GrowthPlan, SparesPlan

_MOST_PLOTS = 4
VERDICT_LABELS: dict[Any, Any] = VERDICTS


def _value(plan: GrowthPlan, value: float | None) -> str:
    return "–" if value is None else f"{value:,.{plan['decimals']}f}" + ("" if plan["discrete"] else " h")


def _tested(plan: GrowthPlan) -> str:
    length = f"{plan['tested']:,.0f}"
    return _("%(length)s trials") % {"length": length} if plan["discrete"] else f"{length} h"


def growth(plans: Sequence[GrowthPlan]) -> list[b.Block]:
    if not plans:
        return []
    tones = {str(label): TONES[key] for key, label in VERDICTS.items()}
    numbers = (_("Tested so far"), _("Planned by now"), _("Estimate"), _("Lower bound"), pgettext("growth", "Goal"))
    keys = ("tested", "planned", "estimate", "lower", "goal")
    table = b.Table(
        key="growth-plans",
        columns=[
            b.Column("plan", _("Growth plan")),
            b.Column("verdict", pgettext("growth", "Tracking"), "badge", tones=tones),
            *(b.Column(key, label, "number") for key, label in zip(keys, numbers, strict=True)),
        ],
        rows=[
            (
                *(each["name"], str(VERDICT_LABELS[each["verdict"]]), _tested(each)),
                *(_value(each, value) for value in (each["planned"], each["estimate"], each["lower"], each["goal"])),
            )
            for each in plans
        ],
        links=[each["url"] for each in plans],
    )
    tested = [each for each in plans if each["tested"]][-_MOST_PLOTS:]
    return [table, *(_plot(each, half=len(tested) > 1) for each in tested)]


def _plot(plan: GrowthPlan, *, half: bool) -> b.Plot:
    at = plan["tested"]
    traces = [b.Trace(_("Idealised curve"), [b.Point(t, value) for t, value in plan["curve"]])]
    if bounds := [b.Point(at, each) for each in (plan["lower"], plan["upper"]) if each is not None]:
        traces.append(b.Trace(_("Confidence bounds"), bounds, "neutral", "line_and_points"))
    if plan["estimate"] is not None:
        point = b.Point(at, plan["estimate"], detail=_value(plan, plan["estimate"]), link=plan["url"])
        traces.append(b.Trace(_("Estimate"), [point], "dark", "points"))
    return b.Plot(
        key=f"growth-{plan['id']}",
        title=plan["name"],
        half=half,
        description=_("The planning curve, and what the tests so far show."),
        x_axis=b.Scale(_("Trials") if plan["discrete"] else _("Test hours")),
        y_axis=b.Scale(pgettext("growth", "Reliability") if plan["discrete"] else "MTBF (h)"),
        traces=traces,
        rules=[b.Rule("y", plan["goal"], pgettext("growth", "Goal"))],
    )


def money(plan: SparesPlan, amount: str) -> str:
    return format_money(Decimal(amount), plan["currency"])


def share(spent: str, cap: str) -> float | None:
    return float(100 * Decimal(spent) / Decimal(cap)) if Decimal(cap) else None


def spares(plans: Sequence[SparesPlan]) -> list[b.Block]:
    return [block for plan in plans for block in (_budget(plan), _stages(plan))]


def _budget(plan: SparesPlan) -> b.Figures:
    used, availability = share(plan["spent"], plan["cap"]), plan["availability"]
    spent, cap = money(plan, plan["spent"]), money(plan, plan["cap"])
    left_out = _("Candidates left out for want of a failure rate: %(count)s") % {"count": f"{plan['unrated']:,}"}
    return b.Figures(
        key=f"spares-{plan['id']}",
        title=plan["name"],
        figures=[
            b.Figure(
                "budget",
                _("Spares budget used"),
                used,
                b.Derivation(
                    _("What stages 2 and 3 buy, as a share of the contract sum."),
                    [b.Fact(_("Spent"), spent), b.Fact(_("Cap"), cap)],
                ),
                "%",
                1,
                f"{spent} / {cap}",
                "bad" if Decimal(plan["spent"]) > Decimal(plan["cap"]) else None,
                plan["url"],
            ),
            b.Figure(
                "availability",
                _("Supply availability"),
                None if availability is None else 100 * availability,
                b.Derivation(_("The share of systems that wait for no spare, with that stock held at one site.")),
                "%",
                2,
                left_out if plan["unrated"] else "",
                link=plan["url"],
            ),
        ],
    )


def _stages(plan: SparesPlan) -> b.Table:
    over = _("Over the cap")
    return b.Table(
        key=f"spares-stages-{plan['id']}",
        columns=[
            b.Column("stage", _("Stage")),
            b.Column("state", _("Status")),
            b.Column("spent", _("Spent"), "number"),
            b.Column("cap", _("Cap"), "number"),
            b.Column("missing", _("Lines that lack a figure"), "number"),
            b.Column("over", _("Budget"), "badge", tones={over: "bad"}),
        ],
        rows=[
            (
                *(str(StageKey(each["key"]).label), str(StageState(each["state"]).label)),
                *(money(plan, each["spent"]), money(plan, each["cap"]), each["missing"]),
                over if each["over_cap"] else _("Within the cap"),
            )
            for each in plan["stages"]
        ],
        links=[each["url"] for each in plan["stages"]],
    )
