"""A plan's curves, as the parts of a plot that other pages draw over."""

from dataclasses import dataclass
from math import floor, log10

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports import blocks as b

from .methods import pm2
from .methods.steps import Phase, Step, level_at, steps
from .models import Plan
from .wording import level_title, time_title

_MOST_POINTS = 120


@dataclass(frozen=True)
class PlanSeries:
    curve: pm2.Curve
    #: Empty for a plan without phases.
    steps: list[Step]
    #: The idealised curve, then the step curve if there is one.
    traces: list[b.Trace]
    #: The goal and the growth potential.
    rules: list[b.Rule]
    x_axis: b.Scale
    y_axis: b.Scale


def plan_steps(plan: Plan) -> list[Step]:
    return steps(plan.curve(), [Phase(**each) for each in plan.phases])


def planned_at(plan: Plan, t: float) -> float:
    """What a system under test should stand at: its phase's step, or without phases the idealised curve."""
    found = plan_steps(plan)
    return level_at(found, t) if found else plan.curve().at(t)


def places(curve: pm2.Curve) -> list[float]:
    """Where to evaluate the curve for drawing: every trial of a short plan, else closer where it bends, early on."""
    discrete = isinstance(curve, pm2.Discrete)
    if discrete and curve.length <= _MOST_POINTS:
        return list(range(1, int(curve.length) + 1))
    spread = [curve.start + (curve.length - curve.start) * (at / _MOST_POINTS) ** 2 for at in range(_MOST_POINTS + 1)]
    return sorted({round(each) for each in spread}) if discrete else spread


def decimals(plan: Plan) -> int:
    """Of a reliability or an MTBF: enough to tell the goal from 1, or from 0."""
    if plan.discrete:
        return 4 if plan.goal <= 0.995 else min(max(6, 1 - floor(log10(max(1 - plan.goal, 1e-15)))), 15)
    return 1 if plan.initial >= 10 else 3 if plan.initial >= 0.1 else 5


def shown(plan: Plan, value: float) -> str:
    """A reliability, or an MTBF with its unit."""
    return f"{value:,.{decimals(plan)}f}" + ("" if plan.discrete else " h")


def plan_series(plan: Plan) -> PlanSeries:
    curve, found = plan.curve(), plan_steps(plan)
    traces = [b.Trace(_("Idealised curve"), [b.Point(t, curve.at(t)) for t in places(curve)])]
    if found:
        corners = [b.Point(max(t, curve.start), step.level) for step in found for t in (step.since, step.until)]
        traces.append(b.Trace(_("Step curve"), [*corners, b.Point(curve.length, found[-1].after)], "neutral"))
    rules = [
        goal_rule(plan),
        b.Rule("y", curve.growth_potential, f"{_('Growth potential')} {shown(plan, curve.growth_potential)}"),
    ]
    x_axis = b.Scale(time_title(plan.discrete), curve.start, curve.length)
    return PlanSeries(curve, found, traces, rules, x_axis, b.Scale(level_title(plan.discrete)))


def goal_rule(plan: Plan) -> b.Rule:
    return b.Rule("y", plan.goal, f"{pgettext('growth', 'Goal')} {shown(plan, plan.goal)}")
