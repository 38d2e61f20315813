"""Spends a budget in order of priority (Baek and Ha 2021, section 2.4). Pure, and exact in money."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal

#: Wide enough that no product or sum of stored prices and quantities is rounded.
EXACT = Context(prec=60)


@dataclass(frozen=True)
class Ranking:
    ranks: list[int]
    percentiles: list[float]


@dataclass(frozen=True)
class Selection:
    #: For each cost, in the order given.
    taken: list[bool]
    spent: Decimal
    left: Decimal


def rank(criticality: Sequence[float]) -> Ranking:
    """Table 1: rank 1 is the lowest Cr, and percentile = rank / count x 100. Ties take the higher rank."""
    ordered = sorted(criticality)
    ranks = [bisect_right(ordered, each) for each in criticality]
    return Ranking(ranks, [100 * each / len(ranks) for each in ranks])


def add_up(amounts: Iterable[Decimal | None]) -> Decimal:
    total = Decimal(0)
    for amount in amounts:
        total = EXACT.add(total, amount or 0)
    return total


def text(amount: Decimal) -> str:
    """Exact, without an exponent or trailing zeros."""
    return format(amount.normalize(EXACT), "f")


def cost_of(price: Decimal | None, quantity: int) -> Decimal | None:
    return None if price is None else EXACT.multiply(price, quantity)


def share_of(amount: Decimal, per_cent: Decimal) -> Decimal:
    return EXACT.divide(EXACT.multiply(amount, per_cent), 100)


def fill(costs: Iterable[Decimal | None], budget: Decimal) -> Selection:
    """Takes each cost that still fits, whole. One that does not fit, or is not known, is passed over."""
    taken, left = [], budget
    for cost in costs:
        taken.append(cost is not None and cost <= left)
        if cost is not None and taken[-1]:
            left = EXACT.subtract(left, cost)
    return Selection(taken, EXACT.subtract(budget, left), left)


def priority(criticality: Sequence[float | None], costs: Sequence[Decimal | None]) -> list[int]:
    """The indexes of the items that have a Cr, highest first. Of equals, the cheaper and then the earlier leads."""
    keys = [(-cr, costs[at] is None, costs[at] or 0, at) for at, cr in enumerate(criticality) if cr is not None]
    return [key[-1] for key in sorted(keys)]


def by_criticality(criticality: Sequence[float | None], costs: Sequence[Decimal | None], budget: Decimal) -> Selection:
    """Stage 2's rule for any budget. A cost is that of an item's whole quantity."""
    order = priority(criticality, costs)
    chosen = fill((costs[at] for at in order), budget)
    taken = {at for at, bought in zip(order, chosen.taken, strict=True) if bought}
    return Selection([at in taken for at in range(len(costs))], chosen.spent, chosen.left)
