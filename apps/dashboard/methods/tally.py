"""A worksheet as the number of rows at each rating, from which all its totals follow.

A tally has three runs of `SIZE` counts: initial ratings, and the planned and achieved ones of fully rated rows.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress, product
from operator import mul

from apps.failures.methods.priority import LEVELS, PriorityTable
from apps.failures.methods.ratings import Assessment, Rating, assess, rpn_index

from ..shapes import Levels, Totals

#: Every rating, in the order of `place`.
RATINGS = [Rating(*(each or None for each in ranks)) for ranks in product(range(11), repeat=3)]
SIZE = len(RATINGS)
_RPN = [assess(each, None).rpn or 0 for each in RATINGS]


def place(rating: Rating) -> int:
    return (rating.severity or 0) * 121 + (rating.occurrence or 0) * 11 + (rating.detection or 0)


def places(initial: int, planned: int, achieved: int) -> tuple[int, ...]:
    """Where in a tally one row counts, from the `place` of each of its ratings."""
    return (initial, SIZE + planned, 2 * SIZE + achieved) if _RPN[initial] else (initial,)


@lru_cache(32)
def assessments(table: PriorityTable) -> list[Assessment]:
    """Of each of `RATINGS`. One beyond the table's scale has none."""
    beyond = Assessment(None, None, None)
    return [assess(each, table) if max(rank or 0 for rank in each) <= table.scale else beyond for each in RATINGS]


@lru_cache(32)
def _masks(table: PriorityTable) -> dict[str, list[bool]]:
    found = assessments(table)
    masks = {level: [each.ap == level for each in found] for level in LEVELS}
    return masks | {"required": [bool(each.action_required) for each in found]}


def weigh(tally: Sequence[int], table: PriorityTable | None) -> Counter[str]:
    """Sums that can be added across worksheets, for `totals`."""
    initial, planned, achieved = (tally[at * SIZE : (at + 1) * SIZE] for at in range(3))
    sums = Counter(rows=sum(initial), rated=sum(planned), tables=int(table is not None))
    for name, counts in (("before", initial), ("after", planned), ("achieved", achieved)):
        sums[name] = sum(map(mul, counts, _RPN))
    for name, mask in _masks(table).items() if table else ():
        sums[name], sums[f"{name} after"] = sum(compress(initial, mask)), sum(compress(planned, mask))
    return sums


def totals(weighed: Iterable[Counter[str]]) -> Totals:
    """Seo et al. 2022, eq. 1 and step 13, over all the rows of several worksheets."""
    sums = sum(weighed, Counter[str]())

    def levels(suffix: str) -> Levels | None:
        return Levels(H=sums[f"H{suffix}"], M=sums[f"M{suffix}"], L=sums[f"L{suffix}"]) if sums["tables"] else None

    return Totals(
        rows=sums["rows"],
        rated_rows=sums["rated"],
        action_required=sums["required"] if sums["tables"] else None,
        ap=levels(""),
        ap_after=levels(" after"),
        rpn_sum=sums["before"],
        rpn_sum_after=sums["after"],
        rpn_sum_achieved=sums["achieved"],
        rpn_index=rpn_index(sums["before"], sums["after"]),
        rpn_index_achieved=rpn_index(sums["before"], sums["achieved"]),
    )


def least_rpn_of_worst(tallies: Iterable[tuple[Sequence[int], PriorityTable]], count: int) -> int:
    """The lowest RPN among the first `count` rows that require action, by AP and then RPN. 0 if one has no RPN."""
    rows = Counter[tuple[int, int]]()
    for tally, table in tallies:
        for held, each in zip(tally, assessments(table), strict=False):
            if held and each.action_required:
                rows[LEVELS.index(each.ap) if each.ap else len(LEVELS), -(each.rpn or 0)] += held
    reached = []
    for key in sorted(rows):
        if count > 0:
            reached.append(-key[1])
        count -= rows[key]
    return min(reached, default=0)
