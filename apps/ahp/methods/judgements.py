"""Pairwise judgements: the upper triangle of a comparison matrix, row by row. It needs no numpy."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from math import log

MOST_CRITERIA = 10
#: Saaty's scale, from "the first by far" to "the second by far".
SCALE = (*(float(each) for each in range(9, 0, -1)), *(1 / each for each in range(2, 10)))
#: The five steps a side that Lee 2022 (Table 1) offers.
ODD_SCALE = SCALE[::2]
#: The number of criteria, by the number of judgements.
SIZES = {size * (size - 1) // 2: size for size in range(2, MOST_CRITERIA + 1)}


def pairs(size: int) -> list[tuple[int, int]]:
    return list(combinations(range(size), 2))


def nearest(ratio: float, scale: Sequence[float] = SCALE) -> float:
    return min(scale, key=lambda step: abs(log(step / ratio)))


def on_scale(value: float) -> float | None:
    """The step that `value` stands for, as 0.33 does for 1/3."""
    return next((step for step in SCALE if abs(value - step) < 0.0051), None)


def written(judgement: float) -> str:
    return str(round(judgement)) if judgement >= 1 else f"1/{round(1 / judgement)}"


def ratios(judgements: Sequence[float]) -> dict[tuple[int, int], float]:
    """The matrix, without its diagonal."""
    upper = dict(zip(pairs(SIZES[len(judgements)]), judgements, strict=True))
    return upper | {(second, first): 1 / value for (first, second), value in upper.items()}


@dataclass(frozen=True)
class Clash:
    """Three answers that disagree. The first of `chain` was put no lower than the second, and that than the third."""

    chain: tuple[int, int, int]
    #: What the two steps of the chain imply for its ends, and what was answered.
    implied: float
    answered: float
    #: The least consistent pair, and the ratio of its weights. With three criteria no one answer is to blame.
    suspect: tuple[int, int] | None
    proposed: float | None


def clash(judgements: Sequence[float], weights: Sequence[float]) -> Clash:
    """For three or more criteria. The suspect has the largest max(e, 1/e), with e = a_ij w_j / w_i."""
    a, size = ratios(judgements), len(weights)
    i, j = max(pairs(size), key=lambda pair: abs(log(a[pair] * weights[pair[1]] / weights[pair[0]])))
    k = max((k for k in range(size) if k not in (i, j)), key=lambda k: abs(log(a[i, k] * a[k, j] / a[i, j])))
    chains = [(x, y, z) for x, y, z in permutations(sorted((i, j, k))) if a[x, y] >= 1 and a[y, z] >= 1]
    x, y, z = max(chains, key=lambda chain: a[chain[0], chain[2]] >= 1)
    blamed = ((i, j), weights[i] / weights[j]) if size > 3 else (None, None)
    return Clash((x, y, z), a[x, y] * a[y, z], a[x, z], *blamed)
