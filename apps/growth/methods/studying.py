"""A plan's sensitivity study: the sweeps of Seo et al. 2020, section 4, a tornado, a map and a Monte Carlo."""

from collections.abc import Callable
from dataclasses import astuple
from math import ceil, isfinite

import numpy as np

from .simulating import simulate
from .study_results import FeasibilityMap, PlannedCurve, StudyResults, Sweep, Tornado, TornadoBar
from .study_settings import MAP_STEPS, SWEEPS, Measure, Settings, StudyInputs
from .sweeping import APART, OBSTACLES, Swept, known, level, progress, sweep, time_of, to_remove

MOST_POINTS = 61


def study(plan: StudyInputs, settings: Settings, report: Callable[[float], None] = lambda share: None) -> StudyResults:
    """`plan` is feasible. `report` is told the share that is done, and may raise to stop the work."""
    curve, scale = planned(plan), float(_solve(plan).scale[0])
    sweeps = []
    for parameter, name in SWEEPS.items():
        values = getattr(settings, name)
        sweeps.append(Sweep(parameter, values, [planned(plan.changed(**{parameter: each})) for each in values]))
    simulation = simulate(plan, scale, settings, curve.at, report)
    return StudyResults(curve, sweeps, tornado(plan, settings), feasibility_map(plan, settings), simulation)


def planned(plan: StudyInputs) -> PlannedCurve:
    solved = _solve(plan)
    [potential], obstacle = known(solved.growth_potential), OBSTACLES[solved.obstacles[0]]
    if obstacle:
        return PlannedCurve(obstacle, potential, None, None, [], [])
    share = to_remove(plan.discrete, solved.initial, (plan.initial + plan.goal) / 2) / solved.removable
    halfway = float(time_of(plan.discrete, solved.scale, share)[0])
    at = _times(plan)
    return PlannedCurve("", potential, float(solved.shape[0]), halfway, at, solved.at(at)[0].tolist())


def tornado(plan: StudyInputs, settings: Settings) -> Tornado:
    """Moves each parameter alone to the ends of its sweep."""
    scale = float(_solve(plan).scale[0])
    early = max(2, round(plan.length / 3)) if plan.discrete else plan.length / 3

    def measured(**values: float) -> float | None:
        return _measure(settings.measure, plan.changed(**values), scale, early)

    base = measured() or 0.0
    bars = []
    for parameter, name in SWEEPS.items():
        low, high = min(getattr(settings, name)), max(getattr(settings, name))
        ends = measured(**{parameter: low}), measured(**{parameter: high})
        found = [base, *(each for each in ends if each is not None)]
        bars.append(TornadoBar(parameter, low, high, *ends, max(found) - min(found)))
    bars.sort(key=lambda bar: (None in (bar.at_low, bar.at_high), bar.swing), reverse=True)
    return Tornado(base, early, bars)


def feasibility_map(plan: StudyInputs, settings: Settings) -> FeasibilityMap:
    x, y = (np.unique(np.linspace(low, high, MAP_STEPS)) for low, high in (settings.map_x_range, settings.map_y_range))
    solved = _solve(plan.changed(**{settings.map_x: x[None, :], settings.map_y: y[:, None]}))
    return FeasibilityMap(
        x.tolist(),
        y.tolist(),
        [known(row) for row in solved.growth_potential.reshape(len(y), -1)],
        [[OBSTACLES[each] for each in row] for row in solved.obstacles.reshape(len(y), -1)],
    )


def _measure(measure: Measure, plan: StudyInputs, scale: float, early: float) -> float | None:
    """The measures "final" and "needed" hold the saved plan's `scale`; "early" plans afresh, as the sweeps do."""
    solved, discrete = _solve(plan), plan.discrete
    if measure == "potential":
        found = solved.growth_potential
    elif measure == "early":
        found = solved.at([min(early, plan.length)])[0]
    elif measure == "final":
        found = level(discrete, solved.initial, solved.removable * progress(discrete, scale, plan.length))
    else:
        with np.errstate(over="ignore", divide="ignore"):
            share = np.maximum(to_remove(discrete, solved.initial, plan.goal * (1 - APART)) / solved.removable, 0)
        if not share[0] < 1 or OBSTACLES[solved.obstacles[0]] == "above_potential":
            return None
        found = time_of(discrete, scale, share)
        return ceil(found[0]) if discrete else float(found[0])
    return float(found[0]) if isfinite(found[0]) else None


def _solve(plan: StudyInputs) -> Swept:
    return sweep(*astuple(plan))


def _times(plan: StudyInputs) -> list[float]:
    """Every trial of a short test. Otherwise closer together at the start, where the curve bends."""
    if plan.discrete and plan.length <= MOST_POINTS:
        return list(range(1, int(plan.length) + 1))
    shares = np.linspace(0, 1, MOST_POINTS) ** 2
    if plan.discrete:
        return np.unique(np.rint(1 + (plan.length - 1) * shares)).astype(int).tolist()
    return (plan.length * shares).tolist()
