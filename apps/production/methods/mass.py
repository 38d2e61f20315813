"""Risk in mass production, from the faults found in the plant and in the field (Lee et al. 2014)."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from .distributions import Beta, Densities, Interval, credible_interval, densities
from .settings import DEFAULTS, Governing, Risk, RiskSettings, governing

MassNote = Literal["more_faults_than_units", "no_units"]


@dataclass(frozen=True)
class MassRisk:
    """Probabilities are per unit. Until there are units, the prior stands and Method II has no answer."""

    effect: int
    prior: float
    prior_level: int
    prior_units: float
    units: int
    plant_faults: int
    field_faults: int
    #: The faults, but no more than the units.
    faulty: int
    posterior: float
    method_1_level: int
    #: Faults per `score_per_units` units: what the score is computed from.
    plant_rate: float | None
    field_rate: float | None
    score: float | None
    method_2_level: int | None
    level: int
    governs: Governing
    risk: Risk
    credible_level: float
    notes: tuple[MassNote, ...]

    @property
    def interval(self) -> Interval:
        """The credible interval of the probability."""
        return credible_interval(self._posterior, self.credible_level)

    def densities(self) -> Densities:
        return densities(self._prior, self._posterior)

    @property
    def _prior(self) -> Beta:
        return Beta(self.prior_units * self.prior, self.prior_units * (1 - self.prior))

    @property
    def _posterior(self) -> Beta:
        prior = self._prior
        return Beta(prior.faulty + self.faulty, prior.sound + (self.units - self.faulty))


def assess_mass(
    prior: float, units: int, plant_faults: int, field_faults: int, effect: int, settings: RiskSettings = DEFAULTS
) -> MassRisk:
    """Method I: (k x prior + faulty) / (k + units). Method II: score = b0 + b1 x plant + b2 x field."""
    if not 0 <= prior <= 1:
        raise ValueError(f"A prior is a probability: {prior}")
    if not all(0 <= count < inf for count in (units, plant_faults, field_faults)):
        raise ValueError(f"Counts cannot be negative: {units}, {plant_faults}, {field_faults}")
    faults = plant_faults + field_faults
    faulty = min(faults, units)
    posterior = (settings.prior_units * prior + faulty) / (settings.prior_units + units)
    method_1_level = settings.likelihood_level(posterior)

    plant_rate = field_rate = score = method_2_level = None
    notes: tuple[MassNote, ...] = ("no_units",)
    if units:
        plant_rate = plant_faults * settings.score_per_units / units
        field_rate = field_faults * settings.score_per_units / units
        constant, plant_weight, field_weight = settings.score_coefficients
        score = constant + plant_weight * plant_rate + field_weight * field_rate
        method_2_level = settings.score_level(score)
        notes = ("more_faults_than_units",) if faults > units else ()

    level = max(method_1_level, method_2_level or 1)
    return MassRisk(
        effect=effect,
        prior=prior,
        prior_level=settings.likelihood_level(prior),
        prior_units=settings.prior_units,
        units=units,
        plant_faults=plant_faults,
        field_faults=field_faults,
        faulty=faulty,
        posterior=posterior,
        method_1_level=method_1_level,
        plant_rate=plant_rate,
        field_rate=field_rate,
        score=score,
        method_2_level=method_2_level,
        level=level,
        governs=governing(method_1_level, method_2_level),
        risk=settings.risk(effect, level),
        credible_level=settings.credible_level,
        notes=notes,
    )
