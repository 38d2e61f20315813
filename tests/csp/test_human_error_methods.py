"""Expected values are from Baek and Ha 2021, section 2.6, or follow from the Poisson distribution itself."""

from math import exp, factorial
from random import Random

import pytest

from apps.csp.methods.human_error import Exposure, projection, requirement

WEIGHTS = [0.25, 0.58, 0.15, 0.015, 0.005]
CABLE = {"errors": 2, "mission_effect": 0.7965, "tasks_per_day": 2, "days_per_year": 240, "minutes_per_task": 5}
CABLE |= {"observed_systems": 5, "deployed_systems": 100}


def test_the_calculators_give_the_papers_figures(api):
    # The paper prints 0.28 for the last, a misprint.
    for classes, expected in {"ABCCX": 0.7965, "AABCX": 0.9575, "BCBXX": 0.61, "CXXCX": 0.1325}.items():
        answer = api.post("calc/mission-effect/", {"weights": WEIGHTS, "classes": [*classes]})
        assert answer.json()["coefficient"] == pytest.approx(expected)
    found = api.post("calc/human-error-spares/", CABLE).json()
    expected = {"system_performance": 1.593, "hep": 0.00083333333, "hours": 200, "operator_reliability": 0.84648172}
    expected |= {
        "annual_requirement": 0.24455461,
        "fleet_requirement": 4.8910922,
        "quantity": 5,
        "projected_errors": 40,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert api.post("calc/human-error-spares/", CABLE | {"years": 3}).json()["quantity"] == 15
    assert api.post("calc/human-error-spares/", CABLE | {"errors": 0}).json()["quantity"] == 0


def test_the_calculators_refuse_at_the_field(api):
    for name, value in {"errors": 2401, "mission_effect": "NaN", "tasks_per_day": 0, "days_per_year": 1e308}.items():
        answer = api.post("calc/human-error-spares/", CABLE | {name: value})
        assert (answer.status_code, [*answer.json()]) == (400, [name])
    for field, weights, classes in (("weights", [0.5, 0.4], "AB"), ("classes", [1], "AB"), ("classes", [1], "D")):
        answer = api.post("calc/mission-effect/", {"weights": weights, "classes": [*classes]})
        assert (answer.status_code, [*answer.json()]) == (400, [field])


def test_the_figures_of_the_caution():
    found = [requirement(2 * n // 5, 0.7965, Exposure(2, 240, 5, n), 100).fleet_requirement for n in (5, 10, 20)]
    assert [round(each, 1) for each in found] == [4.9, 9.0, 15.5]


def test_half_the_errors_in_half_the_time_need_the_same():
    half = Exposure(2, 240, 5, 5, observed_months=6)
    assert requirement(1, 0.7965, half, 100).fleet_requirement == pytest.approx(4.8910922)
    assert projection(1, half, 100).errors == 40


def test_each_bound_leaves_its_tail():
    def at_most(count, mean):
        return sum(exp(-mean) * mean**k / factorial(k) for k in range(count + 1))

    random = Random(8)
    for errors in range(40):
        systems, confidence = random.randint(1, 30), random.uniform(0.5, 0.99)
        found, tail = projection(errors, Exposure(2, 240, 5, systems), 100, confidence), (1 - confidence) / 2
        assert at_most(errors, found.upper * systems / 100) == pytest.approx(tail)
        assert 1 - at_most(errors - 1, found.lower * systems / 100) == pytest.approx(tail if errors else 1)
