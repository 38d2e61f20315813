"""The PM2 curves, their metrics, the steps and the remedies."""

from math import isfinite, log
from random import Random

import pytest
from scipy.integrate import quad
from scipy.special import digamma

from apps.growth.checking import least_inputs
from apps.growth.methods import pm2, remedies
from apps.growth.methods.steps import Phase, level_at, steps
from apps.growth.methods.targets import milestones, nearness, targets
from apps.growth.models import Plan

PAPER = pm2.discrete(0.64, 0.8, 15, 0.95, 0.7)


def feasible_curves(count=150):
    random = Random(7)
    for _ in range(count):
        ms, d, share = random.uniform(0.05, 1), random.uniform(0.05, 0.99), random.uniform(0.001, 0.999)
        initial = random.uniform(0.01, 0.999)
        yield pm2.discrete(initial, initial ** (1 - ms * d * share), random.randint(2, 200), ms, d)
        initial = 10 ** random.uniform(-2, 6)
        yield pm2.continuous(initial, initial / (1 - ms * d * share), 10 ** random.uniform(-2, 8), ms, d)


def test_the_papers_case():
    """Seo et al. 2020, section 3.4."""
    assert (PAPER.r_b, PAPER.r_a, PAPER.growth_potential) == pytest.approx((0.654442, 0.977933, 0.861133), abs=5e-7)
    assert PAPER.n == pytest.approx(4.62)
    assert nearness(PAPER) == pytest.approx(0.67)  # RGP = 0.8 ** (2 * 0.335)


def test_every_curve_rises_from_its_start_to_its_goal():
    for curve in feasible_curves():
        found = targets(curve, milestones(curve))
        assert (found[0].value, found[-1].value) == pytest.approx((curve.initial, curve.goal), rel=1e-9)
        assert 2 <= len(found) <= 30
        for name in ("at", "value", "failures", "b_modes", "surfaced"):
            values = [getattr(each, name) for each in found]
            assert values == sorted(values)
            assert all(map(isfinite, values))
        assert found[-1].value < curve.growth_potential
        assert found[-1].surfaced < 1
        assert 0 < nearness(curve) < 1


def test_the_metrics_agree_with_sums_and_integrals():
    for curve in feasible_curves(30):
        end = curve.length
        if isinstance(curve, pm2.Discrete):
            modes = -curve.n * log(curve.r_b) * (digamma(curve.n + end) - digamma(curve.n))
            assert curve.b_modes(end) == pytest.approx(modes, rel=1e-8)
            assert curve.new_b_mode(end) == pytest.approx(1 - curve.r_b ** (curve.n / (curve.n + end - 1)))
        else:
            assert curve.b_modes(end) == pytest.approx(quad(curve.new_b_mode, 0, end)[0])
            assert curve.failures(0, end) == pytest.approx(quad(lambda t, curve=curve: 1 / curve.at(t), 0, end)[0])


def test_a_step_is_the_curve_a_lag_before_the_last_phase_ended():
    found = steps(PAPER, [Phase("A", 5, 1), Phase("B", 6, 5), Phase("C", 10)])
    # R(4) and R(10) of the paper's curve. B's long lag brings no new fix, and takes none back.
    assert [each.level for each in found] == pytest.approx([0.64, 0.71932341, 0.71932341, 0.77866345])
    assert (found[-1].name, found[-1].until, found[-1].after) == ("", 15, pytest.approx(0.8))
    assert found[0].failures == pytest.approx(5 * 0.36)
    assert [level_at(found, t) for t in (5, 6, 16)] == pytest.approx([0.64, 0.71932341, 0.8])


def test_remedies_by_hand():
    found = remedies.continuous(100, 400, 0.9, 0.5)
    assert (found.initial, found.management_strategy) == (pytest.approx(220), None)
    assert found.fix_effectiveness == pytest.approx(0.75 / 0.9)
    # A bound that is itself a round number is not enough.
    plan = Plan(model="continuous", initial=100, goal=200, duration=10, management_strategy=1, fix_effectiveness=0.4)
    assert least_inputs(plan) == {"initial": 120.1, "fix_effectiveness": 0.5001}


def test_each_least_input_is_enough_and_a_little_less_is_not():
    random = Random(3)
    for _ in range(100):
        values = {"initial": random.uniform(0.2, 0.9), "trials": 10}
        values |= {name: random.uniform(0.3, 0.95) for name in ("management_strategy", "fix_effectiveness")}
        potential = values["initial"] ** (1 - values["management_strategy"] * values["fix_effectiveness"])
        values["goal"] = random.uniform(potential, 1)
        least = least_inputs(Plan(**values))
        assert "initial" in least
        for name, value in least.items():
            assert Plan(**values | {name: value}).curve().growth_potential > values["goal"]
            with pytest.raises(pm2.Refused, match="above_potential"):
                Plan(**values | {name: value - 0.00011}).curve()
