"""The scores at which levels 2 to 5 start, chosen to differ least from the levels that are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import floor, isclose, log10
from typing import Literal

from .regression import FEWEST_ROWS


@dataclass(frozen=True)
class NoCuts:
    reason: Literal["too_few_rows", "one_level", "one_score", "unrelated"]


@dataclass(frozen=True)
class Cuts:
    scores: tuple[float, ...]
    #: The sum, over the rows, of how many levels each is from its known one.
    difference: int
    #: The levels whose cuts lie outside all the scores, where the rows cannot say how far.
    extrapolated: tuple[int, ...]


def fit_cuts(scores: Sequence[float], levels: Sequence[int]) -> Cuts | NoCuts:
    """Exact. A row's difference is the number of cuts that it is on the wrong side of, so each is found alone.

    Of equally good places a cut takes the lowest, which keeps the cuts in order and errs towards more risk.
    """
    if len(scores) < FEWEST_ROWS:
        return NoCuts("too_few_rows")
    if len(set(levels)) == 1:
        return NoCuts("one_level")
    rows = sorted(zip(scores, levels, strict=True))
    ordered = [score for score, _level in rows]
    gaps = [index for index, pair in enumerate(pairwise(ordered), 1) if not isclose(*pair, rel_tol=1e-9)]
    if not gaps:
        return NoCuts("one_score")

    places, difference = [], 0
    for start in range(2, 6):
        below = sum(level < start for level in levels)
        wrong = list(accumulate((1 if level >= start else -1 for _score, level in rows), initial=below))
        places.append(place := min([0, *gaps, len(rows)], key=wrong.__getitem__))
        difference += wrong[place]
    outside = [place in (0, len(rows)) for place in places]
    if all(outside):
        return NoCuts("unrelated")

    # Past the rows, each further level is about as wide as those among them.
    width = (ordered[-1] - ordered[0]) / (outside.count(False) + 1)
    cuts = []
    for index, place in enumerate(places):
        if place == 0:
            low = ordered[0] - width * places[index:].count(0)
            cuts.append(_round_between(low, low + width))
        elif place == len(rows):
            high = ordered[-1] + width * places[: index + 1].count(place)
            cuts.append(_round_between(high - width, high))
        else:
            cuts.append(_round_between(ordered[place - 1], ordered[place]))
    return Cuts(tuple(cuts), difference, tuple(level for level, out in enumerate(outside, 2) if out))


def _round_between(low: float, high: float) -> float:
    """Near the middle, with no more digits than the gap needs."""
    return round((low + high) / 2, -floor(log10((high - low) / 2)))
