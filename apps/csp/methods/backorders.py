"""What a stock of spares achieves at one site (Sherbrooke, Optimal Inventory Modeling of Systems).

model = one_site(items, systems)    # or metric.depot_and_bases(items, bases)
model.evaluate(stock)               # any stock, such as the one that the Cr ranking buys
curve.marginal_curve(model); optimum.best_stock(model, budget); optimum.least_cost(model, availability)
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .limits import (
    LEAST_COST,
    MOST_COST,
    MOST_ITEMS,
    MOST_LEVELS,
    MOST_PER_SYSTEM,
    MOST_PIPELINE,
    MOST_QUANTITY,
    MOST_SYSTEMS,
)

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

#: A unit that would take less than this off the expected backorders is never bought.
NEGLIGIBLE = 1e-9

Reason = Literal["range", "too_large", "below_required", "unreachable"]


class Refused(ValueError):
    """`item` is the position of the item or base at fault.

    `limit` is what the minimum and fixed quantities cost (below_required), or the best availability (unreachable).
    """

    def __init__(
        self, field: str, reason: Reason, item: int | None = None, limit: Decimal | float | None = None
    ) -> None:
        super().__init__(f"{field}: {reason}")
        self.field, self.reason, self.item, self.limit = field, reason, item, limit


@dataclass(frozen=True, slots=True)
class Item:
    #: An item that costs nothing is stocked in full from the start.
    cost: Decimal | float
    #: The fleet's mean demand during one resupply time.
    pipeline: float
    per_system: int = 1
    minimum: int = 0
    #: Exactly this many, whatever the minimum.
    fixed: int | None = None
    #: For a depot and bases only: the fleet's demands in a year, and whether a base can repair the item at all.
    annual_demand: float = 0.0
    repairable: bool = True


@dataclass(frozen=True)
class Stocking:
    """`stock` and `item_backorders` are in the order of the items."""

    stock: tuple[int, ...]
    cost: Decimal
    backorders: float
    availability: float
    item_backorders: tuple[float, ...]


def expected_backorders(pipeline: ArrayLike, stock: ArrayLike) -> Floats:
    """E[(X - s)+] for X Poisson(m), which is m P(X >= s) - s P(X > s)."""
    from scipy.special import pdtrc

    mean, level = np.asarray(pipeline, float), np.asarray(stock, float)
    reached = np.where(level > 0, pdtrc(np.maximum(level - 1, 0), mean), 1.0)
    return np.maximum(mean * reached - level * pdtrc(level, mean), 0.0)


def availability_loss(backorders: ArrayLike, per_system: ArrayLike, systems: int) -> Floats:
    """-ln of (1 - EBO / (N Z))^Z, which adds over items. Infinite where every place for the item is empty."""
    fitted = np.asarray(per_system, float)
    with np.errstate(divide="ignore"):
        return -fitted * np.log1p(-np.minimum(np.asarray(backorders, float) / (systems * fitted), 1.0))


def ample_stock(pipeline: ArrayLike) -> Ints:
    """A stock that demand passes with a chance under `NEGLIGIBLE`."""
    mean = np.asarray(pipeline, float)
    return np.ceil(mean + 6.1 * np.sqrt(mean) + np.minimum(7.0, 3 + 20 * mean)).astype(np.int64)


def exact(amount: Decimal | float) -> Decimal:
    """A float counts as it is written, so that three at 0.1 fit a budget of 0.3."""
    return amount if isinstance(amount, Decimal) else Decimal(str(amount))


@dataclass(frozen=True, eq=False)
class Model:
    """Every stock level worth weighing, item after item in flat arrays. A position in them is an option."""

    items: Sequence[Item]
    systems: int
    costs: Floats
    per_system: Floats
    #: Of each option.
    owner: Ints
    level: Ints
    backorders: Floats
    #: Each item's backorders at any stock.
    backorders_of: Callable[[Ints], Floats]

    @cached_property
    def first(self) -> Ints:
        """Each item's lowest option."""
        return np.searchsorted(self.owner, np.arange(len(self.items)))

    @cached_property
    def loss(self) -> Floats:
        return availability_loss(self.backorders, self.per_system[self.owner], self.systems)

    def evaluate(self, stock: Sequence[int] | Ints) -> Stocking:
        """Of any stock, whether or not it keeps the minimum and fixed quantities."""
        levels = np.asarray(stock, np.int64)
        if levels.shape != self.costs.shape or (levels < 0).any():
            raise Refused("stock", "range")
        short, counts = self.backorders_of(levels), levels.tolist()
        return Stocking(
            tuple(counts),
            sum((exact(item.cost) * count for item, count in zip(self.items, counts, strict=True)), Decimal(0)),
            float(short.sum()),
            float(np.exp(-availability_loss(short, self.per_system, self.systems).sum())),
            tuple(short.tolist()),
        )


def column(field: str, values: Sequence[float | Decimal], least: float, most: float) -> Floats:
    """The values as an array. The first that is out of range, or not a number, is refused."""
    found = np.array(values, float)
    wrong = np.flatnonzero(~((found >= least) & (found <= most)))
    if wrong.size:
        raise Refused(field, "range", int(wrong[0]))
    return found


def checked_pipelines(items: Sequence[Item], systems: int) -> Floats:
    if len(items) > MOST_ITEMS:
        raise Refused("items", "too_large")
    if not 1 <= systems <= MOST_SYSTEMS:
        raise Refused("systems", "range")
    return column("pipeline", [item.pipeline for item in items], 0, MOST_PIPELINE)


def build_model(
    items: Sequence[Item], systems: int, useful: Ints, flat: Floats, backorders_of: Callable[[Ints], Floats]
) -> Model:
    """Applies the minimum and fixed quantities. `flat` has each item's backorders for 0 to `useful` units."""
    costs = column("cost", [item.cost for item in items], 0, MOST_COST)
    column("cost", np.where(costs == 0, 1, costs).tolist(), LEAST_COST, MOST_COST)
    per_system = column("per_system", [item.per_system for item in items], 1, MOST_PER_SYSTEM)
    minimum = column("minimum", [item.minimum for item in items], 0, MOST_QUANTITY)
    fixed = column("fixed", [item.fixed or 0 for item in items], 0, MOST_QUANTITY)
    is_fixed = np.array([item.fixed is not None for item in items], bool)
    high = np.where(is_fixed, fixed, np.maximum(useful, minimum)).astype(np.int64)
    low = np.where(is_fixed | (costs == 0), high, minimum).astype(np.int64)
    owner, level = spread(low, high)
    backorders = flat[(np.cumsum(useful + 1) - useful - 1)[owner] + np.minimum(level, useful[owner])]
    past = high > useful
    if past.any():
        backorders[past[owner]] = backorders_of(high)[past]
    return Model(items, systems, costs, per_system, owner, level, backorders, backorders_of)


def spread(low: Ints, high: Ints) -> tuple[Ints, Ints]:
    """The item and the level of every option, for levels from `low` to `high`."""
    counts = high - low + 1
    if counts.sum() > MOST_LEVELS:
        raise Refused("items", "too_large")
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts - low, counts)


def one_site(items: Sequence[Item], systems: int, negligible: float = NEGLIGIBLE) -> Model:
    """All spares are in one store. No unit is bought whose chance of being needed is `negligible` or less."""
    from scipy.special import pdtrc

    pipelines = checked_pipelines(items, systems)
    owner, level = spread(np.zeros(len(items), np.int64), ample_stock(pipelines))
    mean = pipelines[owner]
    passed = pdtrc(level, mean)
    # P(X >= s) is the level before's P(X > s), which halves the costly calls.
    reached = np.where(level > 0, np.roll(passed, 1), 1.0)
    kept = (reached > negligible) | (level == 0)
    flat = np.maximum(mean * reached - level * passed, 0.0)[kept]
    useful = np.bincount(owner[kept], minlength=len(items)) - 1
    del owner, level, mean, passed, reached
    return build_model(items, systems, useful, flat, lambda stock: expected_backorders(pipelines, stock))
