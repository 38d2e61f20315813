"""The PM2 curves of many plans at once.

With k = MS d and p = s / (scale + s), where s is the test done so far, both models are one function of k p:
R = RI^(1 - k p) with scale n, and M = MI / (1 - k p) with scale 1 / beta. MIL-HDBK-189C, sections 5.5 and 5.6.
"""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import pm2
from .study_results import Obstacle

Floats = NDArray[np.float64]
OBSTACLES: tuple[Obstacle, ...] = get_args(Obstacle)
#: As in `pm2`: nearer than this, relatively, two values are one.
APART = 1e-12


def level(discrete: bool, initial: Floats, removed: Floats) -> Floats:
    """The reliability or MTBF once the share `removed` of the initial failure intensity is gone."""
    return np.exp(np.log(initial) * (1 - removed)) if discrete else initial / (1 - removed)


def to_remove(discrete: bool, initial: Floats, target: Floats | float) -> Floats:
    """The inverse of `level`."""
    return 1 - (np.log(target) / np.log(initial) if discrete else initial / target)


def progress(discrete: bool, scale: Floats | float, at: ArrayLike) -> Floats:
    done = np.maximum(np.asarray(at, dtype=float) - discrete, 0)
    return done / (scale + done)


def time_of(discrete: bool, scale: Floats | float, share: Floats) -> Floats:
    """The inverse of `progress`, for a share below 1."""
    return discrete + scale * share / (1 - share)


@dataclass(frozen=True)
class Swept:
    """An entry for each plan. NaN stands for what a plan with an obstacle does not have."""

    discrete: bool
    initial: Floats
    removable: Floats
    #: Indexes into OBSTACLES.
    obstacles: NDArray[np.int_]
    growth_potential: Floats
    scale: Floats

    @property
    def shape(self) -> Floats:
        return self.scale if self.discrete else 1 / self.scale

    def at(self, times: ArrayLike) -> Floats:
        """A row for each plan, with a value for each of `times`."""
        removed = self.removable[:, None] * progress(self.discrete, self.scale[:, None], times)
        return level(self.discrete, self.initial[:, None], removed)


def sweep(
    discrete: bool,
    initial: ArrayLike,
    goal: ArrayLike,
    length: ArrayLike,
    management_strategy: ArrayLike,
    fix_effectiveness: ArrayLike,
) -> Swept:
    """Plans each set of inputs as `pm2` does. They are broadcast together, then flattened."""
    given = (initial, goal, length, management_strategy, fix_effectiveness)
    start, end, span, strategy, fix = (
        each.ravel() for each in np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in given))
    )
    sound = (strategy > 0) & (strategy <= 1) & (fix > 0) & (fix <= 1)
    if discrete:
        sound &= (span >= 2) & (span <= pm2.MOST_TRIALS) & (span == np.floor(span))
        for each in (start, end):
            sound &= (each >= pm2.LEAST_RELIABILITY) & (each < 1)
    else:
        for each in (start, end, span):
            sound &= (each >= pm2.LEAST_HOURS) & (each <= pm2.MOST_HOURS)
    start, removable = np.where(sound, start, np.nan), np.where(sound, strategy, np.nan) * fix
    unbounded = (removable >= 1) & (not discrete)
    potential = level(discrete, start, np.where(unbounded, np.nan, removable))
    faults = [~sound, unbounded, end <= start * (1 + APART), end >= potential * (1 - APART)]
    obstacles = np.select(faults, range(1, len(OBSTACLES)), 0)
    end = np.where(obstacles == 0, end, np.nan)
    if discrete:
        scale = (span - 1) * np.log(potential / end) / np.log(end / start)
    else:
        scale = span * start * (1 - end / potential) / (end - start)
    return Swept(discrete, start, removable, obstacles, potential, scale)


def known(values: Floats) -> list[float | None]:
    """As JSON can hold them."""
    return [None if each != each else each for each in values.tolist()]
