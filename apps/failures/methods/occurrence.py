"""The occurrence rank that a predicted failure rate points to."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import expm1

#: Seo et al. 2022, Table 2: failures per 1,000 items over the design life, for ranks 1 to 9.
FAILURES_PER_THOUSAND = (0.00058, 0.0068, 0.063, 0.46, 2.7, 12.4, 46, 134, 316)
#: A figure that is met exactly must not count as exceeded because of rounding.
_ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class Occurrence:
    probability: float
    per_thousand: float
    rank: int


def occurrence(failure_rate: float, life: float, limits: Sequence[float] = FAILURES_PER_THOUSAND) -> Occurrence:
    """p = 1 - exp(-rate x life). Ours: the lowest rank whose figure is not exceeded; past the last figure, the next."""
    if not (failure_rate >= 0 and life >= 0):
        raise ValueError(f"A failure rate and a life cannot be negative: {failure_rate}, {life}")
    probability = abs(expm1(-failure_rate * life))
    per_thousand = 1000 * probability
    return Occurrence(probability, per_thousand, 1 + sum(per_thousand > limit * _ROUNDING for limit in limits))
