"""A seeded Monte Carlo over RI, MS and d that holds the plan's shape.

Planning each draw afresh would bend its curve to meet the goal, and so every feasible draw would meet it.
"""

from collections.abc import Callable, Sequence
from math import ceil, sqrt

import numpy as np

from .study_results import LengthForChance, Simulation
from .study_settings import Settings, StudyInputs
from .sweeping import APART, Floats, level, progress, time_of, to_remove

CHANCES = (0.5, 0.8, 0.9)


def simulate(
    plan: StudyInputs,
    scale: float,
    settings: Settings,
    at: Sequence[float],
    report: Callable[[float], None] = lambda share: None,
) -> Simulation:
    """`at` ends with the plan's length. Memory grows with the draws alone, since one time is ranked after another."""
    count, discrete = settings.draws, plan.discrete
    # A stream for each input, so that changing one's range leaves the others' draws as they were.
    streams = iter(np.random.SeedSequence(settings.seed).spawn(3))

    def draw(name: str) -> Floats:
        shares = np.random.Generator(np.random.PCG64(next(streams))).random(count)
        low, high = getattr(settings, f"{name}_range")
        if settings.distribution == "triangular" and high > low:
            shares = _triangular(shares, min(max((plan.value(name) - low) / (high - low), 0), 1))
        return low + (high - low) * shares

    initial = draw("initial")
    removable = draw("management_strategy") * draw("fix_effectiveness")
    # The progress at which each draw meets the goal. Sorted, it gives the chance at every length.
    with np.errstate(over="ignore", divide="ignore"):
        needed = to_remove(discrete, initial, plan.goal * (1 - APART)) / removable
    needed.sort()
    shares = progress(discrete, scale, at)
    chances = (np.searchsorted(needed, shares, side="right") / count).tolist()

    tail = (1 - settings.band) / 2
    ranks = [_rank(each, count) for each in (tail, 0.5, 1 - tail)]
    bounds = []
    for done, share in enumerate(shares):
        report(done / len(shares))
        values = level(discrete, initial, removable * share)
        values.sort()  # vectorised, and so quicker than a partition at three ranks
        bounds.append(values[ranks].tolist())
    low, median, high = map(list, zip(*bounds, strict=True))

    def length_for(chance: float) -> float | None:
        share = np.maximum(needed[_rank(chance, count)], 0)
        if share >= 1:
            return None
        length = float(time_of(discrete, scale, share))
        return ceil(length) if discrete else length

    chance = chances[-1]
    return Simulation(
        at=list(at),
        low=low,
        median=median,
        high=high,
        chances=chances,
        chance=chance,
        standard_error=sqrt(chance * (1 - chance) / count),
        reachable=int(np.searchsorted(needed, 1)) / count,
        lengths=[LengthForChance(each, length_for(each)) for each in CHANCES],
    )


def _rank(share: float, count: int) -> int:
    """Of the least draw that has `share` of them at or below it."""
    return max(ceil(share * count - 1e-6) - 1, 0)


def _triangular(shares: Floats, peak: float) -> Floats:
    """The inverse CDF on 0 to 1."""
    return np.where(shares < peak, np.sqrt(shares * peak), 1 - np.sqrt((1 - shares) * (1 - peak)))
