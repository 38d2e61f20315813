"""Weights and consistency from pairwise judgements (Lee 2022, equations 2 to 7), for many matrices at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .judgements import SIZES

Floats = NDArray[np.float64]
Judges = Sequence[Sequence[float]]

#: Saaty's random index, by the number of criteria.
RANDOM_INDEX = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24, 7: 1.32, 8: 1.41, 9: 1.45, 10: 1.49}
_SQUARINGS = 16


@dataclass(frozen=True)
class Priorities:
    weights: list[float]
    lambda_max: float
    cr: float


def _matrices(judges: Floats) -> Floats:
    size = SIZES[judges.shape[1]]
    rows, columns = np.triu_indices(size, 1)
    matrices = np.ones((len(judges), size, size))
    matrices[:, rows, columns], matrices[:, columns, rows] = judges, 1 / judges
    return matrices


def _weights(matrices: Floats, method: str) -> Floats:
    if method == "column-mean":
        raw = (matrices / matrices.sum(axis=1, keepdims=True)).mean(axis=2)
    elif method == "geometric":
        raw = np.exp(np.log(matrices).mean(axis=2))
    else:  # A positive matrix's powers tend to its principal eigenvector, in real numbers throughout.
        for _ in range(_SQUARINGS):
            matrices = matrices @ matrices
            matrices /= matrices.sum(axis=(1, 2), keepdims=True)
        raw = matrices.sum(axis=2)
    return np.asarray(raw / raw.sum(axis=1, keepdims=True))


def priorities(judges: Judges, method: str) -> list[Priorities]:
    """lambda_max is the mean of (Aw)i / wi, and CR = (lambda_max - n) / (n - 1) / RI. Two criteria cannot conflict."""
    if not judges:
        return []
    matrices = _matrices(np.array(judges, dtype=float))
    weights, size = _weights(matrices, method), matrices.shape[1]
    lambdas = (np.einsum("kij,kj->ki", matrices, weights) / weights).mean(axis=1)
    crs = np.maximum(lambdas - size, 0) / (size - 1) / RANDOM_INDEX.get(size, np.inf)
    return [Priorities(*each) for each in zip(weights.tolist(), lambdas.tolist(), crs.tolist(), strict=True)]


def panel_weights(judges: Judges, shares: Floats, method: str, aggregation: str) -> Floats:
    """The weights of each panel. A line of `shares` gives each judge's share of one panel."""
    judged = np.array(judges, dtype=float)
    if aggregation == "mean-of-weights":
        return shares @ _weights(_matrices(judged), method)
    return _weights(_matrices(np.exp(shares @ np.log(judged))), method)


def group_weights(judges: Judges, method: str, aggregation: str) -> list[float]:
    return list(panel_weights(judges, np.full((1, len(judges)), 1 / len(judges)), method, aggregation)[0].tolist())


def consensus(weights: Judges) -> float | None:
    """Goepel's S*, from 0 to 1: Hb = H(mean w) - mean H(w), and S* = (exp(-Hb) - c) / (1 - c). One judge has none."""
    if len(weights) < 2:
        return None
    each = np.array(weights)
    size = each.shape[1]
    least = np.exp(_entropy(np.array([9.0] + [1.0] * (size - 1)) / (size + 8))) / size
    between = _entropy(each.mean(axis=0)) - _entropy(each).mean()
    return float(np.clip((np.exp(-between) - least) / (1 - least), 0, 1))


def _entropy(shares: Floats) -> Floats:
    return np.asarray(-(shares * np.log(shares)).sum(axis=-1))
