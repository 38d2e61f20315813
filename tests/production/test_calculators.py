import json
from pathlib import Path

import pytest

CASES = json.loads((Path(__file__).parents[1] / "files/calculators.json").read_text(encoding="utf-8"))
CASES = [each for each in CASES if each["method"].endswith("-production-risk")]
INITIAL, MASS = CASES[:2]


def post(api, case, **changes):
    return api.post(f"calc/{case['method']}/", case["input"] | changes)


def test_the_reference_answers(api):
    assert len(CASES) == 4
    for case in CASES:
        answer = post(api, case).json()
        for name, value in case["expect"].items():
            assert answer[name] == (value if name == "risk" else pytest.approx(value, rel=1e-6, abs=0)), name
        assert answer["interval"][0] < answer.get("posterior", answer.get("posterior_rate")) < answer["interval"][1]


def test_bad_input_is_refused_at_its_field(api):
    refused = [
        (INITIAL, "failure_rate", [0, -1e-6, "NaN", "Infinity", 5e-324, 1e308, 10**400, True, None]),
        (INITIAL, "lives", [[-1], [1e308, 1e308], ["NaN"], 650, [1] * 10_001]),
        (INITIAL, "failure_free_hours", [-1, "inf"]),
        (INITIAL, "life_ratio_cuts", [[50, 10]]),
        (INITIAL, "effect", [0, 6, 2.5]),
        (MASS, "prior", [0, 1, 1.5, "NaN"]),
        (MASS, "units", [0, -5, 1.5, 10**400, True]),
        (MASS, "plant_faults", [-1, "NaN"]),
        (MASS, "field_faults", [-1, 1e308]),
        (MASS, "prior_units", [0, 1e308]),
        (MASS, "score_per_units", [0, -1]),
        (MASS, "score_coefficients", [[1, 2], [1e308] * 3]),
        (MASS, "score_cuts", [[9, 8, 7, 6], []]),
        (MASS, "matrix", [["LLLLL"], ["HLLLL"] * 5]),
        (MASS, "credible_level", [90]),
    ]
    for case, field, values in refused:
        for value in values:
            answer = post(api, case, **{field: value})
            assert (answer.status_code, list(answer.json())) == (400, [field]), (field, value)


def test_notes_and_settings(api):
    assert post(api, MASS).json()["notes"] == []
    assert "more faults than units" in post(api, MASS, plant_faults=497).json()["notes"][0]
    answer = post(api, MASS, score_cuts=[1, 2, 3, 4], matrix=["LLLLL"] * 4 + ["MMMMM"]).json()
    assert (answer["method_2_level"], answer["governs"], answer["risk"]) == (5, "method_2", "M")
    answer = post(api, INITIAL, failure_rate=1e-4, lives=[], failure_free_hours=10_000).json()
    assert (answer["posterior_rate"], answer["life_ratio_percent"]) == (pytest.approx(5e-5), None)
