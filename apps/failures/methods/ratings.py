"""What follows from a row's ratings: RPN, AP, the ratings after action, and a worksheet's totals."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from .priority import LEVELS, PriorityTable, requires_action

RATINGS = ("severity", "occurrence", "detection")


class Rating(NamedTuple):
    """S, O and D. An empty one is None, never zero."""

    severity: int | None = None
    occurrence: int | None = None
    detection: int | None = None


@dataclass(frozen=True)
class Assessment:
    rpn: int | None
    ap: str | None
    action_required: bool | None


@dataclass(frozen=True)
class Summary:
    """Sums and counts cover the rows that have all three initial ratings, so before and after are comparable."""

    rows: int
    rated_rows: int
    rpn_sum: int
    rpn_sum_after: int
    rpn_index: float | None
    rpn_sum_achieved: int
    rpn_index_achieved: float | None
    ap: dict[str, int] | None
    ap_after: dict[str, int] | None
    action_required: int | None


def assess(rating: Rating, table: PriorityTable | None) -> Assessment:
    """Seo et al. 2022, eq. 1 and step 13."""
    severity, occurrence, detection = rating
    if severity is None or occurrence is None or detection is None:
        return Assessment(None, None, requires_action(table, severity, None))
    priority = table.priority(severity, occurrence, detection) if table else None
    return Assessment(severity * occurrence * detection, priority, requires_action(table, severity, priority))


def rerate(initial: Rating, reratings: Iterable[Rating]) -> Rating:
    """The latest value given for each of S, O and D. One that is not given again keeps its initial value."""
    severity, occurrence, detection = initial
    for new in reratings:
        severity = new.severity or severity
        occurrence = new.occurrence or occurrence
        detection = new.detection or detection
    return Rating(severity, occurrence, detection)


def rpn_index(before: int, after: int) -> float | None:
    """Seo et al. 2022: (1 - sum after / sum before) x 100. None where nothing is rated."""
    return (1 - after / before) * 100 if before else None


def summarise(rows: Iterable[tuple[Rating, Rating, Rating]], table: PriorityTable | None) -> Summary:
    """Totals of rows given as (initial, planned, achieved) ratings."""
    counted = Counter(rows)
    rated = required = before = after = achieved = 0
    ap: Counter[str | None] = Counter()
    ap_after: Counter[str | None] = Counter()
    for ratings, count in counted.items():
        initial, planned, done = (assess(rating, table) for rating in ratings)
        required += count * bool(initial.action_required)
        if initial.rpn and planned.rpn and done.rpn:
            rated += count
            before += count * initial.rpn
            after += count * planned.rpn
            achieved += count * done.rpn
            ap[initial.ap] += count
            ap_after[planned.ap] += count
    return Summary(
        rows=counted.total(),
        rated_rows=rated,
        rpn_sum=before,
        rpn_sum_after=after,
        rpn_index=rpn_index(before, after),
        rpn_sum_achieved=achieved,
        rpn_index_achieved=rpn_index(before, achieved),
        ap={level: ap[level] for level in LEVELS} if table else None,
        ap_after={level: ap_after[level] for level in LEVELS} if table else None,
        action_required=required if table else None,
    )
