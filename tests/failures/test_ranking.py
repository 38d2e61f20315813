import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.failures.methods.priority import TABLES
from apps.failures.methods.ranking import pareto, priority_grid
from tests.case_study import FILES


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.integers(1, 1000), min_size=1, max_size=40), st.integers(1, 100))
def test_pareto(values, percent):
    found, falling = pareto(values), sorted(values)[::-1]
    assert found.order == sorted(range(len(values)), key=lambda index: (-values[index], index))
    assert found.share(len(values) - 1) == 100
    count = found.fewest_for(percent)
    assert 100 * sum(falling[: count - 1]) < percent * sum(values) <= 100 * sum(falling[:count])


@pytest.mark.parametrize("key", TABLES)
def test_every_rating_is_placed_on_its_own_letter(key):
    grid = priority_grid(TABLES[key])
    with (FILES / "action-priority.csv").open(encoding="utf-8") as file:
        header, *lines = csv.reader(file)
    assert len(lines) == 1000
    for values in lines:
        line, column = grid.place(*map(int, values[:3]))
        assert grid.letters[line][column] == values[header.index(key)]
