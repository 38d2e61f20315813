import random
from fractions import Fraction

import pytest

from apps.failures.drafts import WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.kinds.criticality import read_criticality

from .conftest import mode

EXAMPLE = {
    "failure_rate": 7.2,
    "time": 1,
    "modes": [{"alpha": 0.3, "beta": 0.5, "severity_class": "II"}, {"alpha": 0.2, "beta": 0.5, "severity_class": "II"}],
}


def test_the_calculator_gives_the_standards_example(api):
    answer = api.post("calc/criticality/", EXAMPLE).json()
    assert (answer["cm"], answer["cr"], answer["alpha_sum"]) == ([1.08, 0.72], {"II": 1.8}, 0.5)
    assert answer["warnings"] == ["α does not add to 1"]


def test_the_calculator_refuses_by_field(api):
    odd = [{"alpha": 1.2, "beta": 0.5, "severity_class": "V"}]
    for key, value in (("failure_rate", -1), ("time", "NaN"), ("time", True), ("modes", []), ("modes", odd)):
        answer = api.post("calc/criticality/", EXAMPLE | {key: value})
        assert (answer.status_code, list(answer.json())) == (400, [key])


def test_a_mode_counts_once_and_a_missing_input_is_not_zero(api, fmeca):
    answer = api.get(f"worksheets/{fmeca.pk}/criticality/").json()
    assert [each["cm"] for each in answer["modes"]] == [1.08, 0.72, 6, 2.5, None]
    assert answer["modes"][-1]["missing"] == ["beta", "failure_rate"]
    keys = ("item", "rank", "cr", "total", "pieces", "alphas_whole", "incomplete_modes", "worst_class")
    assert [tuple(each[key] for key in keys) for each in answer["items"]] == [
        ("Valve", 1, {"I": 6, "III": 2.5}, 8.5, 1, True, 0, "I"),
        ("Relay", 2, {"II": 1.8}, 1.8, 6, False, 0, "II"),
        ("Hose", None, {}, None, 1, True, 1, "I"),
    ]


def test_a_mode_listed_for_two_effects_has_its_alpha_counted_once(team, project):
    rows = [mode("A", "Open", each, beta, 1.0, failure_rate=2.0) for each, beta in (("I", 0.1), ("III", 0.9))]
    [sheet] = load_worksheets(team["editor"], project, [WorksheetDraft("W", rows, kind="fmeca", mission_time=5)])
    [item] = read_criticality(sheet).items
    assert (item.cr, item.alpha_sum) == ({"I": 1, "III": 9}, 1)


def test_cr_agrees_with_exact_arithmetic(team, project):
    rng, rows, expected = random.Random(5), [], {}
    for number in range(150):
        item, severity_class = f"Item {rng.randrange(9)}", rng.choice(["I", "II", "III", "IV"])
        beta, alpha, rate = (Fraction(rng.randrange(top + 1), 100) for top in (100, 100, 9000))
        cells = (item, f"Mode {number}", severity_class, float(beta), float(alpha))
        rows += [mode(*cells, cause=str(each), failure_rate=float(rate)) for each in range(rng.randint(1, 3))]
        expected[item, severity_class] = expected.get((item, severity_class), 0) + beta * alpha * rate * 3
    rng.shuffle(rows)
    [sheet] = load_worksheets(team["editor"], project, [WorksheetDraft("W", rows, kind="fmeca", mission_time=3)])
    found = {(item.item, each): cr for item in read_criticality(sheet).items for each, cr in item.cr.items()}
    assert found == pytest.approx({key: float(cr) for key, cr in expected.items()}, rel=1e-11)


def test_the_matrix_places_items_by_class_and_decade(api, fmeca):
    api.patch(f"worksheets/{fmeca.pk}/", {"mission_time": 10})
    blocks = {each["key"]: each for each in api.get(f"worksheets/{fmeca.pk}/criticality/report/").json()["blocks"]}
    assert blocks["matrix"]["row_labels"] == [["≥ 10"], ["≥ 1"], ["< 1"]]
    named = [[[each["text"] for each in cell["references"]] for cell in row] for row in blocks["matrix"]["cells"]]
    assert named == [[[], ["Valve (25)"], ["Relay (18)"], []], [[], [], [], ["Valve (6)"]], [[]] * 4]
    assert {"incomplete", "alphas", "missing"} <= blocks.keys()
