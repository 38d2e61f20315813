"""A plan read off at points along the way, and how near its goal is to its limit."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import floor, log, log10

from .pm2 import Curve, Discrete

#: Above this `nearness`, a goal is called close to the growth potential. The threshold is ours.
CLOSE = 0.8
_EVERY_TRIAL_UP_TO, _MOST_MILESTONES = 30, 15


@dataclass(frozen=True)
class Target:
    at: float
    #: The idealised reliability or MTBF.
    value: float
    #: Expected so far.
    failures: float
    b_modes: float
    #: A chance in the trial, or a rate an hour.
    new_b_mode: float
    surfaced: float


def targets(curve: Curve, places: Iterable[float]) -> list[Target]:
    found, since, failures = [], 0.0, 0.0
    for t in sorted(set(places)):
        since, failures = t, failures + curve.failures(since, t)
        found.append(Target(t, curve.at(t), failures, curve.b_modes(t), curve.new_b_mode(t), curve.surfaced(t)))
    return found


def milestones(curve: Curve) -> list[float]:
    """Every trial of a short plan; otherwise its start, its end and round numbers between."""
    if isinstance(curve, Discrete) and curve.length <= _EVERY_TRIAL_UP_TO:
        return list(range(1, int(curve.length) + 1))
    unit = 10 ** floor(log10(curve.length / _MOST_MILESTONES))
    gap = next(each * unit for each in (1, 2, 5, 10) if each * unit * _MOST_MILESTONES >= curve.length)
    between = (round(gap * at, 9) for at in range(1, _MOST_MILESTONES))
    return [curve.start, *(t for t in between if t < curve.length), curve.length]


def nearness(curve: Curve) -> float:
    """The failure intensity at the growth potential over that at the goal: MG / MGP, or ln RGP / ln RG.

    RG / RGP would call every goal of a reliable one-shot system close, since both are nearly 1.
    """
    return abs(log(curve.growth_potential) / log(curve.goal)) if isinstance(curve, Discrete) else curve.goal_ratio
