"""The two jobs: the best stock with its curve, and the sweep of shares and failure rates."""

from decimal import Decimal

import numpy as np

from ..methods import metric
from ..methods.curve import marginal_curve
from ..methods.optimum import least_cost
from ..stages import select
from ..stages.select import EXACT, text
from .inputs import Inputs, price_of
from .problem import Problem, Progress
from .shapes import RunCell, RunErrorShare, RunLine, RunPoint, RunSettings, RunStock, RunSweep

_CURVE_POINTS = 150


def _between(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + (end - start) * min(share, 1))


def best_stock(inputs: Inputs, settings: RunSettings, progress: Progress) -> tuple[RunStock, list[RunLine]]:
    problem = Problem(inputs, settings, _between(progress, 0, 0.3))
    curve, solving = marginal_curve(problem.model), _between(progress, 0.3, 0.8)
    money, offset = inputs.budget(settings), float(problem.scheduled_cost)
    if money is None:
        found = least_cost(problem.model, (settings.target_percent or 0) / 100, settings.time_limit, solving)
        money, bound = problem.cost(problem.quantities(found.stock)), found.bound + offset
        gap = 0.0 if found.proven else 1 - bound / float(money)
    else:
        found = problem.best(money, settings.time_limit, solving)
        bound, gap = found.bound, found.gap
    progress(0.8)
    ranked = problem.model.evaluate(problem.ranked_stock(money))
    lines = {each.id: RunLine(each.required(settings.insure)) for each in inputs.parts}
    for at, part in enumerate(problem.parts):
        line, units = lines[part.id], found.stock[at]
        line.quantity, line.ranking_quantity = part.scheduled + units, part.scheduled + ranked.stock[at]
        line.cost = text(EXACT.multiply(problem.prices[at], line.quantity))
        line.backorders = found.item_backorders[at] if part.complete else None
        if problem.bases:
            if at % 200 == 0:
                progress(0.8 + 0.15 * at / len(problem.parts))
            line.bases = metric.place(problem.items[at], problem.bases, units).bases
            line.depot = line.quantity - sum(line.bases)
    points = [
        RunPoint(each.cost + offset, each.availability, each.backorders)
        for each in curve.points(_CURVE_POINTS, until=0.99, past_cost=1.2 * float(money) - offset)
    ]
    matched = min(int(np.searchsorted(curve.availability, ranked.availability * (1 - 1e-12))), len(curve.cost) - 1)
    results = RunStock(
        coverage=problem.coverage(),
        money=text(money),
        optimum=problem.outcome(found),
        proven=found.proven,
        bound=bound,
        gap=gap,
        ranking=problem.outcome(ranked),
        required=problem.outcome(problem.model.evaluate(problem.floor)),
        listed=problem.listed() if inputs.listed else None,
        matching_cost=float(curve.cost[matched]) + offset,
        curve=points,
        ranking_curve=problem.ranking_curve(max(points[-1].cost, float(money))),
        adopted=inputs.adoption_digest({pk: line.quantity for pk, line in lines.items()}),
    )
    return results, list(lines.values())


def sweep(inputs: Inputs, settings: RunSettings, progress: Progress) -> RunSweep:
    """The time limit is shared among the cells. The plan's own rates come first, since the others hold their stock."""
    factors, shares = sorted(settings.rate_factors, key=lambda each: each != 1), settings.shares
    seconds, cells = settings.time_limit / (len(factors) * len(shares)), []
    held: dict[float, tuple[tuple[int, ...], list[int]]] = {}
    for row, factor in enumerate(factors):
        during = _between(progress, row / len(factors), (row + 1) / len(factors))
        problem = Problem(inputs, settings, _between(during, 0, 0.3), factor)
        for column, share in enumerate(shares):
            step = _between(during, 0.3 + 0.7 * column / len(shares), 0.3 + 0.7 * (column + 1) / len(shares))
            step(0)
            if (budget := inputs.share(share)) < problem.required_cost:
                cells.append(RunCell(share, factor, text(budget)))
                continue
            found = problem.best(budget, seconds, step)
            if factor == 1:
                held[share] = found.stock, problem.ranked_stock(budget)
            kept, ranked = (problem.model.evaluate(stock).availability for stock in held[share])
            # Cut short, the solver may fall behind the held stock, which the same money also buys.
            best = max(found.availability, kept) if settings.objective == "availability" else found.availability
            cells.append(RunCell(share, factor, text(budget), best, kept, ranked, found.gap))
    cells.sort(key=lambda each: (each.rate_factor, each.share))
    return RunSweep(problem.coverage(), cells, _error_shares(inputs, settings))


def _error_shares(inputs: Inputs, settings: RunSettings) -> list[RunErrorShare]:
    prices = {each.id: price_of(each) for each in inputs.parts if each.id in inputs.needs}
    costs: list[Decimal | None] = [select.cost_of(prices.get(pk), count) for pk, count in inputs.needs.items()]
    found = []
    for share in settings.error_shares if costs else ():
        chosen = select.fill(costs, budget := inputs.share(share))
        found.append(
            RunErrorShare(share, text(budget), sum(chosen.taken), len(costs), text(chosen.spent), text(chosen.left))
        )
    return found
