"""The fit and the results, drawn over the plan."""

from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise
from math import ceil

from django.utils.translation import gettext as _

from apps.reports import blocks as b

from ..curves import plan_series, shown
from ..methods.crow_discrete import DiscreteFit
from ..models import Plan
from .assessing import Assessment, Evidence, Fit, projected

_POINTS = 60
_MOST_GROUPS = 12
#: A group of fewer trials or failures says little but noise.
_LEAST_GROUP = 5
#: An MTBF this many times the growth potential would flatten all else, so it is left to the figures.
_HEADROOM = 3


def interval_name(plan: Plan) -> str:
    return _("%(percent)s%% interval") % {"percent": f"{plan.confidence * 100:g}"}


def _places(plan: Plan, since: float, until: float) -> list[float]:
    spread = [since + (until - since) * (at / _POINTS) ** 2 for at in range(_POINTS + 1)]
    return sorted({round(each) for each in spread}) if plan.discrete else spread


def _fitted(plan: Plan, seen: Evidence, fit: Fit) -> list[b.Point]:
    if isinstance(fit, DiscreteFit) and len(fit.trials) <= 2 * _POINTS:
        levels = zip(seen.configurations, fit.reliability, strict=True)
        return [b.Point(t, level) for each, level in levels for t in sorted({each.first, each.last})]
    points = [b.Point(t, fit.at(t)) for t in _places(plan, 1 if plan.discrete else seen.failed[0].at, seen.tested)]
    return [*points[:-1], b.Point(seen.tested, fit.reliability[-1])] if isinstance(fit, DiscreteFit) else points


def _observed(plan: Plan, seen: Evidence) -> list[b.Point]:
    """Averages over stretches of the test, each at its middle."""
    if plan.discrete:
        size, ends = max(_LEAST_GROUP, seen.tested / _MOST_GROUPS), [0.0]
        for each in seen.configurations:
            if each.last - ends[-1] >= size and seen.tested - each.last >= size:
                ends.append(each.last)
    else:
        step = max(_LEAST_GROUP, ceil(len(seen.failed) / _MOST_GROUPS))
        ends = [0.0, *(each.at for each in seen.failed[step - 1 : -step : step])]
    points, places = [], [each.at for each in seen.failed]
    for since, until in pairwise(sorted({*ends, seen.tested})):
        failures = sum(each.count for each in seen.failed[bisect_right(places, since) : bisect_right(places, until)])
        detail = _("Failures: %(count)s") % {"count": failures}
        if plan.discrete:
            points.append(b.Point((since + 1 + until) / 2, 1 - failures / (until - since), detail=detail))
        elif failures:
            points.append(b.Point((since + until) / 2, (until - since) / failures, detail=detail))
    return points


def over_the_plan(plan: Plan, found: Assessment) -> b.Plot:
    series, seen = plan_series(plan), found.evidence
    top = 1 if plan.discrete else _HEADROOM * max(series.curve.growth_potential, _value(found))
    traces = [replace(each, tone="neutral", dashed=each is not series.traces[-1]) for each in series.traces]

    def draw(trace: b.Trace) -> None:
        if points := [each for each in trace.points if each.y is not None and each.y <= top]:
            traces.append(replace(trace, points=points))

    if found.fit:
        draw(b.Trace(_("Crow-AMSAA fit"), _fitted(plan, seen, found.fit)))
        if projected(plan, found) is not None:
            ahead = [b.Point(t, found.fit.at(t)) for t in _places(plan, seen.tested, plan.length)]
            draw(b.Trace(_("If the trend holds"), ahead, "heat3", dashed=True))
    if estimate := found.estimate:
        draw(b.Trace(_("Observed averages"), _observed(plan, seen), "dark", "points"))
        ends = [b.Point(seen.tested, each) for each in (estimate.lower, estimate.value, estimate.upper)]
        draw(b.Trace(interval_name(plan), ends, "warning", "line_and_points"))
    description = _("The plan, and the results so far. The goal is %(goal)s.") % {"goal": shown(plan, plan.goal)}
    return b.Plot(
        key="tracking-curve",
        description=description,
        x_axis=series.x_axis,
        y_axis=series.y_axis,
        traces=traces,
        rules=series.rules[:1],
    )


def _value(found: Assessment) -> float:
    return (found.estimate.value or found.estimate.lower) if found.estimate else 0


def cumulative_failures(plan: Plan, found: Assessment) -> b.Plot:
    """On logarithmic axes the model is a straight line, so a bend shows where it does not fit."""
    seen, total, counts = found.evidence, 0, {}
    for each in seen.failed:
        total += each.count
        counts[each.at] = total
    every = ceil(len(counts) / (4 * _POINTS))
    points = [b.Point(*each) for each in list(counts.items())[::-every][::-1]]
    traces = [b.Trace(_("Failures seen"), points, "dark", "points")]
    if found.fit:
        line = [b.Point(t, found.fit.failures_by(t)) for t in (seen.failed[0].at, seen.tested)]
        traces.append(b.Trace(_("Crow-AMSAA fit"), line))
    return b.Plot(
        key="tracking-failures",
        title=_("Cumulative failures"),
        description=_("On these logarithmic axes the model is a straight line whose slope is β."),
        x_axis=b.Scale(plan_series(plan).x_axis.title, logarithmic=True),
        y_axis=b.Scale(_("Cumulative failures"), logarithmic=True),
        traces=traces,
    )
