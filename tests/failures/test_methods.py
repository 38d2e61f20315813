import csv
import json
import random

import pytest

from apps.failures.methods.priority import TABLES, table_for
from apps.failures.methods.ratings import Rating, assess, rerate, summarise
from tests.case_study import FILES

CASES = [
    case for case in json.loads((FILES / "calculators.json").read_text("utf-8")) if case["method"] == "action-priority"
]


@pytest.mark.parametrize("key", ["aiag-vda-2017-draft", "aiag-vda-2019"])
def test_all_thousand_ratings_match_the_reference(api, key):
    with (FILES / "action-priority.csv").open() as file:
        lines = list(csv.DictReader(file))
    ratings = [[int(line[name]) for name in "sod"] for line in lines]
    answer = api.post("calc/action-priority/", {"table": key, "ratings": ratings}).json()
    assert len(lines) == 1000
    assert answer["ap"] == [line[key] for line in lines]
    assert answer["action_required"] == [int(line["s"]) >= 9 or line[key] == "H" for line in lines]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["source"][:30])
def test_calculator_gives_the_reference_answers(api, case):
    response = api.post("calc/action-priority/", case["input"])
    if "refused_field" in case:
        assert (response.status_code, list(response.json())) == (400, [case["refused_field"]])
    else:
        assert response.json().items() >= case["expect"].items()


@pytest.mark.parametrize("rating", [[0, 1, 1], [3.5, 1, 1], ["high", 1, 1], [1, 1], [True, 1, 1], [None, 1, 1]])
def test_calculator_refuses_what_is_no_rating(api, rating):
    response = api.post("calc/action-priority/", {"ratings": [rating]})
    assert (response.status_code, list(response.json())) == (400, ["ratings"])


def test_a_short_scale_gets_no_priority():
    result = assess(Rating(4, 4, 4), table_for("aiag-vda-2017-draft", 4))
    assert (result.rpn, result.ap, result.action_required) == (64, None, None)


def test_a_safety_severity_requires_action_before_the_row_is_fully_rated():
    table = TABLES["aiag-vda-2019"]
    assert assess(Rating(9, None, None), table).action_required is True
    assert assess(Rating(8, 10, None), table).action_required is None


def test_a_rating_not_given_again_keeps_its_value():
    assert rerate(Rating(9, 7, 3), [Rating(None, 5, 2), Rating(None, 4, None)]) == (9, 4, 2)


def test_summary_equals_a_plain_count():
    chance = random.Random(1)
    initial = [Rating(*(chance.choice([None, *range(1, 11)]) for _ in "sod")) for _ in range(500)]
    summary = summarise([(each, Rating(each.severity, 1, 1), each) for each in initial], TABLES["aiag-vda-2019"])
    rated = [each for each in initial if None not in each]
    assert (summary.rows, summary.rated_rows, sum(summary.ap.values())) == (500, len(rated), len(rated))
    assert summary.rpn_sum == summary.rpn_sum_achieved == sum(s * o * d for s, o, d in rated)
    assert summary.rpn_sum_after == sum(s for s, _, _ in rated)
    assert summarise([], None).rpn_index is None
