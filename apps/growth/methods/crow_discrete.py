"""Crow-AMSAA for one-shot trials: MIL-HDBK-189C's discrete tracking model, by the binomial likelihood.

Configuration i fails with probability fi = lambda (Ti^beta - Ti-1^beta) / Ni. The search is over ln(beta) and the
last configuration's fi, which is the figure that the bounds are wanted for.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import exp, expm1, log, log1p

import numpy as np
from numpy.typing import NDArray

from .tracking import LEAST_BETA, MOST_BETA, SIGNIFICANCE, Estimate, Goodness, NoFit

_LOW, _HIGH = log(LEAST_BETA), log(MOST_BETA)
#: Keeps a probability off 1, where a success would have no likelihood at all.
_NEARLY_ONE = 1 - 1e-13
#: Neighbouring configurations are pooled for the chi-square test until they expect this many of each outcome.
_LEAST_EXPECTED = 2


class _Likelihood:
    def __init__(self, trials: Sequence[int], failures: Sequence[int]) -> None:
        self.trials, self.failures = np.array(trials, float), np.array(failures, float)
        self.successes = self.trials - self.failures
        ends = np.cumsum(self.trials)
        self._log_ends = np.log(ends / ends[-1])
        self._log_steps = np.concatenate(([-np.inf], np.log1p(-self.trials[1:] / ends[1:])))

    def shape(self, log_beta: float) -> NDArray[np.float64]:
        """Each fi over the last. It is monotonic, so the largest is at one end."""
        beta = exp(log_beta)
        shares = np.exp(beta * self._log_ends) * -np.expm1(beta * self._log_steps) / self.trials
        return shares / shares[-1]

    def of(self, chances: NDArray[np.float64]) -> float:
        chances = np.minimum(chances, _NEARLY_ONE)
        return float((self.failures * np.log(chances) + self.successes * np.log1p(-chances)).sum())

    def best_chances(self, log_beta: float) -> NDArray[np.float64]:
        """The likeliest fi of this shape. The likelihood is concave in their scale."""
        from scipy.optimize import brentq

        shape = self.shape(log_beta)
        shape /= shape.max()
        failures, weights = self.failures.sum(), self.successes * shape

        def slope(largest: float) -> float:
            return float(failures - largest * (weights / (1 - largest * shape)).sum())

        return shape * (_NEARLY_ONE if slope(_NEARLY_ONE) >= 0 else brentq(slope, 0, _NEARLY_ONE, xtol=1e-18))

    def given_beta(self, log_beta: float) -> float:
        return self.of(self.best_chances(log_beta))

    def given_last(self, chance: float) -> float:
        """The greatest likelihood among the shapes that keep the first configuration's fi within 1."""
        from scipy.optimize import brentq

        def excess(log_beta: float) -> float:
            return log(chance * self.shape(log_beta)[0])

        least = _LOW if excess(_LOW) <= 0 else brentq(excess, _LOW, 0)
        return _peak(lambda log_beta: self.of(chance * self.shape(log_beta)), least, _HIGH, 1e-6)[1]


@dataclass(frozen=True)
class DiscreteFit:
    trials: tuple[int, ...]
    failures: tuple[int, ...]
    beta: float
    scale: float
    #: Of each configuration.
    reliability: tuple[float, ...]
    log_likelihood: float

    def at(self, t: float) -> float:
        """The reliability of trial t alone, 1 - lambda (t^beta - (t - 1)^beta), kept within 0 and 1."""
        share = -expm1(self.beta * log1p(-1 / t)) if t > 1 else 1
        return max(0.0, 1 - self.failures_by(t) * share)

    def failures_by(self, t: float) -> float:
        return self.scale * t**self.beta

    def estimate(self, confidence: float) -> Estimate:
        """The last configuration's reliability, with likelihood-ratio bounds."""
        return _estimate(self, confidence)

    def beta_bounds(self, confidence: float) -> tuple[float | None, float | None]:
        """Likelihood-ratio bounds. None where the results rule out no beta on that side."""
        profile = _Likelihood(self.trials, self.failures).given_beta
        low, high = (_crossing(self, profile, log(self.beta), edge, confidence) for edge in (_LOW, _HIGH))
        return None if low is None else exp(low), None if high is None else exp(high)

    def goodness(self) -> Goodness | None:
        """Pearson's chi-square. It needs three groups, since two parameters were fitted."""
        from scipy.special import chdtrc, chdtri

        groups, open_group = [], np.zeros(3)
        for trials, failures, reliability in zip(self.trials, self.failures, self.reliability, strict=True):
            open_group += (trials, failures, trials * (1 - reliability))
            if min(open_group[2], open_group[0] - open_group[2]) >= _LEAST_EXPECTED:
                groups.append(open_group)
                open_group = np.zeros(3)
        if (freedom := len(groups) - 2) < 1:
            return None
        groups[-1] += open_group
        sizes, seen, expected = np.array(groups).T
        statistic = float(((seen - expected) ** 2 / (expected * (1 - expected / sizes))).sum())
        critical, p_value = float(chdtri(freedom, SIGNIFICANCE)), float(chdtrc(freedom, statistic))
        return Goodness("chi_square", statistic, critical, p_value, freedom)


def fit(trials: Sequence[int], failures: Sequence[int], least_failures: int = 2) -> DiscreteFit:
    """`trials` and `failures` are those of each configuration, in order."""
    total = sum(failures)
    if total in (0, sum(trials)):
        raise NoFit("all_failures" if total else "no_failures")
    if total < least_failures:
        raise NoFit("too_few_failures")
    if len(trials) < 2:
        raise NoFit("one_configuration")
    return _fit(tuple(trials), tuple(failures))


@lru_cache(maxsize=64)
def _fit(trials: tuple[int, ...], failures: tuple[int, ...]) -> DiscreteFit:
    likelihood = _Likelihood(trials, failures)
    grid = np.linspace(_LOW, _HIGH, 25)
    heights = [likelihood.given_beta(each) for each in grid]
    best = int(np.argmax(heights))
    log_beta, height = _peak(likelihood.given_beta, grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 1e-10)
    if height <= max(heights[0], heights[-1]) + 1e-7:
        raise NoFit("failed")
    beta, chances = exp(log_beta), likelihood.best_chances(log_beta)
    scale = float(chances[0]) * trials[0] ** (1 - beta)
    return DiscreteFit(trials, failures, beta, scale, tuple((1 - chances).round(12).tolist()), height)


@lru_cache(maxsize=64)
def _estimate(found: DiscreteFit, confidence: float) -> Estimate:
    likelihood = _Likelihood(found.trials, found.failures)
    best = log(likelihood.best_chances(log(found.beta))[-1])
    most, least = (
        _crossing(found, lambda log_chance: likelihood.given_last(exp(log_chance)), best, edge, confidence)
        for edge in (log(_NEARLY_ONE), best - 30)
    )
    lower, upper = 0.0 if most is None else -expm1(most), 1.0 if least is None else -expm1(least)
    return Estimate(found.reliability[-1], lower, upper)


def _peak(height: Callable[[float], float], low: float, high: float, within: float) -> tuple[float, float]:
    """Where `height` is greatest, and its value there."""
    from scipy.optimize import minimize_scalar

    found = minimize_scalar(lambda x: -height(x), bounds=(low, high), method="bounded", options={"xatol": within})
    # The search never tries the ends, and a first configuration that always failed puts the peak on one.
    return max((float(found.x), -float(found.fun)), (low, height(low)), key=lambda each: each[1])


def _crossing(
    found: DiscreteFit, profile: Callable[[float], float], best: float, edge: float, confidence: float
) -> float | None:
    """Where the profile likelihood has fallen by half the chi-square quantile, between `best` and `edge`."""
    from scipy.optimize import brentq
    from scipy.special import chdtri

    level = found.log_likelihood - float(chdtri(1, 1 - confidence)) / 2
    if profile(edge) >= level:
        return None
    return float(brentq(lambda x: (found.log_likelihood if x == best else profile(x)) - level, best, edge, xtol=1e-9))
