import random
from decimal import Decimal
from fractions import Fraction

from scipy.stats import rankdata

from apps.csp.stages import choosing, select
from apps.csp.stages.lines import Line
from apps.web.ids import uuid7


def test_the_calculator_gives_the_papers_table_1(api):
    """Baek and Ha 2021."""
    values = [8120, 2130, 3090, 9011, 2500, 1010, 3804, 7513, 5500, 7640]
    assert api.post("calc/criticality-rank/", {"criticality": values}, format="json").json() == {
        "ranks": [9, 2, 4, 10, 3, 1, 5, 7, 6, 8],
        "percentiles": [90, 20, 40, 100, 30, 10, 50, 70, 60, 80],
    }
    for bad in ([], [-1], ["NaN"], [True], [1e308], [None], "1", [0] * 100_001):
        refused = api.post("calc/criticality-rank/", {"criticality": bad}, format="json")
        assert (refused.status_code, list(refused.json())) == (400, ["criticality"])


def test_ties_take_the_higher_rank_as_in_scipy():
    values = random.Random(1).choices(range(30), k=200)
    assert select.rank(values).ranks == list(rankdata(values, method="max"))


def test_money_is_exact_at_the_cap():
    assert select.fill([Decimal("0.1")] * 4, Decimal("0.3")).taken == [True, True, True, False]
    price = Decimal("999999999999999997.9999")
    assert Fraction(select.add_up([select.cost_of(price, 999_999_999)] * 3)) == Fraction(price) * 999_999_999 * 3


def test_of_equal_cr_the_cheaper_leads_and_nothing_unknown_is_bought():
    costs = [Decimal(5), Decimal(3), None, Decimal(1)]
    assert select.by_criticality([7, 7, 9, None], costs, Decimal(6)).taken == [False, True, False, False]


def test_only_overrides_can_pass_a_cap_and_nothing_that_fits_is_left():
    for seed in range(300):
        chance = random.Random(seed)
        lines = [
            Line(uuid7(), "", "", None, Decimal(chance.randrange(1, 900)) / 10, 1, chance.randrange(6))
            for _ in range(8)
        ]
        for line in lines:
            line.listed, line.override = chance.randrange(1, 5), chance.choice([None] * 6 + [0, 3])
        cap = Decimal(chance.randrange(900))
        ordered = choosing.first_delivery(lines, cap)
        assert [line.criticality for line in ordered] == sorted((line.criticality for line in lines), reverse=True)
        left = cap - sum(line.unit_price * (line.override or 0) for line in lines)
        free = [line for line in ordered if line.override is None]
        for at, line in enumerate(free):
            fits = line.unit_price * line.listed <= left
            assert line.quantity == line.listed * fits
            left -= line.unit_price * line.quantity
            assert (line.status == "passed_over") == (not fits and any(each.quantity for each in free[at:]))
        assert left >= 0 or not any(line.quantity for line in free)
