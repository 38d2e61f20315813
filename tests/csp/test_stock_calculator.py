"""The `spares-optimum` route. The first two cases are those of the project's reference figures."""

import pytest

URL = "/api/v1/calc/spares-optimum/"
TWO = {"items": [{"cost": 5000, "pipeline": 1}, {"cost": 1000, "pipeline": 4}], "systems": 10}
ONE = {"cost": 1, "pipeline": 1}


def test_twenty_two_items(api):
    items = [{"cost": cost, "pipeline": mean} for mean in (1, 10) for cost in (1000, *[100] * 10)]
    found = api.post(URL, {"items": items, "systems": 100, "budget": 22000}, format="json").json()
    assert found["stock"] == [0, *[2] * 10, 6, *[14] * 10]
    assert (found["backorders"], found["availability"]) == pytest.approx((8.0157437, 0.92210229))


def test_a_budget_between_two_points_of_the_curve_and_the_same_stock_from_its_target(api):
    found = api.post(URL, TWO | {"budget": "10000"}, format="json").json()
    assert (found["stock"], found["cost"], found["proven"], found["gap"]) == ([1, 5], "10000", True, 0)
    assert (found["backorders"], found["availability"]) == pytest.approx((0.77818364, 0.92369106))
    assert 10000 not in [point["cost"] for point in found["curve"]]
    assert api.post(URL, TWO | {"target_availability": found["availability"]}, format="json").json()["stock"] == [1, 5]


def test_the_highest_availability_keeps_an_item_from_grounding_the_fleet(api):
    sent = {"items": [{"cost": 10, "pipeline": 2.5}, {"cost": 1, "pipeline": 9, "per_system": 50}], "systems": 2}
    fewest = api.post(URL, sent | {"budget": 10}, format="json").json()
    highest = api.post(URL, sent | {"budget": 10, "maximise_availability": True}, format="json").json()
    assert (fewest["stock"], fewest["availability"]) == ([0, 10], 0)
    assert highest["stock"] == [1, 0] and highest["availability"] > 0


def test_a_depot_and_five_bases(api):
    bases = [{"systems": 2, "repair_share": 0.2, "repair_days": 3.65, "shipping_days": 3.65}] * 5
    item = {"cost": 1, "pipeline": 116 * 0.02531, "annual_demand": 116}
    found = api.post(URL, {"items": [item], "systems": 10, "bases": bases, "budget": 6}, format="json").json()
    assert found["backorders"] == pytest.approx(0.574329, abs=1e-6)
    assert found["placements"] == [{"depot": 1, "bases": [1] * 5}]


def test_bad_input_is_refused_at_its_field(api):
    target, base = {"budget": None, "target_availability": 0.99}, {"bases": [{"systems": 10}]}
    cases = [
        ({"budget": None}, "budget", "either"),
        ({"target_availability": 0.9}, "budget", "either"),
        ({"budget": "NaN"}, "budget", "valid number"),
        ({"budget": 1e308}, "budget", "less than"),
        ({"systems": 0}, "systems", "greater than"),
        ({"items": []}, "items", "empty"),
        ({"items": [ONE] * 2001}, "items", "2000"),
        ({"items": [ONE, {"pipeline": 1}]}, "items", "cost"),
        ({"items": [ONE | {"cost": 1e-300}]}, "items", "at least"),
        ({"items": [ONE | {"cost": [1]}]}, "items", "valid number"),
        ({"items": [ONE | {"pipeline": 1e6}] * 2}, "items", "add to"),
        ({"items": [ONE | {"minimum": 2, "fixed": 1}]}, "items", "below the minimum"),
        ({"items": [ONE | {"minimum": 1200}]}, "budget", "cost 1,200"),
        (target | {"items": [ONE | {"fixed": 0}]}, "target_availability", "is 0.9"),
        (target | {"target_availability": 1}, "target_availability", "below 1"),
        ({"bases": [{"systems": 9}]}, "bases", "add up"),
        (base, "items", "annual_demand"),
        (base | {"items": [ONE | {"pipeline": 1e5, "annual_demand": 1}]}, "items", "too large"),
        (base | {"items": [ONE | {"pipeline": 900, "annual_demand": 1}] * 20}, "items", "fewer items"),
    ]
    for change, field, words in cases:
        sent = {name: value for name, value in (TWO | {"budget": 100} | change).items() if value is not None}
        answer = api.post(URL, sent, format="json")
        assert answer.status_code == 400 and words in str(answer.json()[field]), (change, answer.json())
