from math import factorial, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from apps.growth.methods import crow_continuous, crow_discrete
from apps.growth.methods.tracking import Estimate, NoFit, exact_mtbf, exact_reliability, verdict

from .tracked import FAILED, FAILURES, TIMED, TRIALS


def test_the_handbooks_time_terminated_test(api):
    found = api.post("calc/crow-amsaa/", {"times": TIMED[::-1], "end": 300}).json()
    assert [found[key] for key in ("beta", "lambda", "mtbf")] == approx([0.71633926, 0.45384186, 15.510962], rel=1e-7)
    for bound, most, chance in (("lower", 27, 0.05), ("upper", 26, 0.95)):
        # The conditional distribution of the count, in its closed form with a Bessel function.
        x = 27**2 * found["mtbf"] / found["estimate"][bound]
        terms = sum(x**j / factorial(j) / factorial(j - 1) for j in range(1, most + 1))
        assert terms / (sqrt(x) * special.i1(2 * sqrt(x))) == approx(chance)
    goodness = found["goodness_of_fit"]
    assert (goodness["statistic"], goodness["rejected"]) == (approx(0.091, abs=5e-4), False)


def test_the_published_failure_terminated_and_discrete_tests(api):
    found = api.post("calc/crow-amsaa/", {"times": FAILED}).json()
    assert [found[key] for key in ("beta", "lambda", "mtbf")] == approx([0.6142104, 0.42394221, 45.883004], rel=1e-7)
    assert found["unbiased_beta"] == approx(0.6142104 * 20 / 22)
    found = api.post("calc/crow-amsaa-discrete/", {"trials": TRIALS, "failures": FAILURES}).json()
    assert [found["lambda"], found["beta"]] == approx([0.59535798, 0.78011097], rel=1e-6)
    published = np.array([0.66675994, 0.76621602, 0.7938675, 0.80955959])
    assert found["reliability"] == approx(published, rel=1e-6)
    expected = TRIALS * (1 - published)
    statistic = stats.chisquare([*FAILURES, *np.subtract(TRIALS, FAILURES)], [*expected, *(TRIALS - expected)])[0]
    assert found["goodness_of_fit"]["p_value"] == approx(stats.chi2.sf(statistic, 2), rel=1e-4)


@pytest.mark.parametrize("count", [3, 22])
def test_failure_terminated_bounds_miss_as_often_as_they_say(count):
    arrivals = np.random.default_rng(count).exponential(size=(3000, count)).cumsum(axis=1) ** (1 / 0.6)
    misses = []
    for times in arrivals.tolist():
        try:
            found = crow_continuous.fit(times)
        except NoFit:
            continue
        true, estimate, (low, high) = times[-1] ** 0.4 / 0.6, found.estimate(0.8), found.beta_bounds(0.8)
        misses.append([true < estimate.lower, true > estimate.upper, low > 0.6, high < 0.6])
    assert np.mean(misses, axis=0) == approx([0.1] * 4, abs=0.02)


def test_a_true_power_law_is_rejected_one_time_in_ten():
    tests = np.random.default_rng(3).power(0.7, (600, 12)).tolist()
    assert np.mean([crow_continuous.fit(each, 1).goodness().rejected for each in tests]) == approx(0.1, abs=0.03)


def test_a_sudden_change_is_not_a_power_law():
    assert crow_continuous.fit([*range(1, 16), *range(900, 915)], 1000).goodness().rejected
    assert crow_discrete.fit([50] * 4, [3, 25, 2, 20]).goodness().rejected
    assert crow_discrete.fit([1] * 6, [0, 1, 1, 0, 1, 0]).goodness() is None


def likelihood(trials, failures, scale, beta):
    """The binomial likelihood as the handbook writes it, over a grid."""
    ends = np.cumsum([0, *trials], dtype=float)
    chances = scale[..., None] * np.diff(ends ** beta[..., None]) / trials
    height = stats.binom.logpmf(failures, trials, chances).sum(axis=-1)
    return np.nan_to_num(height, nan=-np.inf, neginf=-np.inf), chances[..., -1]


def test_discrete_bounds_are_the_edges_of_the_likelihood_region():
    scale, beta = np.meshgrid(np.geomspace(0.03, 4, 350), np.linspace(0.3, 1.5, 350))
    height, last = likelihood(TRIALS, FAILURES, scale, beta)
    inside = height >= height.max() - stats.chi2.ppf(0.9, 1) / 2
    found = crow_discrete.fit(TRIALS, FAILURES)
    estimate = found.estimate(0.9)
    assert [estimate.lower, estimate.upper] == approx([1 - last[inside].max(), 1 - last[inside].min()], abs=2e-3)
    assert found.beta_bounds(0.9) == approx((beta[inside].min(), beta[inside].max()), abs=6e-3)


def test_no_grid_point_is_likelier_than_the_discrete_fit():
    random, fitted = np.random.default_rng(7), 0
    scale, beta = np.meshgrid(np.geomspace(0.001, 6, 30), np.geomspace(0.05, 4, 30))
    for _ in range(24):
        trials = random.integers(1, random.choice([2, 9]), random.integers(2, 12))
        failures = random.binomial(trials, random.uniform(0.1, 0.9))
        try:
            found = crow_discrete.fit(trials.tolist(), failures.tolist())
        except NoFit:
            continue
        fitted += 1
        own = likelihood(trials, failures, np.array(found.scale * (1 - 1e-10)), np.array(found.beta))[0]
        assert own >= likelihood(trials, failures, scale, beta)[0].max() - 1e-6
        estimate = found.estimate(0.8)
        assert 0 <= estimate.lower <= estimate.value <= estimate.upper <= 1
    assert fitted > 12


def test_exact_bounds():
    assert exact_reliability(10, 0, 0.9).lower == approx(0.05**0.1)
    assert exact_reliability(10, 10, 0.9) == Estimate(0, 0, approx(1 - 0.05**0.1))
    assert exact_reliability(20, 2, 0.8).lower == approx(
        optimize.brentq(lambda r: stats.binom.cdf(2, 20, 1 - r) - 0.1, 0, 1)
    )
    assert exact_mtbf(100, 0, 0.8) == Estimate(None, approx(100 / log(10)), None)


def test_the_verdict():
    estimate = Estimate(0.7, 0.6, 0.8)
    assert [verdict(estimate, each) for each in (0.6, 0.7, 0.8, 0.81)] == ["ahead", "on_track", "at_risk", "behind"]
    assert verdict(estimate, 0.65, "too_few_failures") == verdict(estimate, 0.9, "failed") == "undecided"


def test_data_that_no_curve_fits_gets_a_reason_and_exact_bounds(api):
    for body, reason in [
        ({"trials": [5, 5], "failures": [0, 0]}, "no_failures"),
        ({"trials": [5, 5], "failures": [5, 5]}, "all_failures"),
        ({"trials": [5, 5], "failures": [0, 1]}, "too_few_failures"),
        ({"trials": [9], "failures": [4]}, "one_configuration"),
        ({"trials": [5, 5, 5], "failures": [3, 0, 0]}, "failed"),
        ({"trials": [5, 5, 5], "failures": [0, 0, 3]}, "failed"),
        ({"times": [], "end": 50}, "no_failures"),
        ({"times": [5]}, "too_few_failures"),
        ({"times": [5, 5, 5]}, "failed"),
    ]:
        found = api.post("calc/crow-amsaa-discrete/" if "trials" in body else "calc/crow-amsaa/", body).json()
        assert (found["fitted"], found["reason"], found["beta"], found["lambda"]) == (False, reason, None, None), body
        assert "exact" in found["explanation"]
        assert found["estimate"]["lower"] >= 0


def test_bad_input_names_its_field(api):
    for body, field in [
        ({"times": []}, "times"),
        ({"times": [1, "NaN"]}, "times"),
        ({"times": [0, 1e308]}, "times"),
        ({"times": [1] * 10_001}, "times"),
        ({"times": [1, 9], "end": 5}, "end"),
        ({"times": [1, 9], "confidence": 1}, "confidence"),
        ({"trials": [2, 2], "failures": [1]}, "failures"),
        ({"trials": [2, 2], "failures": [1, 3]}, "failures"),
        ({"trials": [0, 2.5], "failures": [0, 0]}, "trials"),
    ]:
        response = api.post("calc/crow-amsaa-discrete/" if "trials" in body else "calc/crow-amsaa/", body)
        assert (response.status_code, list(response.json())) == (400, [field])
