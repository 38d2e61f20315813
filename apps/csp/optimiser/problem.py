"""Puts a plan's candidates to the mathematics, and stage 2's rule beside it."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np

from ..classing import DAYS_A_YEAR
from ..methods import metric, optimum
from ..methods.backorders import Item, Stocking, availability_loss, one_site
from ..stages import select
from ..stages.select import EXACT, add_up, text
from .inputs import Inputs, price_of
from .shapes import PROTECTION, RunCoverage, RunOutcome, RunPart, RunPoint, RunSettings

Progress = Callable[[float], None]
_RANKING_POINTS = 120


def priced(inputs: Inputs) -> list[RunPart]:
    """The parts of a problem, in its order."""
    return [each for each in inputs.parts if each.unit_price is not None]


class Problem:
    """A stock here is what stands ready for failures. Scheduled replacements are paid for first, and come on top."""

    def __init__(self, inputs: Inputs, settings: RunSettings, progress: Progress, rate_factor: float = 1) -> None:
        self.inputs, self.settings, self.parts = inputs, settings, priced(inputs)
        self.prices = [price_of(each) or Decimal(0) for each in self.parts]
        self.floor = [each.required(settings.insure) - each.scheduled for each in self.parts]
        self.scheduled_cost = self.cost([each.scheduled for each in self.parts])
        self.required_cost = EXACT.add(self.scheduled_cost, self.cost(self.floor))
        self.items = [
            Item(
                cost=price,
                pipeline=(part.pipeline or 0) * rate_factor,
                per_system=part.per_system,
                minimum=floor,
                # Without a rate, nothing says that more than the required quantity would help.
                fixed=floor if part.fixed_quantity is not None or part.pipeline is None else None,
                annual_demand=(part.expected_demand or 0) * rate_factor / inputs.basis.support_years,
                repairable=part.resupply_days is not None,
            )
            for part, price, floor in zip(self.parts, self.prices, self.floor, strict=True)
        ]
        self.bases = [
            metric.Base(
                each.systems,
                each.repair_percent / 100,
                each.repair_days / DAYS_A_YEAR,
                each.shipping_days / DAYS_A_YEAR,
            )
            for each in settings.bases
        ]
        if self.bases:
            self.model = metric.depot_and_bases(self.items, self.bases, checkpoint=progress)
        else:
            self.model = one_site(self.items, inputs.basis.systems)

    def cost(self, quantities: Sequence[int]) -> Decimal:
        return add_up(map(select.cost_of, self.prices, quantities))

    def best(self, budget: Decimal, time_limit: float, progress: Progress) -> optimum.Optimum:
        free = EXACT.subtract(budget, self.scheduled_cost)
        return optimum.best_stock(self.model, free, time_limit, progress, self.settings.objective)

    def quantities(self, stock: Sequence[int]) -> list[int]:
        return [each.scheduled + units for each, units in zip(self.parts, stock, strict=True)]

    def outcome(self, found: Stocking, quantities: Sequence[int] | None = None) -> RunOutcome:
        bought = self.quantities(found.stock) if quantities is None else quantities
        cost = text(self.cost(bought))
        return RunOutcome(cost, found.availability, found.backorders, sum(map(bool, bought)), sum(bought))

    def listed(self) -> RunOutcome:
        """The whole stage 1 list, whatever it costs."""
        bought = [self.inputs.listed.get(each.id, 0) for each in self.parts]
        stock = [max(units - each.scheduled, 0) for each, units in zip(self.parts, bought, strict=True)]
        return self.outcome(self.model.evaluate(stock), bought)

    def coverage(self) -> RunCoverage:
        parts = self.inputs.parts
        return RunCoverage(
            weighed=sum(each.complete for each in parts),
            no_price=len(parts) - len(self.parts),
            no_rate=sum(each.pipeline is None for each in parts),
            no_criticality=sum(each.criticality is None and each.complete for each in parts),
            has_list=bool(self.inputs.listed),
        )

    @cached_property
    def wanted(self) -> list[int]:
        """The stock that the ranking buys of an item whose turn comes."""
        if self.inputs.listed:
            asked = [self.inputs.listed.get(each.id, 0) - each.scheduled for each in self.parts]
        else:
            asked = _protecting([each.pipeline for each in self.items])
        return [
            floor if part.fixed_quantity is not None else max(units, floor)
            for part, units, floor in zip(self.parts, asked, self.floor, strict=True)
        ]

    @cached_property
    def _turns(self) -> list[tuple[int, Decimal]]:
        """Each item that the ranking would add to, with the cost of that, highest Cr first."""
        extra = [units - floor for units, floor in zip(self.wanted, self.floor, strict=True)]
        costs = list(map(EXACT.multiply, self.prices, extra))
        order = select.priority([each.criticality for each in self.parts], costs)
        return [(at, costs[at]) for at in order if extra[at]]

    def ranked_stock(self, budget: Decimal) -> list[int]:
        """It pays for the same required quantities as the optimum, so that the two differ in their choice alone."""
        chosen = select.fill((cost for _at, cost in self._turns), EXACT.subtract(budget, self.required_cost))
        stock = list(self.floor)
        for (at, _cost), taken in zip(self._turns, chosen.taken, strict=True):
            if taken:
                stock[at] = self.wanted[at]
        return stock

    def ranking_curve(self, most_cost: float) -> list[RunPoint]:
        """Going down the ranking without passing over anything, as far as `most_cost`."""
        order = np.array([at for at, _cost in self._turns], np.int64)
        costs = np.cumsum([float(self.required_cost), *(float(cost) for _at, cost in self._turns)])
        end = int(np.searchsorted(costs, most_cost, side="right"))
        before, after = (self.model.backorders_of(np.array(each, np.int64)) for each in (self.floor, self.wanted))
        points = []
        for count in np.unique(np.linspace(0, max(end - 1, 0), _RANKING_POINTS).round().astype(int)).tolist():
            short = before.copy()
            short[order[:count]] = after[order[:count]]
            loss = availability_loss(short, self.model.per_system, self.model.systems).sum()
            points.append(RunPoint(float(costs[count]), float(np.exp(-loss)), float(short.sum())))
        return points


def _protecting(pipelines: Sequence[float]) -> list[int]:
    """The least stock s with P(X <= s) >= `PROTECTION`."""
    from scipy.special import pdtr, pdtrik

    mean = np.array(pipelines, float)
    above = np.ceil(np.nan_to_num(pdtrik(PROTECTION, mean)))
    below = np.maximum(above - 1, 0)
    return np.where(pdtr(below, mean) >= PROTECTION, below, above).astype(int).tolist()
