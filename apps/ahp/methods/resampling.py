"""How far the ranks depend on who was asked: a bootstrap of the experts. No paper gives it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .priorities import Floats, Judges, panel_weights
from .weighted import TIE, Triple

_DRAWS_AT_ONCE = 250
_QUANTILES = (0.025, 0.5, 0.975)


@dataclass(frozen=True)
class Spread:
    """Of the ranks of the rows that have one rating. 95 % of the draws lie from `best` to `worst`."""

    best: int
    median: int
    worst: int
    top_chance: float


def draw_weights(judges: Judges, method: str, aggregation: str, *, rounded: bool, draws: int, seed: int) -> Floats:
    """Each draw is a panel of the same size, picked with replacement."""
    size = len(judges)
    # Unlike Generator's, the stream of RandomState is the same in every release of numpy.
    picked = np.random.RandomState(seed).multinomial(size, [1 / size] * size, draws)
    weights = panel_weights(judges, picked / size, method, aggregation)
    return np.floor(weights * 100 + 0.5 + TIE) / 100 if rounded else weights


def spreads(
    weights: Floats, counts: Mapping[Triple, int], top: int, progress: Callable[[float], None] = lambda share: None
) -> dict[Triple, Spread]:
    """Rows with one rating always share a rank, so at most 1,000 ratings are ranked, however many rows have them."""
    ratings, rows = np.array(list(counts), dtype=float), np.array(list(counts.values()), dtype=np.int32)
    ranks = np.empty((len(weights), len(ratings)), dtype=np.int32)
    for start in range(0, len(weights), _DRAWS_AT_ONCE):
        progress(start / len(weights))
        part = slice(start, start + _DRAWS_AT_ONCE)
        # Not a matrix product, whose BLAS threads spin against the web server on a small machine.
        ranks[part] = _ranks(np.einsum("dk,rk->dr", weights[part], ratings), rows)
    chances = (ranks <= top).mean(axis=0).tolist()
    best, median, worst = np.quantile(ranks, _QUANTILES, axis=0, method="inverted_cdf").tolist()
    return {rating: Spread(*each) for rating, *each in zip(counts, best, median, worst, chances, strict=True)}


def _ranks(scores: Floats, rows: NDArray[np.int32]) -> NDArray[np.int32]:
    order = np.argsort(-scores, axis=1)
    falling, counted = np.take_along_axis(scores, order, axis=1), rows[order]
    places = counted.cumsum(axis=1, dtype=np.int32) - counted + 1
    places[:, 1:][falling[:, :-1] - falling[:, 1:] <= TIE] = 0
    ranks = np.empty_like(places)
    np.put_along_axis(ranks, order, np.maximum.accumulate(places, axis=1), axis=1)
    return ranks
