import random
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from apps.ahp.methods.judgements import SCALE, clash, pairs
from apps.ahp.methods.priorities import consensus, group_weights, priorities
from apps.ahp.methods.resampling import draw_weights, spreads
from apps.ahp.methods.weighted import ranks, score, turns, two_decimals
from apps.ahp.models import Aggregation, Method

from .conftest import CASES, PAPER

RATINGS = [(7, 2, 2), (4, 2, 3), (7, 3, 1), (6, 2, 1), (2, 1, 1)]


def test_the_calculators_give_the_reference_figures(api):
    assert len(CASES) == 4
    for case in CASES:
        answer = api.post(f"calc/{case['method']}/", case["input"]).json()
        for name, expected in case["expect"].items():
            np.testing.assert_allclose(answer[name], expected, rtol=1e-6)


def test_the_calculators_name_the_field_that_they_refuse(api):
    bad_judges = ([], [[]], [[1, 2]], [[3], [1, 2, 3]], [[0, 1, 1]], [[-3]], [[10]], [["NaN"]], [[True]])
    refused = [("ahp", "judges", {"judges": each}) for each in bad_judges] + [
        ("ahp", "method", {"judges": [[3]], "method": "mean"}),
        ("weighted-rpn", "weights", {"weights": [0.6, 0.6, 0.1], "ratings": [[1, 1, 1]]}),
        ("weighted-rpn", "weights", {"weights": [0.5, 0.5], "ratings": [[1, 1, 1]]}),
        ("weighted-rpn", "ratings", {"weights": [0.6, 0.3, 0.1], "ratings": [[11, 1, 1]]}),
    ]
    for method, field, body in refused:
        response = api.post(f"calc/{method}/", body)
        assert (response.status_code, list(response.json())) == (400, [field]), body


@pytest.mark.parametrize("size", range(2, 11))
def test_consistent_judgements_give_their_weights_back(size):
    true = np.random.RandomState(size).uniform(1, 9, size)
    judge = [true[i] / true[j] for i, j in pairs(size)]
    for method, aggregation in product(Method.values, Aggregation.values):
        assert group_weights([judge, judge], method, aggregation) == pytest.approx(true / true.sum())
        assert priorities([judge], method)[0].cr == pytest.approx(0, abs=1e-12)


def test_the_eigenvector_is_lapacks_however_wild_the_answers():
    chance = random.Random(1)
    for size in list(range(3, 11)) * 10:
        judge, matrix = chance.choices([9, 1 / 9, *SCALE[::4]], k=len(pairs(size))), np.eye(size)
        for (i, j), value in zip(pairs(size), judge, strict=True):
            matrix[i, j], matrix[j, i] = value, 1 / value
        values, vectors = np.linalg.eig(matrix)
        vector, [own] = vectors[:, values.real.argmax()].real, priorities([judge], "eigenvector")
        assert [*own.weights, own.lambda_max] == pytest.approx([*vector / vector.sum(), values.real.max()])


def test_consensus_runs_from_opposite_extremes_to_agreement():
    extremes = [[9 / 11 if at == favourite else 1 / 11 for at in range(3)] for favourite in range(3)]
    assert consensus(extremes) == pytest.approx(0, abs=1e-12)
    assert consensus([extremes[0]] * 4) == pytest.approx(1)
    assert consensus(extremes[:1]) is None


def test_the_one_spoilt_judgement_is_the_suspect():
    true = [8, 4, 2, 2, 1]
    for at, pair in enumerate(pairs(5)):
        judge = [true[i] / true[j] for i, j in pairs(5)]
        judge[at] /= 16
        found = clash(judge, priorities([judge], "eigenvector")[0].weights)
        assert found.suspect == pair and set(pair) < set(found.chain) and found.proposed > judge[at]


def test_ranks_are_those_of_exact_fractions():
    chance = random.Random(2)
    for parts in ((60, 29, 11), (1, 1, 1), (4, 2, 1), (1, 2, 7)):
        rows = [tuple(chance.choices(range(1, 11), k=3)) for _ in range(150)]
        exact = [score([Fraction(each, sum(parts)) for each in parts], row) for row in rows]
        expected, weights = [1 + sum(other > own for other in exact) for own in exact], np.divide(parts, sum(parts))
        assert ranks([score(weights, row) for row in rows]) == expected
        found = spreads(np.array([weights]), Counter(rows), top=10)
        assert [(found[row].best, found[row].top_chance) for row in rows] == [(at, at <= 10) for at in expected]
    assert two_decimals([0.285, 0.125, 0.59]) == [0.29, 0.13, 0.59]


@pytest.mark.parametrize("aggregation", Aggregation.values)
def test_resampling_comes_to_what_every_possible_panel_gives(aggregation):
    judges, rows = [PAPER[name] for name in "ABDE"], [*RATINGS, (3, 8, 2), (5, 4, 4)]
    panels = [group_weights(panel, "column-mean", aggregation) for panel in product(judges, repeat=4)]
    exact = np.array([ranks([score(weights, row) for row in rows]) for weights in panels])
    drawn, again, other = (
        draw_weights(judges, "column-mean", aggregation, rounded=False, draws=5000, seed=seed) for seed in (7, 7, 8)
    )
    assert (drawn == again).all() and (drawn != other).any()
    found = spreads(drawn, Counter(rows), top=3).values()
    assert [each.top_chance for each in found] == pytest.approx((exact <= 3).mean(axis=0), abs=0.02)
    assert [[each.best, each.worst] for each in found] == np.sort(exact, axis=0)[[6, 249]].T.tolist()
    assert any(0 < each.top_chance < 1 for each in found)


def test_the_first_row_changes_where_o_and_d_weigh_the_same():
    # 7-3-1 leads 7-2-2 by wO - wD.
    found = {(each.criterion, each.rising): (each.weight, each.rating) for each in turns([0.6, 0.29, 0.11], RATINGS)}
    assert found == {(1, False): (pytest.approx(11 / 82), (7, 2, 2)), (2, True): (pytest.approx(29 / 118), (7, 2, 2))}


def test_the_first_row_holds_up_to_each_turn_and_no_further():
    chance = random.Random(3)
    for _ in range(100):
        raw, rows = [chance.random() for _ in range(3)], [tuple(chance.choices(range(1, 11), k=3)) for _ in range(8)]
        weights = [each / sum(raw) for each in raw]

        def first(criterion, weight, weights=weights, rows=rows):
            moved = [each * (1 - weight) / (1 - weights[criterion]) for each in weights]
            moved[criterion] = weight
            return max(rows, key=lambda row: score(moved, row))

        found, leader = {(each.criterion, each.rising): each for each in turns(weights, rows)}, first(0, weights[0])
        for criterion, rising in product(range(3), (False, True)):
            step, turn = 1e-7 if rising else -1e-7, found.get((criterion, rising))
            assert first(criterion, (turn.weight if turn else rising) - step) == leader
            assert turn is None or first(criterion, turn.weight + step) == turn.rating != leader
