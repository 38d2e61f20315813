"""The step curve: what the system is planned to stand at in each test phase, since fixes go in between phases."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from .pm2 import Curve


@dataclass(frozen=True)
class Phase:
    name: str
    #: The trial or hour, counted from the start of the whole test, at which it ends.
    end: float
    #: Modes seen in this many of its last trials or hours are too late for the fixes that follow it.
    lag: float = 0


@dataclass(frozen=True)
class Step:
    """It covers the trials or hours after `since`, up to `until`."""

    name: str
    since: float
    until: float
    lag: float
    level: float
    #: The level once the fixes that follow this phase are in.
    after: float
    failures: float


def steps(curve: Curve, phases: Sequence[Phase]) -> list[Step]:
    """The first phase runs at the initial value. After one that ends at t with a lag L, the level is R(t - L).

    A fix that is in stays in, so a long lag never lowers the level. Testing past the last phase is a nameless one.
    """
    if phases and phases[-1].end < curve.length:
        phases = [*phases, Phase("", curve.length)]
    found, since, level = [], 0.0, curve.initial
    for phase in phases:
        after = max(level, curve.at(phase.end - phase.lag))
        failures = curve.failures_at(level, phase.end - since)
        found.append(Step(phase.name, since, phase.end, phase.lag, level, after, failures))
        since, level = phase.end, after
    return found


def level_at(found: Sequence[Step], t: float) -> float:
    """The level of the phase that `t` is in, or past the end, that after the last fixes."""
    at = bisect_left(found, t, key=lambda step: step.until)
    return found[at].level if at < len(found) else found[-1].after
