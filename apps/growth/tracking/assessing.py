"""From a plan's results to a fit, an estimate and a verdict. Nothing here is stored, or reads the database."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple
from uuid import UUID

from ..curves import planned_at
from ..methods import crow_continuous, crow_discrete
from ..methods.tracking import Estimate, NoFit, Reason, Verdict, exact_mtbf, exact_reliability, verdict
from ..models import Plan
from .modes import key_of

#: Two failures give a curve, but none to judge a programme by.
LEAST_FAILURES = 3

Fit = crow_discrete.DiscreteFit | crow_continuous.ContinuousFit


class Line(NamedTuple):
    """What an assessment needs of a result, which is far quicker to read than the model."""

    configuration: str
    trials: int | None
    time: float | None
    failures: int | None
    counted: bool
    failure_mode: str
    mode: UUID | None
    mode_class: str


@dataclass(frozen=True)
class Configuration:
    name: str
    first: int
    last: int
    failures: int

    @property
    def trials(self) -> int:
        return self.last - self.first + 1


@dataclass(frozen=True)
class Failure:
    """A line that has failures, and the trial or hour at which it ends."""

    at: float
    count: int
    line: Line


@dataclass(frozen=True)
class Evidence:
    #: In trials or hours.
    tested: float
    failed: list[Failure]
    configurations: list[Configuration]
    time_terminated: bool
    #: Lines that lack their outcome or their time, and lines marked as not counted.
    incomplete: int
    excluded: int

    @property
    def failures(self) -> int:
        return sum(each.count for each in self.failed)


@dataclass(frozen=True)
class Assessment:
    evidence: Evidence
    planned: float
    verdict: Verdict
    #: None without results. Without a fit, it is of all results pooled, and `reason` says why.
    estimate: Estimate | None = None
    fit: Fit | None = None
    reason: Reason | None = None


def lines_of(plan: Plan) -> list[Line]:
    return list(map(Line._make, plan.results.values_list(*Line._fields)))


def _of_trials(lines: Sequence[Line]) -> Evidence:
    known = [each for each in lines if each.failures is not None]
    used = [each for each in known if each.counted]
    tested, failed, configurations = 0, [], []
    for _name, run in groupby(enumerate(used), lambda pair: key_of(pair[1].configuration) or pair[0]):
        first, failures = tested + 1, 0
        for _at, line in run:
            tested += line.trials or 1
            if line.failures:
                failures += line.failures
                failed.append(Failure(tested, line.failures, line))
        configurations.append(Configuration(line.configuration, first, tested, failures))
    return Evidence(tested, failed, configurations, False, len(lines) - len(known), len(known) - len(used))


def _of_times(lines: Iterable[Line]) -> Evidence:
    """A failure that is not counted still shows how long the test has run."""
    tested, stopped, failed, incomplete, excluded = 0.0, 0.0, [], 0, 0
    for line in lines:
        if line.time is None:
            incomplete += 1
            continue
        tested = max(tested, line.time)
        excluded += not line.counted
        if line.failures and line.counted:
            failed.append(Failure(line.time, 1, line))
        else:
            stopped = max(stopped, line.time)
    return Evidence(tested, failed, [], stopped == tested, incomplete, excluded)


def assess(plan: Plan, lines: Sequence[Line]) -> Assessment:
    """`lines` are in the model's order. Past the end of the plan, the target never exceeds the goal."""
    seen = _of_trials(lines) if plan.discrete else _of_times(lines)
    planned = min(planned_at(plan, seen.tested), plan.goal)
    if not seen.tested:
        return Assessment(seen, planned, "no_data")
    fit: Fit
    try:
        if plan.discrete:
            trials, failures = zip(*((each.trials, each.failures) for each in seen.configurations), strict=True)
            fit = crow_discrete.fit(trials, failures, LEAST_FAILURES)
        else:
            end = seen.tested if seen.time_terminated else None
            fit = crow_continuous.fit([each.at for each in seen.failed], end, LEAST_FAILURES)
    except NoFit as refusal:
        if plan.discrete:
            pooled = exact_reliability(int(seen.tested), seen.failures, plan.confidence)
        else:
            pooled = exact_mtbf(seen.tested, seen.failures, plan.confidence, time_terminated=seen.time_terminated)
        return Assessment(seen, planned, verdict(pooled, planned, refusal.reason), pooled, reason=refusal.reason)
    estimate = fit.estimate(plan.confidence)
    return Assessment(seen, planned, verdict(estimate, planned), estimate, fit)


def projected(plan: Plan, found: Assessment) -> float | None:
    """The fitted curve at the end of the plan, while that is still ahead."""
    return found.fit.at(plan.length) if found.fit and found.evidence.tested < plan.length else None
