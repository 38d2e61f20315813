"""The demonstration test that follows from a plan's values. It is derived when read."""

from dataclasses import dataclass

from ..methods.demonstration import Hours, Kind, Test, Trials, meeting_both
from ..models import Plan

#: How many numbers of allowed failures are compared, besides the chosen and the recommended one.
_COMPARED = 6


@dataclass(frozen=True)
class Option:
    test: Test
    consumer_risk: float
    producer_risk: float
    #: The true value that fails no more often than the producer's risk allows.
    value_needed: float

    @property
    def length(self) -> float:
        return self.test.length

    @property
    def allowed_failures(self) -> int:
        return self.test.allowed_failures


@dataclass(frozen=True)
class Design:
    required: float
    #: The true value at which the producer's risk is taken.
    good: float
    good_is_goal: bool
    chosen: Option
    #: The shortest test that keeps both risks, if there is one.
    recommended: Option | None
    options: list[Option]


def weigh(test: Test, required: float, good: float, producer_risk: float) -> Option:
    return Option(test, test.passing(required), 1 - test.passing(good), test.passed_by(1 - producer_risk))


def design_for(plan: Plan) -> Design:
    """No test tells a value from itself, so where the goal is what must be shown, a good system is at the potential."""
    kind: Kind = Trials if plan.discrete else Hours
    required = plan.goal if plan.requirement is None else plan.requirement
    good = plan.goal if required < plan.goal else plan.curve().growth_potential
    best = meeting_both(kind, required, good, plan.confidence, plan.producer_risk)
    counts = {*range(_COMPARED), plan.allowed_failures, best.allowed_failures if best else 0}
    options = {
        each: weigh(kind.showing(required, plan.confidence, each), required, good, plan.producer_risk)
        for each in sorted(counts)
    }
    recommended = options[best.allowed_failures] if best else None
    chosen = options[plan.allowed_failures]
    return Design(required, good, required < plan.goal, chosen, recommended, list(options.values()))
