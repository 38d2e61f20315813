import random
from datetime import date, datetime

import pytest
from openpyxl.utils import get_column_letter

from apps.tables.cells import address, column_index, number, text, to_date


def test_text():
    cells = [8.0, 0.1 + 0.2, True, datetime(2026, 3, 5), "\xa0a\r\nb\u200b"]
    assert [text(cell) for cell in cells] == ["8", "0.3", "TRUE", "2026-03-05", "a\nb"]


def test_number():
    assert [number(cell) for cell in (" 3,5", "３", "1e2", "nan", "1 2", True)] == [3.5, 3, 100, None, None, None]
    assert number("1,000", grouped=True) == 1000


@pytest.mark.parametrize("written", ["2026/3/25", "20260325", "25.03.2026", "3/25/2026", "March 25, 2026", "'26.3.25"])
def test_dates_with_one_reading(written):
    assert to_date(written) == date(2026, 3, 25)


def test_a_date_with_two_readings_needs_an_order():
    assert [to_date("01/02/2026", order) for order in ("", "dmy", "mdy")] == [None, date(2026, 2, 1), date(2026, 1, 2)]
    assert to_date("2026-02-30") is None


def test_addresses_agree_with_openpyxl():
    for column in random.Random(1).sample(range(16384), 200):
        assert address(6, column) == f"{get_column_letter(column + 1)}7"
        assert column_index(get_column_letter(column + 1)) == column
