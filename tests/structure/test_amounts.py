from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.functions.methods import amounts

PRICES = {
    **{"₩1,200": "1200", "1,200원": "1200", "\\1,200": "1200", "$ 1,234.50": "1234.5", "1.234,50 €": "1234.5"},
    **{"1 234,5": "1234.5", "12,5": "12.5", "0,125": "0.125", "1.234": "1.234", "1.234.567": "1234567"},
    **{"1.2만원": "12000", "3억 5천만 원": "350000000", "1만 2,500": "12500", "１２００": "1200", "-$5": "-5"},
}


def test_prices_as_people_type_them():
    assert {text: amounts.price(text) for text in PRICES} == {text: Decimal(each) for text, each in PRICES.items()}
    assert {amounts.price(text) for text in ("TBD", "1,2,3", "10-20", "NaN", "원", "1 2", "9" * 99)} == {None}


@pytest.mark.parametrize(
    ("text", "figure", "unit"),
    [
        ("12 FIT", "12", "fit"),
        ("3.5e-7/h", "3.5e-7", "per_hour"),
        ("3.5×10⁻⁷ /hr", "3.5e-7", "per_hour"),
        ("MTBF 5,000 h", "5000", "mtbf_hours"),
        ("2 /10^6 h", "2", "per_million_hours"),
        ("2 백만 시간당", "2", "per_million_hours"),
        ("0.5", "0.5", ""),
    ],
)
def test_rates_with_their_units(text, figure, unit):
    assert amounts.rate(text) == (Decimal(figure), unit)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.decimals(0, 10**17, places=4), st.text("0123456789.,-e 만천$", max_size=12))
def test_a_written_price_reads_back_and_no_text_raises(cost, noise):
    assert amounts.price(f"${cost:,}") == cost
    assert amounts.price(f"{cost:,} €".translate(str.maketrans(",.", ".,"))) == cost
    assert (found := amounts.price(noise)) is None or found.is_finite()
