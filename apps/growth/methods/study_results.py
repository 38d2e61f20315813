"""What a sensitivity study finds. It is stored as JSON, so a field is never renamed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

#: "" for a feasible plan, or else why `pm2` refuses it.
Obstacle = Literal["", "range", "unbounded", "no_growth", "above_potential"]


@dataclass(frozen=True)
class PlannedCurve:
    """One set of inputs, planned to meet its goal. With an obstacle it has no shape and no curve."""

    obstacle: Obstacle
    growth_potential: float | None
    #: n of a discrete plan, or beta of a continuous one.
    shape: float | None
    #: The trial or hour by which half of the growth must be made.
    halfway: float | None
    at: Sequence[float]
    values: Sequence[float]


@dataclass(frozen=True)
class Sweep:
    """A curve for each of `values`."""

    parameter: str
    values: Sequence[float]
    curves: Sequence[PlannedCurve]


@dataclass(frozen=True)
class TornadoBar:
    """The measure at a parameter's lowest and highest value; null where it has none there."""

    parameter: str
    low: float
    high: float
    at_low: float | None
    at_high: float | None
    #: The distance between the furthest apart of those two and the plan's own.
    swing: float


@dataclass(frozen=True)
class Tornado:
    """The widest bar comes first, and one that lacks an end counts as the widest."""

    base: float
    #: The trial or hour at which the measure "early" is read.
    early_at: float
    bars: Sequence[TornadoBar]


@dataclass(frozen=True)
class FeasibilityMap:
    """A row for each `y`, with a value for each `x`."""

    x: Sequence[float]
    y: Sequence[float]
    growth_potential: Sequence[Sequence[float | None]]
    obstacles: Sequence[Sequence[Obstacle]]


@dataclass(frozen=True)
class LengthForChance:
    """The test that meets the goal with this chance; null where no length does."""

    chance: float
    length: float | None


@dataclass(frozen=True)
class Simulation:
    """`low`, `median`, `high` and `chances` have a value for each of `at`."""

    at: Sequence[float]
    low: Sequence[float]
    median: Sequence[float]
    high: Sequence[float]
    #: Of having met the goal by then.
    chances: Sequence[float]
    chance: float
    standard_error: float
    #: That the growth potential is above the goal, so that a long enough test would meet it.
    reachable: float
    lengths: Sequence[LengthForChance]


@dataclass(frozen=True)
class StudyResults:
    """The plan's own curve, and the four analyses."""

    curve: PlannedCurve
    sweeps: Sequence[Sweep]
    tornado: Tornado
    map: FeasibilityMap
    simulation: Simulation
