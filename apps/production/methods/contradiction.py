"""Whether evidence rules out an occurrence rating. The paper has no such step: all of it is ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import expm1, log1p

from .distributions import Beta, Gamma
from .initial import InitialRisk, probability_within
from .mass import MassRisk
from .settings import ROUNDING


@dataclass(frozen=True)
class Supported:
    """Probabilities over the design life, and the occurrence ranks that they fall in."""

    estimate: float
    low: float
    high: float
    rank: int
    lowest_rank: int
    highest_rank: int

    def contradicts(self, occurrence: int | None) -> bool:
        return occurrence is not None and not self.lowest_rank <= occurrence <= self.highest_rank


def from_lots(mass: MassRisk, periods: float, limits: Sequence[float]) -> Supported:
    """`periods` is the design life over the hours that a unit is observed.

    The credible interval is widened to take in the counts' own exact interval (Clopper and Pearson 1934). A prior
    near zero would otherwise "prove" a low rating from a handful of sound units.
    """
    tail, sound = (1 - mass.credible_level) / 2, mass.units - mass.faulty
    credible = mass.interval
    low = min(credible.low, Beta(mass.faulty, sound + 1).quantile(tail), mass.posterior)
    high = max(credible.high, Beta(mass.faulty + 1, sound).quantile(1 - tail), mass.posterior)
    over_life = [1.0 if each >= 1 else abs(expm1(periods * log1p(-each))) for each in (mass.posterior, low, high)]
    return _ranked(over_life, limits)


def from_tests(initial: InitialRisk, life: float, limits: Sequence[float]) -> Supported:
    """As `from_lots`, with the exact Poisson interval of the failures in the hours tested. It needs some hours."""
    tail, credible = (1 - initial.credible_level) / 2, initial.interval
    low = min(credible.low, Gamma(initial.failures, initial.exposure).quantile(tail) if initial.failures else 0)
    high = max(credible.high, Gamma(initial.failures + 1, initial.exposure).quantile(1 - tail))
    return _ranked([probability_within(rate, life) for rate in (initial.posterior_rate, low, high)], limits)


def _ranked(probabilities: list[float], limits: Sequence[float]) -> Supported:
    estimate, low, high = probabilities
    rank, lowest, highest = (
        1 + sum(1000 * each > limit * (1 + ROUNDING) for limit in limits) for each in probabilities
    )
    return Supported(estimate, low, high, rank, lowest, highest)
