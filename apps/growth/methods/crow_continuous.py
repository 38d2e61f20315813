"""Crow-AMSAA for failure times: MIL-HDBK-189C's continuous tracking model, with the bounds of Crow 1982."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import exp, fsum, log, sqrt

import numpy as np
from numpy.typing import NDArray

from .tracking import LEAST_BETA, MOST_BETA, SIGNIFICANCE, Estimate, Goodness, NoFit

#: The statistic's distribution is simulated, with a fixed seed. It has settled well before M = 60.
_DRAWS, _LARGEST_M, _SEED = 20_000, 60, 189


@dataclass(frozen=True)
class ContinuousFit:
    times: tuple[float, ...]
    end: float
    time_terminated: bool
    beta: float

    @property
    def scale(self) -> float:
        """lambda = N / T^beta."""
        return len(self.times) / self.end**self.beta

    @property
    def free_times(self) -> int:
        """M: a failure that ends the test tells nothing of the shape."""
        return len(self.times) - (not self.time_terminated)

    @property
    def unbiased_beta(self) -> float:
        return self.beta * (self.free_times - 1) / len(self.times)

    def at(self, t: float) -> float:
        """The instantaneous MTBF, 1 / (lambda beta t^(beta - 1))."""
        return self.end / (len(self.times) * self.beta) * (t / self.end) ** (1 - self.beta)

    def failures_by(self, t: float) -> float:
        return len(self.times) * (t / self.end) ** self.beta

    def estimate(self, confidence: float) -> Estimate:
        """The MTBF at the end of the test, with exact bounds."""
        factors = _time_factors if self.time_terminated else _failure_factors
        low, high = factors(len(self.times), (1 - confidence) / 2)
        mtbf = self.at(self.end)
        return Estimate(mtbf, mtbf * low, mtbf * high)

    def beta_bounds(self, confidence: float) -> tuple[float, float]:
        """2 N beta / (its estimate) is chi-square with 2M degrees of freedom."""
        from scipy.special import gammaincinv

        tail = (1 - confidence) / 2
        low, high = gammaincinv(self.free_times, [tail, 1 - tail]) * self.beta / len(self.times)
        return float(low), float(high)

    def goodness(self) -> Goodness | None:
        """Cramér-von Mises, with the unbiased beta. It needs M of 2 or more."""
        if (size := self.free_times) < 2:
            return None
        statistic = float(_cramer_von_mises(np.log(np.array(self.times[:size]) / self.end)))
        null = _null_statistics(min(size, _LARGEST_M))
        p_value = (int(np.count_nonzero(null >= statistic)) + 1) / (_DRAWS + 1)
        return Goodness("cramer_von_mises", statistic, float(np.quantile(null, 1 - SIGNIFICANCE)), p_value, size)


def fit(times: Sequence[float], end: float | None = None, least_failures: int = 2) -> ContinuousFit:
    """beta = N / sum ln(T / ti). Without `end`, the test ended at its last failure."""
    if len(times) < least_failures:
        raise NoFit("too_few_failures" if times else "no_failures")
    ordered = tuple(sorted(times))
    last = ordered[-1] if end is None else end
    spread = fsum(log(last / each) for each in ordered)
    if not LEAST_BETA * spread < len(ordered) < MOST_BETA * spread:
        raise NoFit("failed")
    return ContinuousFit(ordered, last, end is not None, len(ordered) / spread)


@lru_cache(maxsize=512)
def _time_factors(count: int, tail: float) -> tuple[float, float]:
    """Given w = sum ln(T / ti), P(N = j) is in proportion to x^j / (j! (j - 1)!), where x = w T / MTBF."""
    from scipy.optimize import brentq
    from scipy.special import gammaln, softmax

    reach = int(20 * sqrt(count)) + 40
    j = np.arange(max(1, count - reach), count + reach)
    divisors = gammaln(j + 1) + gammaln(j)

    def factor(side: NDArray[np.bool_]) -> float:
        def excess(log_factor: float) -> float:
            return float(softmax(j * (2 * log(count) - log_factor) - divisors)[side].sum()) - tail

        return exp(brentq(excess, -20, 20))

    return factor(j <= count), factor(j >= count)


@lru_cache(maxsize=512)
def _failure_factors(count: int, tail: float) -> tuple[float, float]:
    """The estimate over the true MTBF is G(N) G(N - 1) / N^2, a product of independent gamma variables."""
    from scipy.optimize import brentq
    from scipy.special import gammainc, gammaincinv, softmax

    # The trapezoid rule converges geometrically on the density of ln G(N).
    low, high = np.log(gammaincinv(count, [1e-14, 1 - 1e-14]))
    logs = np.linspace(low, high, 400)
    weights = softmax(count * logs - np.exp(logs))

    def factor(chance: float) -> float:
        def excess(log_factor: float) -> float:
            return float(weights @ gammainc(count - 1, count**2 * np.exp(-log_factor - logs))) - chance

        return exp(brentq(excess, -20, 20))

    return factor(1 - tail), factor(tail)


def _cramer_von_mises(logs: NDArray[np.float64]) -> NDArray[np.float64]:
    """C = 1 / 12M + sum ((ti / T)^beta - (2i - 1) / 2M)^2, from ln(ti / T) in order along the last axis."""
    size = logs.shape[-1]
    beta = (1 - size) / logs.sum(axis=-1, keepdims=True)
    expected = (2 * np.arange(1, size + 1) - 1) / (2 * size)
    return 1 / (12 * size) + ((np.exp(beta * logs) - expected) ** 2).sum(axis=-1)


@lru_cache(maxsize=16)
def _null_statistics(size: int) -> NDArray[np.float64]:
    return _cramer_von_mises(np.sort(-np.random.default_rng(_SEED).standard_exponential((_DRAWS, size))))
