"""The cost-availability curve by marginal analysis: always buy what removes the most backorders for the money.

An item's gains only fall as its stock grows, so one sort of all the gains gives the whole order of purchase.
"""

from dataclasses import dataclass

import numpy as np

from .backorders import Floats, Ints, Model, Stocking

#: Gains that rise by less than this share are equal but for rounding.
_ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class Steps:
    """Purchases in order, each from one option of an item to a higher one. `start` has the options before any."""

    start: Ints
    source: Ints
    target: Ints
    cost: Floats
    gain_for_money: Floats

    def options_after(self, model: Model, count: int) -> Ints:
        options = self.start.copy()
        np.maximum.at(options, model.owner[self.target[:count]], self.target[:count])
        return options

    def totals(self, model: Model, values: Floats) -> Floats:
        """The sum of the items' values before each step and after the last.

        It is added from the end, where it is small, so that it keeps its precision and may start infinite.
        """
        with np.errstate(invalid="ignore"):
            gains = values[self.source] - values[self.target]
        gains[np.isnan(gains)] = np.inf
        last = values[self.options_after(model, len(gains))].sum()
        return np.cumsum(np.append(gains, last)[::-1])[::-1]


def ordered_steps(model: Model, values: Floats) -> Steps:
    """Steps along the lower convex hull of each item's finite `values`, of which it must have one.

    At one site every unit is a step. With a depot, some units pay only together with the next.
    """
    options = np.flatnonzero(np.isfinite(values))
    while True:
        owner = model.owner[options]
        within = owner[1:] == owner[:-1]
        units = np.diff(options)
        gain = -np.diff(values[options]) / units
        above = within[1:] & within[:-1] & (gain[1:] > gain[:-1] + _ROUNDING * np.abs(gain[:-1]))
        if not above.any():
            break
        options = np.delete(options, np.flatnonzero(above) + 1)
    start = options[np.searchsorted(owner, np.arange(len(model.items)))]
    at = np.flatnonzero(within)
    # Complex numbers order by their real part first, which makes this a running minimum within each item.
    # Without it, rounding could put an item's later unit before an earlier one.
    gain = np.minimum.accumulate(-owner[at] + 1j * gain[at]).imag
    at, gain = at[gain > 0], gain[gain > 0]
    price = model.costs[owner[at]]
    gain /= price
    order = np.argsort(-gain, kind="stable")
    at = at[order]
    return Steps(start, options[at], options[at + 1], price[order] * units[at], gain[order])


@dataclass(frozen=True)
class CurvePoint:
    #: How many purchases lead to it: `Curve.stocking` takes this.
    step: int
    cost: float
    backorders: float
    availability: float


@dataclass(frozen=True, eq=False)
class Curve:
    """Point 0 holds the minimum and fixed quantities. No stock has fewer backorders than a point for its cost."""

    model: Model
    steps: Steps
    cost: Floats
    backorders: Floats
    availability: Floats

    def point(self, step: int) -> CurvePoint:
        return CurvePoint(step, float(self.cost[step]), float(self.backorders[step]), float(self.availability[step]))

    def stocking(self, step: int) -> Stocking:
        return self.model.evaluate(self.model.level[self.steps.options_after(self.model, step)])

    def within(self, budget: float) -> CurvePoint | None:
        """The last point that the budget pays for."""
        step = int(np.searchsorted(self.cost, budget * (1 + 1e-14), side="right")) - 1
        return self.point(step) if step >= 0 else None

    def points(self, most: int = 200, until: float = 0.999, past_cost: float = 0.0) -> list[CurvePoint]:
        """At most `most` points to draw, spread over both axes.

        They end where `until` of the best availability is reached and `past_cost` is spent.
        """
        reached = np.searchsorted(self.availability, until * self.availability[-1])
        if not self.availability[-1]:
            reached = np.searchsorted(-self.backorders, -self.backorders[-1] - (1 - until))
        end = min(max(int(reached), int(np.searchsorted(self.cost, past_cost))), len(self.cost) - 1)
        if end < most:
            return [self.point(step) for step in range(end + 1)]
        along = (self.cost[: end + 1] - self.cost[0]) / (self.cost[end] - self.cost[0] or 1)
        along += self.availability[: end + 1]
        chosen = np.searchsorted(along, np.linspace(along[0], along[-1], most)[:-1])
        return [self.point(step) for step in np.unique(np.append(chosen, end)).tolist()]


def marginal_curve(model: Model) -> Curve:
    steps = ordered_steps(model, model.backorders)
    required = (model.costs * model.level[steps.start]).sum()
    return Curve(
        model,
        steps,
        np.cumsum(np.append(required, steps.cost)),
        steps.totals(model, model.backorders),
        np.exp(-steps.totals(model, model.loss)),
    )
