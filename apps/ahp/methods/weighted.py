"""Weighted RPN (Lee 2022, equations 8 to 11), its ranks, and the weight at which the first row changes."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from math import floor

Triple = tuple[int, int, int]
#: Scores this close are equal, and differ by floating point alone. static/js/ahp/grid.js has the same.
TIE = 1e-9


def score(weights: Sequence[float], rating: Sequence[int]) -> float:
    """A sum, not a product."""
    return weights[0] * rating[0] + weights[1] * rating[1] + weights[2] * rating[2]


def two_decimals(weights: Sequence[float]) -> list[float]:
    """As the paper's Table 8 rounds them. They may then add up to 0.99 or 1.01."""
    return [floor(each * 100 + 0.5 + TIE) / 100 for each in weights]


def ranks(scores: Sequence[float]) -> list[int]:
    """1 for the highest. Ties share a rank, and the next is skipped: 1, 2, 2, 4."""
    rising = sorted(scores)
    return [len(rising) - bisect_right(rising, each + TIE) + 1 for each in scores]


@dataclass(frozen=True)
class Turn:
    """Past `weight` for one criterion, `rating` outranks the first."""

    criterion: int
    rising: bool
    weight: float
    rating: Triple


def turns(weights: Sequence[float], ratings: Sequence[Triple]) -> list[Turn]:
    """Moves one weight at a time, the other two keeping their proportion. Every score is then a line in that weight."""
    weights = [each / sum(weights) for each in weights]
    scores = [score(weights, each) for each in ratings]
    first = max(range(len(ratings)), key=scores.__getitem__)
    found = []
    for criterion, weight in enumerate(weights):
        if weight > 1 - TIE:
            continue
        slopes = [(each[criterion] - total) / (1 - weight) for each, total in zip(ratings, scores, strict=True)]
        for sign in (-1, 1):
            crossings = [
                (round((scores[first] - total) / gain, 9), -gain, rating)
                for rating, total, slope in zip(ratings, scores, slopes, strict=True)
                if (gain := sign * (slope - slopes[first])) > TIE
            ]
            if crossings:
                distance, _gain, rating = min(crossings)
                if 1e-6 < (crossed := weight + sign * distance) < 1 - 1e-6:
                    found.append(Turn(criterion, sign > 0, crossed, rating))
    return found
