"""A depot and its bases: METRIC (Sherbrooke 1968).

A base's pipeline is m (r T + (1 - r) O) plus its share of the depot's expected backorders. Only backorders at
bases ground a system. Every depot stock is tried for every total, since the best one can fall as the total grows.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .backorders import (
    NEGLIGIBLE,
    Floats,
    Ints,
    Item,
    Model,
    Refused,
    ample_stock,
    build_model,
    checked_pipelines,
    column,
    expected_backorders,
)
from .limits import MOST_BASES, MOST_ITEM_WORK, MOST_PIPELINE, MOST_SYSTEMS, MOST_WORK, MOST_YEARS


@dataclass(frozen=True)
class Base:
    """Its share of the demand is its share of the systems. Times are in years."""

    systems: int
    #: The share of failures that the base repairs itself (r), and how long that takes (T).
    repair_share: float = 0.0
    repair_time: float = 0.0
    #: From ordering a unit that the depot has to receiving it (O).
    shipping_time: float = 0.0


@dataclass(frozen=True)
class Placement:
    """Where one item's units go, and the backorders that leaves at the bases."""

    depot: int
    bases: tuple[int, ...]
    backorders: float


class _Network:
    def __init__(self, bases: Sequence[Base]) -> None:
        if not 1 <= len(bases) <= MOST_BASES:
            raise Refused("bases", "range")
        systems = column("systems", [base.systems for base in bases], 1, MOST_SYSTEMS)
        self.share = systems / systems.sum()
        self.repaired = column("repair_share", [base.repair_share for base in bases], 0, 1)
        self.repair_time = column("repair_time", [base.repair_time for base in bases], 0, MOST_YEARS)
        self.shipping_time = column("shipping_time", [base.shipping_time for base in bases], 0, MOST_YEARS)


class _Echelons:
    """One item's pipelines in a network."""

    def __init__(self, item: Item, network: _Network) -> None:
        repaired = network.repaired * item.repairable
        sent = network.share * (1 - repaired)
        self.depot = item.pipeline * float(sent.sum())
        self.owed = sent / (sent.sum() or 1)
        self.own = item.annual_demand * (network.share * repaired * network.repair_time + sent * network.shipping_time)
        self.depot_levels = int(ample_stock(self.depot)) + 1
        self.base_levels = int(ample_stock((self.own + self.owed * self.depot).max()))
        self.work = self.depot_levels * len(sent) * self.base_levels

    def gains(self) -> tuple[Floats, Floats]:
        """Base pipelines by depot stock and base, and what each further unit at that base takes off them."""
        from scipy.special import pdtrc

        pipelines = self.own + self.owed * expected_backorders(self.depot, np.arange(self.depot_levels))[:, None]
        # Bases are often alike, and each distinct pipeline is worked out once.
        distinct, at = np.unique(pipelines, return_inverse=True)
        return pipelines, pdtrc(np.arange(self.base_levels), distinct[:, None])[at.reshape(pipelines.shape)]


def _by_base_units(pipelines: Floats, gains: Floats) -> Floats:
    """The least base backorders, by depot stock and by the number of units at all the bases."""
    bought = np.cumsum(-np.sort(-gains.reshape(len(gains), -1)), axis=1)
    return np.maximum(pipelines.sum(axis=1)[:, None] - np.pad(bought, ((0, 0), (1, 0))), 0.0)


def _least_backorders(echelons: _Echelons) -> Floats:
    table = _by_base_units(*echelons.gains())
    depots, units = table.shape
    # Read with rows one shorter, row d moves d places to the right, so that a column is one total.
    padded = np.full((depots, units + depots), np.inf)
    padded[:, :units] = table
    return np.minimum.accumulate(padded.ravel()[:-depots].reshape(depots, -1).min(axis=0))


def _echelons(items: Sequence[Item], bases: Sequence[Base], most_work: int = MOST_WORK) -> list[_Echelons]:
    network = _Network(bases)
    checked_pipelines(items, sum(base.systems for base in bases))
    column("annual_demand", [item.annual_demand for item in items], 0, MOST_PIPELINE * 365)
    found = [_Echelons(item, network) for item in items]
    for position, each in enumerate(found):
        if max(each.work, each.depot_levels**2) > MOST_ITEM_WORK:
            raise Refused("pipeline", "too_large", position)
    if sum(each.work for each in found) > most_work:
        raise Refused("items", "too_large")
    return found


def depot_and_bases(
    items: Sequence[Item],
    bases: Sequence[Base],
    negligible: float = NEGLIGIBLE,
    checkpoint: Callable[[float], None] | None = None,
    most_work: int = MOST_WORK,
) -> Model:
    """A model whose stock is each item's total over all sites, placed at best; `place` says where.

    An item's `pipeline` is its `annual_demand` times the depot's turnaround. `checkpoint` is told the share done.
    """
    tables = []
    for position, echelons in enumerate(_echelons(items, bases, most_work)):
        if checkpoint and (position % 50 == 0 or echelons.work > MOST_ITEM_WORK / 50):
            checkpoint(position / len(items))
        tables.append(_least_backorders(echelons))
    useful = np.array([np.flatnonzero(np.append(True, -np.diff(each) > negligible))[-1] for each in tables], np.int64)
    flat = np.concatenate([np.empty(0), *(each[: last + 1] for each, last in zip(tables, useful, strict=True))])

    def backorders_of(stock: Ints) -> Floats:
        return np.array([each[min(units, len(each) - 1)] for each, units in zip(tables, stock.tolist(), strict=True)])

    return build_model(items, sum(base.systems for base in bases), useful, flat, backorders_of)


def place(item: Item, bases: Sequence[Base], units: int) -> Placement:
    """The best places for `units` of an item. Of equally good ones, that with the most at the depot."""
    pipelines, gains = _echelons([item], bases)[0].gains()
    table = _by_base_units(pipelines, gains)
    depots = np.arange(min(units + 1, len(table)))[::-1]
    at_bases = np.minimum(units - depots, table.shape[1] - 1)
    best = int(table[depots, at_bases].argmin())
    depot, count = int(depots[best]), int(at_bases[best])
    bought = np.argsort(-gains[depot].ravel(), kind="stable")[:count] // gains.shape[2]
    stock = np.bincount(bought, minlength=len(bases))
    return Placement(units - count, tuple(stock.tolist()), float(table[depot, count]))
