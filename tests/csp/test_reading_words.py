"""Prices and intervals as people write them."""

import random
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from apps.csp.intervals import Interval, read_interval
from apps.csp.money import format_money, parse_money

PRICES = {
    "1200000": [
        "₩1,200,000",
        "￦ 1,200,000",
        "\\1,200,000",
        "1 200 000원",
        "120만원",
        "1,200천원",
        "1.2백만",
        "1.200.000",
    ],
    "1200.5": ["1.200,50", "1,200.50", "1'200.50", "1200,5", "KRW 1200.5", 1200.5, "１２００.５"],
    "1200": ["1,200", "₩1.200", "1,200.-", "1.2e3", "천2백원", "1,200원/EA"],
    "125000000": ["1억 2천5백만원", "1.25억", "1억2,500만"],
    "0.125": ["0,125", ".125"],
    "0": ["0", -0.0],
}


def test_prices():
    for amount, spellings in PRICES.items():
        assert [parse_money(each, "KRW") for each in spellings] == [Decimal(amount)] * len(spellings)
    assert [parse_money(each) for each in (None, " ", "-", "미정")] == [None] * 4
    assert (parse_money("1.200"), parse_money("1.200", decimal_comma=True)) == (Decimal("1.2"), 1200)


def test_what_is_not_one_price_is_refused():
    texts = ["-5", "(500)", "1,20,0", "100~200", "$5", "12k", "NaN", "1e99", "만만", "원", "9" * 300]
    for each in (*texts, True, [], 1e308, float("nan")):
        with pytest.raises(ValidationError):
            parse_money(each, "KRW")


def test_a_shown_amount_reads_back_and_any_text_is_read_or_refused():
    chance = random.Random(8)
    for _ in range(300):
        amount = Decimal(chance.randrange(10 ** chance.randint(1, 21))).scaleb(-4)
        for currency in ("USD", "GBP", "SEK", "KRW", "EUR"):
            assert parse_money(format_money(amount, currency), currency) == amount
        try:
            read = parse_money("".join(chance.choices("0129.,' e-만천억₩", k=chance.randint(1, 9))))
        except ValidationError:
            continue
        assert read is None or read >= 0


def test_intervals():
    texts = {
        "Replace the seal every 500 h": Interval(500),
        "Every 1,000 flight hours, change the filter.": Interval(1000),
        "Inspect every 100 h and replace every 600 hrs or 2 years": Interval(600, 24),
        "Replace the battery annually": Interval(None, 12),
        "씰을 500시간마다 교체": Interval(500),
        "100시간마다 점검하고 3년 주기로 교환": Interval(None, 36),
        "교체주기 18개월 설정": Interval(None, 18),
        "Inspect every 100 h, replace if worn": None,
        "Do not replace every 500 h": None,
        "Replace the supplier within 3 months": None,
        "Change the material after the 500 h test": None,
        "2027년 3월까지 교체": None,
        "Replace every 0 h": None,
    }
    assert {text: read_interval(text) for text in texts} == texts
