"""How far the votes on one question agree. The rules are our own."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

#: On a 1-10 scale, a severity from here on requires action whatever the AP.
_ALWAYS_ACTED_ON = 9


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


def spread(votes: Sequence[int], scale: int, *, is_severity: bool = False) -> Spread | None:
    """Votes need discussion where they lie 30 % of the scale apart, or differ on whether severity requires action."""
    if not votes:
        return None
    lowest, highest, median = min(votes), max(votes), statistics.median(votes)
    wide = 10 * (highest - lowest) >= 3 * scale
    decisive = is_severity and scale == 10 and lowest < _ALWAYS_ACTED_ON <= highest
    counts = [votes.count(rank) for rank in range(1, scale + 1)]
    return Spread(counts, median, lowest, highest, math.ceil(median), wide or decisive)
