"""A candidate's class, with the reason (Baek and Ha 2021, table 2), and the demand that it rests on."""

from dataclasses import dataclass
from math import floor

from django.utils.translation import gettext as _

from .models import Candidate, Plan, SpareClass

DAYS_A_YEAR = 365
#: 0.7 years of 1,000 hours are 700 hours, whatever binary fractions make of them.
_SLACK = 1 + 1e-12


@dataclass(frozen=True, slots=True)
class Classing:
    #: None for an item that needs no spare, or whose `expected_demand` is unknown.
    spare_class: SpareClass | None
    #: Failures of the whole fleet in the support period. None without a failure rate; so too the pipeline.
    expected_demand: float | None
    #: The mean number in repair or on order: the whole period's demand for an item that is not resupplied.
    pipeline: float | None
    #: The fleet's scheduled replacements in the period. 0 for an item that is not planned.
    planned_quantity: int
    #: Of a planned item: replacements of one piece, its interval, and the period in the same unit.
    replacements: int = 0
    interval: float = 0
    period: float = 0
    pieces: int = 0

    @property
    def reason(self) -> str:
        """Worded only when it is asked for, since most readers of a long list want the figures alone."""
        if self.replacements:
            if self.spare_class == SpareClass.CYCLE:
                text = _("Every %(interval)s h of %(period)s h: %(times)s × %(pieces)s pieces.")
            else:
                text = _("Every %(interval)s of %(period)s months: %(times)s × %(pieces)s pieces.")
            figures = {"interval": self.interval, "period": self.period, "times": self.replacements}
            return text % {name: f"{each:,.10g}" for name, each in (figures | {"pieces": self.pieces}).items()}
        if self.expected_demand is None:
            return _("It has no failure rate.")
        if self.spare_class == SpareClass.DEMAND:
            text = _("%(demand)s failures expected: at least 1.")
        elif self.spare_class == SpareClass.INSURANCE:
            text = _("%(demand)s failures expected, but mission-essential.")
        else:
            text = _("%(demand)s failures expected, and not mission-essential.")
        demand = self.expected_demand
        # Never "1 failure" for one that falls just short.
        return text % {
            "demand": f"{demand:,.1f}" if self.spare_class == SpareClass.DEMAND else f"{min(demand, 0.99):.2g}"
        }


def classify(plan: Plan, candidate: Candidate) -> Classing:
    """An interval that falls due within the period makes an item planned; of two, the one that falls due first."""
    pieces, hours = plan.systems * candidate.per_system, plan.annual_hours * plan.support_years
    demand = pipeline = None
    if candidate.failure_rate is not None:
        pipeline = demand = candidate.failure_rate * pieces * hours / 1e6
        if candidate.resupply_days is not None:
            pipeline = demand * min(candidate.resupply_days / DAYS_A_YEAR / plan.support_years, 1)
    if candidate.interval_hours or candidate.interval_months:
        schedules = (
            (SpareClass.CYCLE, candidate.interval_hours, hours),
            (SpareClass.TIME_CHANGE, candidate.interval_months, plan.support_years * 12),
        )
        due, planned, interval, period = max(
            (period / interval, planned, interval, period) for planned, interval, period in schedules if interval
        )
        if times := floor(due * _SLACK):
            return Classing(planned, demand, pipeline, times * pieces, times, interval, period, pieces)
    if demand is None:
        return Classing(None, None, None, 0)
    if demand * _SLACK >= 1:
        return Classing(SpareClass.DEMAND, demand, pipeline, 0)
    return Classing(SpareClass.INSURANCE if candidate.essential else None, demand, pipeline, 0)
