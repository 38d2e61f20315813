"""The spares curve beside a loop that rescans every item, its growth with size, and the optima beside a plain MILP.

Run: .venv/bin/python -m benchmarks.spares
"""

import math
import subprocess
import sys
from statistics import median

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.special import pdtrc

from apps.csp.methods.backorders import Item, one_site
from apps.csp.methods.curve import marginal_curve
from apps.csp.methods.metric import Base, depot_and_bases
from apps.csp.methods.optimum import TIME_LIMIT, Optimum, best_stock, least_cost

from .growth import peak_megabytes, timed

SYSTEMS, TARGET = 100, 0.95


def parts(count: int) -> list[Item]:
    """Seeded. Prices in hundreds of won around 400,000 and pipelines around 1, each over four orders of size."""
    draw = np.random.default_rng(count).lognormal
    prices, pipelines = (np.ceil(draw(8.3, 1.5, count)) * 100).tolist(), draw(0, 1.3, count).tolist()
    return [Item(price, mean, annual_demand=mean * 6) for price, mean in zip(prices, pipelines, strict=True)]


def rescanned(items: list[Item], purchases: int) -> list[int]:
    """The baseline. It keeps each item's ratio, so that a purchase costs one scan and no Poisson sum."""
    stock = [0] * len(items)
    ratios = [-math.expm1(-item.pipeline) / float(item.cost) for item in items]
    for _purchase in range(purchases):
        best = 0
        for at, ratio in enumerate(ratios):
            if ratio > ratios[best]:
                best = at
        stock[best] += 1
        ratios[best] = float(pdtrc(stock[best], items[best].pipeline)) / float(items[best].cost)
    return stock


def curve_seconds(items: list[Item]) -> float:
    return median(timed(lambda: marginal_curve(one_site(items, SYSTEMS)))[0] for _run in range(5))


def beside_the_loop() -> None:
    items = parts(1000)
    curve, seconds = marginal_curve(one_site(items, SYSTEMS)), curve_seconds(items)
    purchases = curve.points()[-1].step
    loop_seconds, stock = timed(lambda: rescanned(items, purchases))
    assert tuple(stock) == curve.stocking(purchases).stock
    print(
        f"1,000 items: the whole curve of {len(curve.cost) - 1:,} purchases in {seconds * 1000:.1f} ms; the loop makes "
        f"the same first {purchases:,} (to 99.9 %) in {loop_seconds:.2f} s, {loop_seconds / seconds:.0f} times as long "
        "(target 20)"
    )


def scaling() -> None:
    small, large = curve_seconds(parts(10_000)), curve_seconds(parts(100_000))
    print(f"10,000 items: {small:.3f} s (target 2)")
    print(
        f"100,000 items: {large:.2f} s, {large / small:.1f} times as long (target 15); "
        f"process peak {peak_megabytes():.0f} MB (target 1,000)"
    )


def verdict(found: Optimum) -> str:
    return "proven" if found.proven else f"gap {found.gap:.1e}"


def plain_milp(items: list[Item], budget: float) -> tuple[float, bool]:
    """The baseline: one binary for every unit of every item. With presolve it may find nothing in time."""
    model = one_site(items, SYSTEMS)
    units = np.flatnonzero(model.level > 0)
    gains = model.backorders[units - 1] - model.backorders[units]
    limit = LinearConstraint(model.costs[model.owner[units]][None], ub=budget)
    options = {"time_limit": TIME_LIMIT, "mip_rel_gap": 0, "presolve": False}
    answer = milp(-gains, integrality=np.ones(len(units)), bounds=Bounds(0, 1), constraints=limit, options=options)
    return sum(item.pipeline for item in items) + (answer.fun or 0), answer.status == 0


def optima(count: int, with_baseline: bool) -> None:
    items = parts(count)
    model = one_site(items, SYSTEMS)
    seconds, cheapest = timed(lambda: least_cost(model, TARGET))
    print(f"{count:,} items, least cost for {TARGET:.0%}: {seconds:.2f} s, {verdict(cheapest)}")
    budget = float(cheapest.cost) * 0.8
    seconds, best = timed(lambda: best_stock(model, budget))
    print(f"{count:,} items, best stock for a budget: {seconds:.2f} s, {verdict(best)}, EBO {best.backorders:.7f}")
    if with_baseline:
        seconds, (backorders, finished) = timed(lambda: plain_milp(items, budget))
        assert best.bound <= backorders + 1e-6
        print(f"  every unit given to the MILP: {seconds:.2f} s, EBO {backorders:.7f}, finished: {finished}")


def echelons(count: int) -> None:
    items, bases = parts(count), [Base(systems, 0.2, 0.01, 0.02) for systems in (10, 15, 20, 25, 30)]
    seconds, _curve = timed(lambda: marginal_curve(depot_and_bases(items, bases)))
    print(f"{count:,} items, a depot and five unlike bases: the curve in {seconds:.2f} s")


def main() -> None:
    if sys.argv[1:] == ["scaling"]:
        scaling()
        return
    beside_the_loop()
    # In a process of its own, so that the peak is its own.
    subprocess.run([sys.executable, "-m", "benchmarks.spares", "scaling"], check=True)
    for count in (100, 1000, 10_000):
        optima(count, with_baseline=count <= 1000)
    echelons(1000)


if __name__ == "__main__":
    main()
