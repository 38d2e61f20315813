import math
import random
from collections import Counter
from itertools import product

import pytest

from apps.failures.methods.occurrence import occurrence
from apps.failures.methods.priority import DRAFT_2017, TABLES, Band, PriorityTable
from apps.scales.methods.bands import coverage, joined, rescaled, reversals

TABLE_2 = [0.00058, 0.0068, 0.063, 0.46, 2.7, 12.4, 46, 134, 316]


def spread_out(boxes):
    return [point for box in boxes for point in product(*(range(low, high + 1) for low, high in box))]


@pytest.mark.parametrize(("rank", "figure"), list(enumerate(TABLE_2, 1)))
def test_a_figure_that_is_met_keeps_its_rank_and_one_exceeded_takes_the_next(rank, figure):
    rate = -math.log1p(-figure / 1000) / 5000
    assert [occurrence(rate * factor, 5000).rank for factor in (0.999, 1, 1.001)] == [rank, rank, rank + 1]


def test_the_ends_of_the_occurrence_scale():
    assert (occurrence(0, 100).rank, occurrence(1e300, 1e300).rank) == (1, 10)
    assert occurrence(1e-20, 1).probability == pytest.approx(1e-20, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(25))
def test_gaps_and_overlaps_are_exactly_those_that_counting_finds(seed):
    chance = random.Random(seed)
    scale = chance.randint(2, 7)
    boxes = [[tuple(sorted(chance.choices(range(1, scale + 1), k=2))) for _ in "SOD"] for _ in range(8)]
    counts = Counter(spread_out(boxes))
    gaps, overlaps = coverage([Band(*box, "H") for box in boxes], scale)
    assert sorted(spread_out(gaps)) == [each for each in spread_out([[(1, scale)] * 3]) if each not in counts]
    assert sorted(spread_out(each.box for each in overlaps)) == sorted(each for each in counts if counts[each] > 1)
    for each in overlaps:
        assert all(set(spread_out([each.box])) <= set(spread_out([boxes[index]])) for index in each.bands)


@pytest.mark.parametrize("seed", range(25))
def test_joined_bands_give_the_same_table_and_a_reversal_is_found_where_any_pair_has_one(seed):
    chance = random.Random(seed)
    levels = {point: "LMH"[(sum(point) - 3) // 4] for point in product(range(1, 5), repeat=3)}
    levels[chance.choice(list(levels))] = chance.choice("LMH")
    table = PriorityTable("", "", 4, joined(levels, 4))
    assert {point: table.priority(*point) for point in levels} == levels
    pairs = ((a, b) for a in levels for b in levels if all(x <= y for x, y in zip(a, b, strict=True)))
    assert bool(reversals(table)) == any("LMH".index(levels[a]) > "LMH".index(levels[b]) for a, b in pairs)


@pytest.mark.parametrize("scale", range(2, 11))
def test_a_table_started_for_any_scale_is_whole(scale):
    for built_in in TABLES.values():
        table = rescaled(built_in, scale)
        assert coverage(table.bands, scale) == ([], [])
        assert (table.priority(1, 1, 1), table.priority(scale, scale, scale)) == ("L", "H")


def test_five_ranks_stand_for_1_3_6_8_and_10():
    table = rescaled(DRAFT_2017, 5)
    assert (table.priority(2, 3, 2), table.priority(2, 3, 3), table.action_severity) == ("M", "H", 5)
