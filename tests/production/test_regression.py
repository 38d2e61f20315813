"""The least-squares fit against exact fractions and SciPy, and the cuts against trying every one."""

import random
from bisect import bisect_right
from fractions import Fraction
from itertools import combinations_with_replacement
from math import sqrt

import pytest
from scipy import stats

from apps.production.methods.cuts import NoCuts, fit_cuts
from apps.production.methods.regression import NoFit, fit_score


def solve_exactly(plant, field, target):
    """The normal equations by Gauss-Jordan: the coefficients, the inverse's diagonal and the residuals."""
    design = [[Fraction(1), Fraction(x), Fraction(z)] for x, z in zip(plant, field, strict=True)]
    pairs = list(zip(design, map(Fraction, target), strict=True))
    rows = [
        [sum(r[i] * r[j] for r in design) for j in range(3)]
        + [Fraction(i == j) for j in range(3)]
        + [sum(r[i] * y for r, y in pairs)]
        for i in range(3)
    ]
    for i in range(3):
        rows[i] = [each / rows[i][i] for each in rows[i]]
        for j in {0, 1, 2} - {i}:
            rows[j] = [a - rows[j][i] * b for a, b in zip(rows[j], rows[i], strict=True)]
    values = [row[6] for row in rows]
    residuals = [y - sum(a * b for a, b in zip(r, values, strict=True)) for r, y in pairs]
    return values, [rows[i][3 + i] for i in range(3)], residuals


@pytest.mark.parametrize("seed", range(12))
def test_the_fit_is_the_exact_one(seed):
    rng = random.Random(seed)
    count, size = rng.randint(5, 30), 10 ** rng.uniform(-9, 6)
    plant = [size * rng.random() for _ in range(count)]
    field = [0.4 * each + size * rng.random() for each in plant]
    target = [5 + (3 * x + z) / size + rng.gauss(0, 1) for x, z in zip(plant, field, strict=True)]
    values, diagonal, residuals = solve_exactly(plant, field, target)
    variance, fit = sum(each**2 for each in residuals) / (count - 3), fit_score(plant, field, target)
    for found, value, factor in zip(fit.coefficients, values, diagonal, strict=True):
        error = sqrt(variance * factor)
        p = 2 * stats.t.sf(abs(float(value)) / error, count - 3)
        assert (found.value, found.standard_error, found.p_value) == pytest.approx((value, error, p), rel=1e-8, abs=0)
    assert fit.residuals == pytest.approx(list(map(float, residuals)))
    r_squared = stats.linregress(fit.fitted, target).rvalue ** 2
    assert fit.r_squared == pytest.approx(r_squared)
    assert fit.adjusted_r_squared == pytest.approx(1 - float(variance) / stats.tvar(target))
    assert fit.p_value == pytest.approx(stats.f.sf(r_squared / 2 / (1 - r_squared) * (count - 3), 2, count - 3))


def test_an_exact_fit_has_no_p_values():
    plant, field = [0, 1, 2, 3, 9], [4, 0, 7, 1, 2]
    fit = fit_score(plant, field, [5.29 + 0.217 * x + 0.111 * z for x, z in zip(plant, field, strict=True)])
    assert [each.value for each in fit.coefficients] == pytest.approx([5.29, 0.217, 0.111])
    assert (fit.r_squared, fit.p_value, {each.p_value for each in fit.coefficients}) == (1, None, {None})


@pytest.mark.parametrize(
    ("plant", "field", "target", "reason"),
    [
        ([], [], [], "too_few_rows"),
        ([1, 2, 3, 4], [2, 1, 5, 3], [1, 2, 3, 5], "too_few_rows"),
        ([0.1 + 0.2, *[0.3] * 4], [2, 1, 5, 3, 4], [1, 2, 3, 5, 4], "constant_plant"),
        ([2, 1, 5, 3, 4], [0] * 5, [1, 2, 3, 5, 4], "constant_field"),
        ([2, 1, 5, 3, 4], [1, 2, 3, 5, 4], [12] * 5, "constant_target"),
        ([1, 2, 3, 4, 5], [9, 7, 5, 3, 1], [1, 2, 3, 5, 4], "collinear"),
        ([1, 2, 3, 4, 5], [2, 4, 6, 8, 10.01], [1, 2, 3, 5, 4], "collinear"),
    ],
)
def test_rows_that_cannot_be_fitted(plant, field, target, reason):
    assert fit_score(plant, field, target) == NoFit(reason)


def test_no_other_cuts_differ_less():
    rng, fitted = random.Random(4), 0
    for _ in range(80):
        scores = [rng.randint(0, 6) for _ in range(rng.randint(5, 12))]
        levels = [min(5, max(1, round(each * 0.7 + rng.gauss(0.5, 1.2)))) for each in scores]

        def difference(cuts, scores=scores, levels=levels):
            return sum(abs(1 + bisect_right(cuts, score) - level) for score, level in zip(scores, levels, strict=True))

        least = min(map(difference, combinations_with_replacement(range(8), 4)))
        if isinstance(found := fit_cuts(scores, levels), NoCuts):
            assert least == min(sum(abs(one - each) for each in levels) for one in range(1, 6))
        else:
            fitted += 1
            assert list(found.scores) == sorted(found.scores)
            assert difference(found.scores) == found.difference == least
    assert fitted > 60


def test_cuts_are_round_and_say_which_are_extrapolated():
    found = fit_cuts([5.291, 5.2923, 5.2951, 5.2962, 5.31], [2, 2, 3, 3, 4])
    assert (found.scores[1:3], found.extrapolated, found.difference) == ((5.294, 5.303), (2, 5), 0)
    assert found.scores[0] < 5.291 and found.scores[3] > 5.31
    assert fit_cuts([1, 2, 3, 4, 5], [3] * 5) == NoCuts("one_level")
    assert fit_cuts([2] * 5, [1, 2, 3, 4, 5]) == NoCuts("one_score")
    assert fit_cuts([1, 2, 3, 4, 5], [5, 4, 3, 2, 1]) == NoCuts("unrelated")
