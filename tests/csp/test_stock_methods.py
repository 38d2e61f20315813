"""The stock mathematics, against brute force, simulation and the textbook's figures."""

import itertools
import math
import random
from decimal import Decimal
from functools import cache

import numpy as np
import pytest

from apps.csp.methods.backorders import NEGLIGIBLE, Item, Refused, ample_stock, expected_backorders, one_site
from apps.csp.methods.curve import marginal_curve
from apps.csp.methods.metric import Base, depot_and_bases, place
from apps.csp.methods.optimum import best_stock, least_cost


@cache
def summed(mean, stock):
    """Expected backorders from the definition: m - s + E[(s - X)+]."""
    return mean - stock + sum((stock - x) * math.exp(-mean) * mean**x / math.factorial(x) for x in range(stock))


def outcome(items, systems, stock, backorders=lambda item, units: summed(item.pipeline, units)):
    short = [backorders(item, units) for item, units in zip(items, stock, strict=True)]
    return (
        sum(item.cost * units for item, units in zip(items, stock, strict=True)),
        sum(short),
        math.prod(
            max(1 - each / (systems * item.per_system), 0) ** item.per_system
            for item, each in zip(items, short, strict=True)
        ),
    )


def every_stock(items, most):
    ranges = [range(item.minimum, int(most // item.cost) + 1) if item.fixed is None else [item.fixed] for item in items]
    return itertools.product(*ranges)


def random_items(chance, count, scale=1):
    return [
        Item(
            Decimal(chance.randint(150 * scale, 900 * scale)) / 100,
            chance.uniform(0.05, 3.5),
            per_system=chance.choice([1, 1, 2, 4]),
            minimum=chance.choice([0, 0, 0, 1]),
            fixed=chance.choice([None] * 7 + [1]),
        )
        for _ in range(count)
    ]


@pytest.mark.parametrize("repair", ["fixed", "exponential"])
def test_backorders_match_a_simulated_repair_shop_whatever_its_repair_times(repair):
    chance, rate, days, horizon = np.random.default_rng(1), 0.4, 8.0, 500_000
    failed = np.sort(chance.uniform(0, horizon, chance.poisson(rate * horizon)))
    back = np.sort(failed + (days if repair == "fixed" else chance.exponential(days, len(failed))))
    seen = np.arange(200, horizon, 5)
    away = np.searchsorted(failed, seen) - np.searchsorted(back, seen)
    for stock in range(7):
        assert expected_backorders(rate * days, stock) == pytest.approx(np.maximum(away - stock, 0).mean(), abs=0.02)


def test_backorders_match_their_definition():
    for mean, stock in itertools.product([0.0, 1e-4, 0.7, 12.5, 60.0], [0, 1, 2, 15, 70]):
        assert expected_backorders(mean, stock) == pytest.approx(summed(mean, stock), abs=1e-11)


def test_an_ample_stock_is_ample_for_every_pipeline():
    from scipy.special import pdtrc

    means = np.geomspace(1e-9, 1e6, 3000)
    assert pdtrc(ample_stock(means), means).max() < NEGLIGIBLE


@pytest.mark.parametrize("seed", range(30))
def test_the_optima_match_brute_force(seed):
    chance = random.Random(seed)
    # Every other case has prices of nine digits, where the solver's tolerances exceed the smallest coin.
    scale = 10**6 if seed % 2 else 1
    items, systems = random_items(chance, chance.randint(1, 4), scale), chance.choice([2, 5, 30])
    budget = sum(item.cost * (item.fixed or item.minimum) for item in items) + chance.randint(0, 24) * scale
    within = [each for stock in every_stock(items, budget) if (each := outcome(items, systems, stock))[0] <= budget]
    model = one_site(items, systems)

    found = best_stock(model, budget)
    assert found.proven and found.cost <= budget
    assert found.backorders == pytest.approx(min(each[1] for each in within), abs=1e-8)
    assert (float(found.cost), found.backorders, found.availability) == pytest.approx(
        [float(each) for each in outcome(items, systems, found.stock)], abs=1e-9
    )
    highest = max(each[2] for each in within)
    assert best_stock(model, budget, objective="availability").availability == pytest.approx(highest, abs=1e-8)
    if highest:
        target = highest * chance.uniform(0.6, 0.999)
        cheapest = least_cost(model, target)
        assert cheapest.proven and cheapest.availability >= target
        assert cheapest.cost == min(each[0] for each in within if each[2] >= target)


def test_a_larger_optimum_matches_dynamic_programming_and_a_stopped_one_states_a_true_gap():
    chance, budget = random.Random(4), 9001
    items = [Item(chance.randint(7, 90), chance.uniform(0.1, 3)) for _ in range(120)]
    least = np.zeros(budget + 1)
    for item in items:
        shifted = [np.append(np.full(n * item.cost, np.inf), least)[: budget + 1] for n in range(16)]
        least = np.min([each + summed(item.pipeline, n) for n, each in enumerate(shifted)], axis=0)
    model = one_site(items, 50)

    found, stopped = best_stock(model, budget), best_stock(model, budget, time_limit=0)

    assert found.proven and found.gap == 0 and found.backorders == pytest.approx(least[-1], abs=1e-9)
    assert not stopped.proven and stopped.cost <= budget
    assert stopped.bound <= least[-1] <= stopped.backorders
    assert stopped.gap == pytest.approx(1 - stopped.bound / stopped.backorders)


def test_the_curve_buys_what_a_rescanning_loop_buys():
    items = random_items(random.Random(2), 8)
    curve = marginal_curve(one_site(items, 2))
    stock = [item.fixed or item.minimum for item in items]

    def gain(at):
        item = items[at]
        return (summed(item.pipeline, stock[at]) - summed(item.pipeline, stock[at] + 1)) / float(item.cost)

    assert curve.availability[0] == 0
    for step in range(40):
        point = curve.point(step)
        assert curve.stocking(step).stock == tuple(stock)
        assert curve.within(point.cost + 0.001) == point
        assert (point.cost, point.backorders, point.availability) == pytest.approx(
            [float(each) for each in outcome(items, 2, stock)]
        )
        stock[max((at for at, item in enumerate(items) if item.fixed is None), key=gain)] += 1


def test_a_long_curve_keeps_its_units_in_order_and_is_thinned_for_drawing():
    curve = marginal_curve(one_site([Item(3, 5000.3), Item(3, 800.7), Item(11, 0.2)], 400))
    points = curve.points(most=50)
    assert 40 <= len(points) <= 50 and points[0].step == 0 and points[-1].availability >= 0.999 - 1e-6
    for point in points:
        bought = curve.stocking(point.step)
        assert (float(bought.cost), bought.backorders) == pytest.approx((point.cost, point.backorders))


def test_a_thousand_like_items_are_proven_and_stocked_evenly():
    def evenly(mean, units):
        each, more = divmod(units, 500)
        return more * summed(mean, each + 1) + (500 - more) * summed(mean, each)

    budget = 1_234_567
    least = min(evenly(2.5, dear) + evenly(2, min((budget - 1001 * dear) // 7, 10_000)) for dear in range(1234))
    found = best_stock(one_site([Item(7, 2), Item(1001, 2.5)] * 500, 100), budget)
    assert found.proven and found.cost <= budget and found.backorders == pytest.approx(least, abs=1e-8)


def test_money_is_exact():
    assert best_stock(one_site([Item(0.1, 9)], 10), 0.3).stock == (3,)
    dear = [Item(Decimal("500000000000.0001"), 2), Item(Decimal("500000000000"), 1.9)]
    assert best_stock(one_site(dear, 10), Decimal(10**12)).stock == (0, 2)


def test_items_that_are_free_idle_or_held_in_excess():
    items = [Item(0, 1), Item(5, 0), Item(1, 0.5, minimum=500), Item(1, 3, minimum=4, fixed=0)]
    found = best_stock(one_site(items, 10), 10**9)
    assert found.stock[1:] == (0, 500, 0) and found.backorders == pytest.approx(3)
    assert best_stock(one_site([], 10), 5).availability == 1
    assert marginal_curve(one_site([], 10)).points()[0].cost == 0


@pytest.mark.parametrize(
    ("work", "expected"),
    [
        (lambda: one_site([Item(1, 1), Item(1, math.nan)], 1), ("pipeline", "range", 1, None)),
        (lambda: one_site([Item(-1, 1)], 1), ("cost", "range", 0, None)),
        (lambda: one_site([Item(1, 1e6)] * 6, 1), ("items", "too_large", None, None)),
        (lambda: best_stock(one_site([Item(4, 1, minimum=3)], 1), 11), ("budget", "below_required", None, 12)),
        (lambda: least_cost(one_site([Item(4, 1, fixed=0)], 2), 0.6), ("availability", "unreachable", None, 0.5)),
        (lambda: depot_and_bases([Item(1, 1e5)], [Base(1)]), ("pipeline", "too_large", 0, None)),
        (lambda: depot_and_bases([Item(1, 1)], [Base(1), Base(1, 1.2)]), ("repair_share", "range", 1, None)),
    ],
)
def test_refusals_name_the_field_and_the_item(work, expected):
    with pytest.raises(Refused) as caught:
        work()
    assert (caught.value.field, caught.value.reason, caught.value.item, caught.value.limit) == expected


def test_metric_gives_the_figures_of_sherbrookes_five_bases():
    item, bases = Item(1, 116 * 0.02531, annual_demand=116), [Base(20, 0.2, 0.01, 0.01)] * 5
    expected = [3.508768, 2.604255, 1.924018, 1.507167, 1.246924, 0.965771, 0.574329, 0.326939, 0.205952]
    model, places = depot_and_bases([item], bases), [place(item, bases, units) for units in range(9)]

    assert [best_stock(model, units).backorders for units in range(9)] == pytest.approx(expected, abs=1e-6)
    assert [each.backorders for each in places] == pytest.approx(expected, abs=1e-6)
    assert (places[3].depot, places[6].depot, places[6].bases) == (3, 1, (1,) * 5)
    # Four and five units lie above the line from three to six.
    assert marginal_curve(model).cost[:7].tolist() == [0, 1, 2, 3, 6, 7, 8]


@pytest.mark.parametrize("seed", range(6))
def test_metric_matches_brute_force_over_unlike_bases(seed):
    chance = random.Random(seed)
    bases = [
        Base(chance.randint(1, 9), chance.random(), chance.uniform(0, 0.05), chance.uniform(0, 0.03)) for _ in "abc"
    ]
    systems, budget = sum(base.systems for base in bases), 16
    items = [
        Item(chance.randint(2, 5), chance.uniform(0.5, 3), annual_demand=chance.uniform(10, 60), repairable=repairable)
        for repairable in (True, False, True)
    ]

    def at_bases(item, depot, stock):
        local = [base.repair_share * item.repairable for base in bases]
        sent = [base.systems / systems * (1 - r) for base, r in zip(bases, local, strict=True)]
        owed = summed(item.pipeline * sum(sent), depot)
        return sum(
            summed(
                item.annual_demand * base.systems / systems * (r * base.repair_time + (1 - r) * base.shipping_time)
                + owed * share / sum(sent),
                units,
            )
            for base, r, share, units in zip(bases, local, sent, stock, strict=True)
        )

    @cache
    def least(item, units):
        splits = (each for each in itertools.product(range(units + 1), repeat=3) if sum(each) <= units)
        return min(at_bases(item, units - sum(each), each) for each in splits)

    within = [each for s in every_stock(items, budget) if (each := outcome(items, systems, s, least))[0] <= budget]
    model = depot_and_bases(items, bases)
    found = best_stock(model, budget)

    assert found.backorders == pytest.approx(min(each[1] for each in within))
    target = found.availability * 0.95
    assert least_cost(model, target).cost == min(each[0] for each in within if each[2] >= target)
    for item, units in zip(items, found.stock, strict=True):
        placed = place(item, bases, units)
        assert placed.depot + sum(placed.bases) == units
        assert at_bases(item, placed.depot, placed.bases) == pytest.approx(least(item, units))
