"""Both stages' mathematics, against the definitions worked another way."""

import random
from dataclasses import replace
from itertools import pairwise
from math import comb, exp, factorial, isfinite, log, log10, nan

import pytest

from apps.production.methods.initial import assess_initial, probability_within
from apps.production.methods.mass import assess_mass
from apps.production.methods.process import assess_process, level_of_rating, prior_of_occurrence
from apps.production.methods.settings import DEFAULTS, RiskSettings, SettingError


def area(x, y):
    return sum((y0 + y1) / 2 * log10(x1 / x0) for (x0, y0), (x1, y1) in pairwise(zip(x, y, strict=True)))


def test_the_matrix_and_the_edges_of_the_levels():
    drawn = ["".join(DEFAULTS.risk(effect, level) for effect in range(1, 6)) for level in (5, 4, 3, 2, 1)]
    assert drawn == ["MMHHH", "LMMHH", "LLMMH", "LLLMM", "LLLLM"]
    assert [DEFAULTS.likelihood_level(p) for p in (0, 1e-6, 1.001e-6, 0.1 * 0.2, 0.02001, 1)] == [1, 1, 2, 4, 5, 5]
    assert [DEFAULTS.score_level(score) for score in (-1, 5.999, 6, 0.7 / 0.1, 9, 99)] == [1, 1, 2, 3, 5, 5]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("likelihood_cuts", [1e-4, 1e-6, 2e-3, 2e-2]),
        ("life_ratio_cuts", [10]),
        ("matrix", ["LLLLX"] * 5),
        ("prior_units", 0),
        ("score_coefficients", [1, nan, 1]),
        ("score_cuts", [9, 8, 7, 6]),
        ("credible_level", 1),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(SettingError) as refusal:
        RiskSettings.from_values({name: value})
    assert refusal.value.field == name


@pytest.mark.parametrize(("life", "level"), [(99_999, 3), (100_000, 2), (499_999, 2), (500_000, 1)])
def test_a_short_life_raises_the_design_level(life, level):
    assert assess_initial(1e-6, [life], 3).method_2_level == level


def test_hours_without_a_failure_lower_the_rate_but_not_the_level():
    result = assess_initial(2e-4, [], 4, failure_free_hours=15_000)
    assert result.posterior_rate == pytest.approx(1 / 20_000)
    assert (result.method_1_level, result.method_2_level, result.level, result.governs) == (2, 3, 3, "method_2")
    assert result.interval == pytest.approx((-log(0.95) / 20_000, -log(0.05) / 20_000))
    assert assess_initial(0.01, [1], 4).method_2_level == 5
    assert assess_initial(1e-4, [100, 300], 4, failure_free_hours=600).mean_life == 500


def test_intervals_cut_off_the_tails_that_poisson_and_binomial_sums_give():
    rng = random.Random(2)
    for _ in range(40):
        lives, rate = [rng.uniform(1, 5000) for _ in range(rng.randint(0, 9))], 10 ** rng.uniform(-8, -2)
        for end, tail in zip(assess_initial(rate, lives, 3).interval, (0.95, 0.05), strict=True):
            mean = end * (1 / rate + sum(lives))
            assert sum(exp(-mean) * mean**k / factorial(k) for k in range(len(lives) + 1)) == pytest.approx(tail)
        units, faults = rng.randint(20, 400), rng.randint(0, 20)
        trials = 100 + units - 1
        for p, tail in zip(assess_mass(0.02, units, faults, 0, 3).interval, (0.95, 0.05), strict=True):
            below = sum(comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(2 + faults))
            assert below == pytest.approx(tail)


def test_densities_have_unit_area_and_the_posterior_mean():
    initial, mass = assess_initial(3.5385e-7, [650, 920, 1200, 2020], 4), assess_mass(0.02, 10**6, 3000, 4000, 4)
    for result, mean in ((initial, initial.posterior_rate), (mass, mass.posterior)):
        found = result.densities()
        assert [area(found.x, found.prior), area(found.x, found.posterior)] == pytest.approx([1, 1], abs=0.01)
        weighted = [x * y for x, y in zip(found.x, found.posterior, strict=True)]
        assert area(found.x, weighted) == pytest.approx(mean, rel=0.01)


@pytest.mark.parametrize("prior", [0, 1e-300, 1e-15, 0.5, 1 - 1e-16, 1])
@pytest.mark.parametrize(("units", "faults"), [(0, 0), (1, 5), (10**12, 0), (10**12, 10**12)])
def test_extreme_evidence_stays_finite(prior, units, faults):
    result = assess_mass(prior, units, faults, 0, 3)
    found = result.densities()
    assert 0 <= result.interval.low <= result.interval.high <= 1
    assert found.x and all(map(isfinite, (*found.x, *found.prior, *found.posterior)))


def test_one_more_fault_never_lowers_the_risk():
    rng, settings = random.Random(3), replace(DEFAULTS, score_per_units=1000)
    for _ in range(300):
        prior, units, plant, field = 10 ** rng.uniform(-8, 0), rng.randint(1, 3000), *rng.choices(range(40), k=2)
        before, after = (assess_mass(prior, units, plant + more, field, 3, settings) for more in (0, 1))
        assert after.level >= before.level == max(before.method_1_level, before.method_2_level)
        assert ("more_faults_than_units" in before.notes) == (plant + field > units)


def test_without_units_the_prior_stands():
    result = assess_mass(probability_within(1e-6, 1000), 0, 0, 0, 4)
    assert result.posterior == pytest.approx(1 - exp(-0.001))
    assert (result.method_2_level, result.level, result.governs, result.notes) == (None, 3, "method_1", ("no_units",))


def test_processes():
    assert list(map(level_of_rating, range(1, 11))) == [1, 1, 2, 2, 3, 3, 4, 4, 5, 5]
    assert list(map(prior_of_occurrence, (5, 9, 10))) == pytest.approx([0.0027, 0.316, 0.658])
    kept = [assess_process(*ratings).kept_in_mass_production for ratings in ((5, 5, 4), (7, 7, 2), (9, 9))]
    assert kept == [True, False, False]
    with pytest.raises(ValueError, match="1 to 10"):
        assess_process(11, 1)
