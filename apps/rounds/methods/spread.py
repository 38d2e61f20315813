"""How far the votes on one question agree. The rules are our own."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from apps.failures.methods.priority import DRAFT_2017, PriorityTable


@dataclass(frozen=True)
class Spread:
    #: How many voted 1, 2, and so on.
    counts: list[int]
    median: float
    lowest: int
    highest: int
    #: The median, a half rounded up to the more cautious rating.
    proposed: int
    needs_discussion: bool


def spread(
    votes: Sequence[int], scale: int, *, is_severity: bool = False, table: PriorityTable | None = DRAFT_2017
) -> Spread | None:
    """Votes need discussion where they lie 30 % of the scale apart, or differ on whether severity requires action."""
    if not votes:
        return None
    lowest, highest, median = min(votes), max(votes), statistics.median(votes)
    wide = 10 * (highest - lowest) >= 3 * scale
    decisive = bool(
        is_severity and table and table.scale == scale and table.is_severe(lowest) != table.is_severe(highest)
    )
    counts = [votes.count(rank) for rank in range(1, scale + 1)]
    return Spread(counts, median, lowest, highest, math.ceil(median), wide or decisive)
