"""Risk in initial production, from the lives seen in development and operational tests (Lee et al. 2014)."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import expm1, fsum, inf, isfinite
from typing import Literal

from .distributions import Densities, Gamma, Interval, credible_interval, densities
from .settings import DEFAULTS, ROUNDING, Governing, Risk, RiskSettings, governing

InitialNote = Literal["no_failures"]


@dataclass(frozen=True)
class InitialRisk:
    """Rates are per hour."""

    effect: int
    failure_rate: float
    design_level: int
    design_risk: Risk
    failures: int
    #: The lives and the hours without a failure.
    exposure: float
    posterior_rate: float
    #: Of a failure within one hour: what Method I grades.
    posterior_probability: float
    method_1_level: int
    mean_life: float | None
    life_ratio_percent: float | None
    method_2_level: int
    level: int
    governs: Governing
    risk: Risk
    credible_level: float
    notes: tuple[InitialNote, ...]

    @property
    def interval(self) -> Interval:
        """The credible interval of the rate."""
        return credible_interval(self._posterior, self.credible_level)

    def densities(self) -> Densities:
        return densities(Gamma(1, 1 / self.failure_rate), self._posterior)

    @property
    def _posterior(self) -> Gamma:
        return Gamma(self.failures + 1, 1 / self.failure_rate + self.exposure)


def assess_initial(
    failure_rate: float,
    lives: Sequence[float],
    effect: int,
    failure_free_hours: float = 0,
    settings: RiskSettings = DEFAULTS,
) -> InitialRisk:
    """Method I: rate' = (n + 1) / (1 / rate + exposure). Method II: mean life (exposure / n) over the design MTBF."""
    if not (0 < failure_rate < inf and isfinite(1 / failure_rate)):
        raise ValueError(f"A failure rate must be above zero: {failure_rate}")
    if not all(0 <= hours < inf for hours in (*lives, failure_free_hours)):
        raise ValueError("Hours cannot be negative")
    failures, exposure = len(lives), fsum(lives) + failure_free_hours
    design_level = settings.likelihood_level(probability_within(failure_rate, 1))
    posterior_rate = (failures + 1) / (1 / failure_rate + exposure)
    probability = probability_within(posterior_rate, 1)
    method_1_level = settings.likelihood_level(probability)

    mean_life = exposure / failures if failures else None
    ratio = None if mean_life is None else 100 * mean_life * failure_rate
    steps = 0 if ratio is None else sum(ratio * (1 + ROUNDING) < cut for cut in settings.life_ratio_cuts)
    method_2_level = min(design_level + steps, 5)

    level = max(method_1_level, method_2_level)
    return InitialRisk(
        effect=effect,
        failure_rate=failure_rate,
        design_level=design_level,
        design_risk=settings.risk(effect, design_level),
        failures=failures,
        exposure=exposure,
        posterior_rate=posterior_rate,
        posterior_probability=probability,
        method_1_level=method_1_level,
        mean_life=mean_life,
        life_ratio_percent=ratio,
        method_2_level=method_2_level,
        level=level,
        governs=governing(method_1_level, method_2_level),
        risk=settings.risk(effect, level),
        credible_level=settings.credible_level,
        notes=() if failures else ("no_failures",),
    )


def probability_within(failure_rate: float, hours: float) -> float:
    """1 - exp(-rate x hours). Ours: over the hours that a unit is observed, this is mass production's prior."""
    return abs(expm1(-failure_rate * hours))
