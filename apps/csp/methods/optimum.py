"""The best stock for a budget and the least cost for an availability, which may lie between points of the curve."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from operator import mul
from typing import Literal

import numpy as np

from .backorders import Floats, Ints, Model, Refused, Stocking, exact
from .curve import Steps, ordered_steps
from .knapsack import Knapsack, solve
from .limits import MOST_BUDGET

#: Stored with results. It rises when the same inputs would give another answer.
METHOD_VERSION = 1
TIME_LIMIT = 20.0
#: Steps looked at to spend what the curve leaves over, before the solver starts.
_MOST_FILLED = 50_000


@dataclass(frozen=True)
class Optimum(Stocking):
    """`bound` is proven, in the terms of what was sought: backorders, availability or cost. No stock does better.

    `gap` is its distance from the answer as a share, and is 0 when `proven`.
    """

    proven: bool
    bound: float
    gap: float


class _Money:
    """Prices as whole multiples of their greatest common divisor, so that a budget is kept to the last digit."""

    def __init__(self, model: Model) -> None:
        prices = [exact(item.cost).as_integer_ratio() for item in model.items]
        parts = math.lcm(*(below for _, below in prices))
        whole = [above * (parts // below) for above, below in prices]
        common = math.gcd(*whole) or 1
        self.model, self.unit, self.prices = model, Fraction(common, parts), [each // common for each in whole]

    def spent(self, options: Ints) -> int:
        return sum(map(mul, self.prices, self.model.level[options].tolist()))


def best_stock(
    model: Model,
    budget: Decimal | float,
    time_limit: float = TIME_LIMIT,
    checkpoint: Callable[[float], None] | None = None,
    objective: Literal["backorders", "availability"] = "backorders",
) -> Optimum:
    """The least total backorders that the budget buys, or the highest availability.

    `checkpoint` is told the share of `time_limit` used before each round of the solver, and may raise to cancel.
    A `time_limit` of 0 gives the curve's point with the rest of the money spent greedily, and its gap.
    """
    if not 0 <= float(budget) <= MOST_BUDGET:
        raise Refused("budget", "range")
    money = _Money(model)
    limit = int(Fraction(exact(budget)) / money.unit)
    if money.spent(model.first) > limit:
        raise Refused("budget", "below_required", limit=model.evaluate(model.level[model.first]).cost)
    if objective == "backorders":
        found, gap = _spend(
            money, model.backorders, ordered_steps(model, model.backorders), limit, time_limit, checkpoint
        )
        return _optimum(found, found.backorders, max(found.backorders - gap, 0.0), gap)
    steps = ordered_steps(model, model.loss) if np.isfinite(_least_loss(model)) else None
    if steps is None or money.spent(steps.start) > limit:
        # Every stock within the budget has no availability at all, so backorders decide.
        return _optimum(best_stock(model, budget, time_limit, checkpoint), 0.0, 0.0, 0.0)
    found, gap = _spend(money, model.loss, steps, limit, time_limit, checkpoint)
    loss = float(model.loss[model.first + np.array(found.stock, np.int64) - model.level[model.first]].sum())
    return _optimum(found, found.availability, math.exp(-max(loss - gap, 0.0)), gap)


def least_cost(
    model: Model,
    availability: float,
    time_limit: float = TIME_LIMIT,
    checkpoint: Callable[[float], None] | None = None,
) -> Optimum:
    """The cheapest stock whose availability is at least the one given."""
    if not 0 < availability < 1:
        raise Refused("availability", "range")
    # The allowance lets a stock meet a target that is its own availability, rounded in the last digit.
    allowed, least = -math.log(availability) + 1e-14, _least_loss(model)
    if least > allowed:
        raise Refused("availability", "unreachable", limit=math.exp(-least))

    def fits(options: Ints) -> bool:
        return bool(model.loss[options].sum() <= allowed)

    steps = ordered_steps(model, model.loss)
    count = min(int(np.searchsorted(-steps.totals(model, model.loss), -allowed)), len(steps.cost))
    while count < len(steps.cost) and not fits(steps.options_after(model, count)):
        count += 1
    options, gap = steps.options_after(model, count), 0.0
    if count:
        base = steps.options_after(model, count - 1)
        problem = Knapsack(
            model.owner,
            base,
            _twins(model, base),
            objective=_extra_cost(model, base),
            weight=model.loss - model.loss[base][model.owner],
            room=allowed - float(model.loss[base].sum()),
            price=1 / float(steps.gain_for_money[count - 1]),
            fits=fits,
            # Two costs differ by a whole unit of money or not at all.
            tolerance=0.999 * float(_Money(model).unit),
        )
        choice = solve(problem, options, time_limit, checkpoint)
        options, gap = choice.options, choice.gap
    found = model.evaluate(model.level[options])
    return _optimum(found, float(found.cost), float(found.cost) - gap, gap)


def _spend(
    money: _Money,
    values: Floats,
    steps: Steps,
    limit: int,
    time_limit: float,
    checkpoint: Callable[[float], None] | None,
) -> tuple[Stocking, float]:
    model = money.model
    spare = float((limit - money.spent(steps.start)) * money.unit)
    count = int(np.searchsorted(np.cumsum(steps.cost), spare * (1 + 1e-12), side="right"))
    while money.spent(base := steps.options_after(model, count)) > limit:
        count -= 1
    if count == len(steps.cost):
        return model.evaluate(model.level[base]), 0.0
    left = limit - money.spent(base)
    problem = Knapsack(
        model.owner,
        base,
        _twins(model, base),
        objective=values - values[base][model.owner],
        weight=_extra_cost(model, base),
        room=float(left * money.unit),
        price=float(steps.gain_for_money[count]),
        fits=lambda options: money.spent(options) <= limit,
        tolerance=1e-12 * (1 + float(values[base].sum())),
    )
    choice = solve(problem, _filled(money, steps, count, base, left), time_limit, checkpoint)
    return model.evaluate(model.level[choice.options]), choice.gap


def _filled(money: _Money, steps: Steps, count: int, base: Ints, left: int) -> Ints:
    """Goes on along the curve from step `count`, passing over what no longer fits."""
    options = base.copy()
    later = count + np.flatnonzero(steps.cost[count:] <= float(left * money.unit) * (1 + 1e-12))[:_MOST_FILLED]
    sources, targets = steps.source[later], steps.target[later]
    for item, source, target in zip(
        money.model.owner[sources].tolist(), sources.tolist(), targets.tolist(), strict=True
    ):
        cost = money.prices[item] * (target - source)
        if cost <= left and options[item] == source:
            options[item], left = target, left - cost
    return options


def _twins(model: Model, base: Ints) -> Ints:
    seen: dict[object, int] = {}
    keys = zip(model.items, model.level[base].tolist(), strict=True)
    return np.array([seen.setdefault(key, at) for at, key in enumerate(keys)], np.int64)


def _extra_cost(model: Model, base: Ints) -> Floats:
    return (model.level - model.level[base][model.owner]) * model.costs[model.owner]


def _least_loss(model: Model) -> float:
    return float(np.minimum.reduceat(model.loss, model.first).sum())


def _optimum(found: Stocking, value: float, bound: float, gap: float) -> Optimum:
    return Optimum(
        *(found.stock, found.cost, found.backorders, found.availability, found.item_backorders),
        proven=not gap,
        bound=bound if gap else value,
        gap=abs(value - bound) / (max(value, bound) or 1) if gap else 0.0,
    )
