"""The mathematics of a study, against closed forms, the reference figures and the one-plan curves."""

from dataclasses import asdict
from math import log
from random import Random

import pytest

from apps.growth.methods import pm2
from apps.growth.methods.study_settings import StudyInputs, carried_over, settings_for
from apps.growth.methods.studying import planned, study
from apps.growth.methods.sweeping import OBSTACLES, sweep

PAPER = StudyInputs(True, 0.64, 0.8, 15, 0.95, 0.7)
TIMED = StudyInputs(False, 25, 90, 30_000, 0.95, 0.8)
FIXED = {"management_strategy_range": [0.95, 0.95], "initial_range": [0.64, 0.64]}


def run(plan=PAPER, **chosen):
    return study(plan, settings_for(plan, {"draws": 100, **chosen}))


def test_the_suggested_sweeps_are_those_of_seo_et_al_2020():
    sweeps = run().sweeps
    assert [each.values for each in sweeps] == [[0.7, 0.8, 0.9], [0.9, 0.95, 0.99], [0.6, 0.7, 0.8], [5, 10, 15, 30]]
    # n = (T - 1) ln(RGP / RG) / ln(RG / RI) at each sweep's first value.
    assert [each.curves[0].shape for each in sweeps] == pytest.approx([1.1345372, 3.64, 1.96, 1.32])
    assert sweeps[3].curves[0].values == pytest.approx([0.64, 0.72733778, 0.76528772, 0.78647901, 0.8])
    assert all(curve.values[-1] == pytest.approx(0.8) for each in sweeps for curve in each.curves)
    assert PAPER.curve().at(planned(PAPER).halfway) == pytest.approx(0.72)


@pytest.mark.parametrize("discrete", [True, False])
def test_many_plans_at_once_are_each_plan_alone(discrete):
    chance, top = Random(1), 1 if discrete else 100

    def value(high):
        return chance.choice([0, -1, 1, 1e308, 5e-324]) if chance.random() < 0.1 else chance.uniform(0.3, 1) * high

    cases = [(value(top), value(top), chance.choice([1, 2.5, 9, 500]), value(1), value(1)) for _ in range(3000)]
    cases.append((0.5, 0.9, 9, 1, 1))
    swept = sweep(discrete, *zip(*cases, strict=True))
    for case, obstacle, values in zip(cases, swept.obstacles, swept.at([1, 4]), strict=True):
        try:
            curve = StudyInputs(discrete, *case).curve()
        except pm2.Refused as refusal:
            assert OBSTACLES[obstacle] == refusal.reason
        else:
            assert values.tolist() == pytest.approx([curve.at(1), curve.at(4)], rel=1e-9)
    assert len(set(swept.obstacles.tolist())) == 5 - discrete


def test_an_infeasible_point_is_marked_and_the_rest_run():
    weak, sound = run(fix_effectiveness_values=[0.5, 0.7]).sweeps[2].curves
    assert (weak.obstacle, weak.values, weak.shape) == ("above_potential", [], None)
    assert weak.growth_potential == pytest.approx(0.64**0.525)
    assert sound.shape == pytest.approx(4.62)


@pytest.mark.parametrize(
    ("measure", "base", "at_low_d"),
    [
        ("final", 0.8, 0.64 ** (1 - 0.57 * 14 / 18.62)),
        ("potential", 0.861133, 0.64**0.43),
        ("early", 0.73449673, 0.75914702),
        ("needed", 15, 34),  # 0.57 s / (4.62 + s) = 0.5 after s = 33 trials
    ],
)
def test_the_tornado_on_each_measure(measure, base, at_low_d):
    tornado = run(measure=measure).tornado
    bar = next(each for each in tornado.bars if each.parameter == "fix_effectiveness")
    assert (tornado.base, bar.at_low) == pytest.approx((base, at_low_d))
    assert [each.swing for each in tornado.bars] == sorted((each.swing for each in tornado.bars), reverse=True)


def test_the_map_is_feasible_exactly_under_the_potential():
    found = run(map_x="goal", map_x_range=[0.6, 0.95], map_y="management_strategy").map
    for strategy, row in zip(found.y, found.obstacles, strict=True):
        potential = 0.64 ** (1 - strategy * 0.7)
        assert row == ["no_growth" if x <= 0.64 else "above_potential" if x >= potential else "" for x in found.x]


def test_the_monte_carlo_matches_closed_forms():
    # With d alone uncertain, the goal is met exactly when d is at least the plan's 0.7.
    found = run(**FIXED, fix_effectiveness_range=[0.4, 0.8], draws=100_000).simulation
    assert found.chance == pytest.approx(0.25, abs=4 * found.standard_error)
    assert found.reachable == pytest.approx((0.8 - log(1.25) / -log(0.64) / 0.95) / 0.4, abs=0.006)
    ends = [0.64 ** (1 - 0.95 * d * 14 / 18.62) for d in (0.42, 0.6, 0.78)]
    assert [found.low[-1], found.median[-1], found.high[-1]] == pytest.approx(ends, abs=5e-4)
    assert [each.length for each in found.lengths] == [pytest.approx(34.5, abs=1), None, None]
    peaked = run(**FIXED, fix_effectiveness_range=[0.6, 1], distribution="triangular", draws=100_000).simulation
    assert peaked.chance == pytest.approx(0.75, abs=0.006)
    certain = run(**FIXED, fix_effectiveness_range=[0.7, 0.7]).simulation
    assert (certain.chance, certain.lengths[0].length) == (1, 15)
    timed = run(
        TIMED,
        initial_range=[24, 28],
        draws=50_000,
        management_strategy_range=[0.95] * 2,
        fix_effectiveness_range=[0.8] * 2,
    )
    assert timed.simulation.chance == pytest.approx(0.75, abs=0.008)


def test_a_seed_repeats_and_another_does_not():
    assert run(seed=4) == run(seed=4) != run(seed=5)


def test_what_was_typed_is_carried_over_and_suggestions_follow_the_plan():
    before = asdict(settings_for(PAPER, {"seed": 9, "fix_effectiveness_values": [0.5]}))
    after = carried_over(before, PAPER, PAPER.changed(length=30))
    assert (after.seed, after.fix_effectiveness_values, after.length_values) == (9, [0.5], [10, 20, 30, 60])
