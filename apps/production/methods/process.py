"""The risk of a process, from its row in the process FMEA. The paper gives no rule for this: all of it is ours."""

from collections.abc import Sequence
from dataclasses import dataclass

from apps.failures.methods.occurrence import FAILURES_PER_THOUSAND

from .settings import DEFAULTS, Risk, RiskSettings


@dataclass(frozen=True)
class ProcessRisk:
    effect: int
    level: int
    risk: Risk
    #: The probability of a fault per unit, for mass production to start from.
    prior: float
    rpn: int | None
    kept_in_mass_production: bool


def level_of_rating(rating: int) -> int:
    """A rating of 1 to 10, halved and rounded up."""
    _check(rating)
    return (rating + 1) // 2


def prior_of_occurrence(rank: int, limits: Sequence[float] = FAILURES_PER_THOUSAND) -> float:
    """The rank's figure on the occurrence scale. Rank 10 has none, and takes the middle of what is left."""
    _check(rank)
    return limits[rank - 1] / 1000 if rank <= len(limits) else (1 + limits[-1] / 1000) / 2


def assess_process(
    severity: int,
    occurrence: int,
    detection: int | None = None,
    settings: RiskSettings = DEFAULTS,
    limits: Sequence[float] = FAILURES_PER_THOUSAND,
) -> ProcessRisk:
    effect, level = level_of_rating(severity), level_of_rating(occurrence)
    rpn = None if detection is None else severity * occurrence * _check(detection)
    return ProcessRisk(
        effect=effect,
        level=level,
        risk=settings.risk(effect, level),
        prior=prior_of_occurrence(occurrence, limits),
        rpn=rpn,
        kept_in_mass_production=rpn is not None and rpn >= settings.process_rpn_threshold,
    )


def _check(rating: int) -> int:
    if rating not in range(1, 11):
        raise ValueError(f"A rating runs from 1 to 10: {rating}")
    return rating
