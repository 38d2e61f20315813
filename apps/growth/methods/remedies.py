"""What would bring a goal under the growth potential: the potential's formula, solved for one input at a time."""

from dataclasses import dataclass
from math import log


@dataclass(frozen=True)
class Remedies:
    """Each input must pass its value, with the other two as they are. None where no value up to 1 is enough."""

    growth_potential: float
    initial: float
    management_strategy: float | None
    fix_effectiveness: float | None


def discrete(initial: float, goal: float, management_strategy: float, fix_effectiveness: float) -> Remedies:
    """From RG < RI^(1 - MS d)."""
    left = 1 - management_strategy * fix_effectiveness
    needed = 1 - log(goal) / log(initial)
    least = goal ** (1 / left) if left else 0.0
    return Remedies(initial**left, least, _share(needed, fix_effectiveness), _share(needed, management_strategy))


def continuous(initial: float, goal: float, management_strategy: float, fix_effectiveness: float) -> Remedies:
    """From MG < MI / (1 - MS d)."""
    left = 1 - management_strategy * fix_effectiveness
    needed = 1 - initial / goal
    return Remedies(initial / left, goal * left, _share(needed, fix_effectiveness), _share(needed, management_strategy))


def _share(product: float, other: float) -> float | None:
    return product / other if product < other else None
