"""Spares for human error, after Baek and Ha 2021, section 2.6."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, expm1, fsum

#: How much of a function is lost with a subsystem: all of it, most, some or none.
EFFECTS = {"A": 1.0, "B": 0.8, "C": 0.5, "X": 0.0}
#: Wide enough for thirds and sevenths written with six decimals.
WEIGHT_TOLERANCE = 1e-5
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Exposure:
    """How often the task was done while its errors were counted."""

    tasks_per_day: float
    days_per_year: float
    minutes_per_task: float
    observed_systems: int
    observed_months: float = 12

    @property
    def annual_tasks(self) -> float:
        return self.tasks_per_day * self.days_per_year * self.observed_systems

    @property
    def observed_years(self) -> float:
        return self.observed_months / 12

    @property
    def opportunities(self) -> float:
        return self.annual_tasks * self.observed_years

    def allows(self, errors: int) -> bool:
        return errors <= self.opportunities * (1 + _ROUNDING)


@dataclass(frozen=True)
class Steps:
    annual_errors: float
    system_performance: float
    opportunities: float
    hep: float
    hours: float
    operator_reliability: float
    annual_requirement: float
    fleet_requirement: float
    total_requirement: float
    quantity: int


@dataclass(frozen=True)
class Projection:
    """Errors in a year over the deployed fleet."""

    errors: float
    lower: float
    upper: float


def adds_to_one(weights: Sequence[float]) -> bool:
    return abs(fsum(weights) - 1) <= WEIGHT_TOLERANCE


def mission_effect(weights: Sequence[float], classes: Sequence[str]) -> float:
    """Figure 3: K is the sum of each function's weight times its class."""
    if not adds_to_one(weights) or min(weights) < 0:
        raise ValueError("The weights must add up to 1, and none may be negative.")
    return min(1.0, fsum(weight * EFFECTS[each] for weight, each in zip(weights, classes, strict=True)))


def requirement(errors: int, effect: float, exposure: Exposure, deployed_systems: int, years: float = 1) -> Steps:
    """Equations 2 to 5. The paper watches for one year; errors of another period are first scaled to a year."""
    if not exposure.allows(errors):
        raise ValueError("There cannot be more errors than opportunities.")
    annual_errors = errors / exposure.observed_years
    hep = min(1.0, errors / exposure.opportunities)
    hours = exposure.annual_tasks * exposure.minutes_per_task / 60
    unreliability = -expm1(-hep * hours)
    annual = annual_errors * effect * unreliability
    fleet = annual * deployed_systems / exposure.observed_systems
    return Steps(
        annual_errors=annual_errors,
        system_performance=annual_errors * effect,
        opportunities=exposure.opportunities,
        hep=hep,
        hours=hours,
        operator_reliability=1 - unreliability,
        annual_requirement=annual,
        fleet_requirement=fleet,
        total_requirement=fleet * years,
        quantity=ceil(fleet * years * (1 - _ROUNDING)),
    )


def projection(errors: int, exposure: Exposure, deployed_systems: int, confidence: float = 0.9) -> Projection:
    """The observed rate over the whole fleet, with the exact two-sided interval of a Poisson count."""
    from scipy.special import gammaincinv  # slow to import, and a stage's selection does not need it

    scale = deployed_systems / exposure.observed_systems / exposure.observed_years
    tail = (1 - confidence) / 2
    lower = float(gammaincinv(errors, tail)) if errors else 0.0
    return Projection(errors * scale, lower * scale, float(gammaincinv(errors + 1, 1 - tail)) * scale)
