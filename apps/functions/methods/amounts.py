"""Prices, quantities and failure rates as people type them. Each reader gives None for what it cannot read."""

import re
import unicodedata
from decimal import Decimal

_CURRENCY = r"(?:us\$|[$€£¥₩\\]|krw|usd|eur|jpy|gbp|cny|won|원|달러|유로|엔)"
_PRICE = re.compile(rf"(-?)\s*{_CURRENCY}?\s*(.+?)\s*{_CURRENCY}?(?:\.-|정)?")
_GROUPED = re.compile(r"(-?[1-9]\d{0,2}([,. '])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,3})?", re.ASCII)
_KOREAN_PART = re.compile(r"([\d.,]*)\s*([십백천만억조]?)\s*")
_POWERS = {"": 0, "십": 1, "백": 2, "천": 3, "만": 4, "억": 8, "조": 12}
_PIECES = re.compile(r"^[x×]\s*|\s*(?:ea|each|pcs?|pieces?|sets?|개|대|조|식|세트|x)\.?$")
_RATE = re.compile(r"(?:mtbf[\s:=]*)?([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*(.*)")
_TIMES_TEN = re.compile(r"(?<=\d)\s*[x×*]\s*10\^?(?=-\d)")
_HOURS = "(?:h|hrs?|hours?|시간)"
_FAILURES = "(?:f|failures?|회|건|고장)?"
_UNITS = {
    "fit": rf"fits?|{_FAILURES}(?:/|per)(?:10\^?9|1e\+?0?9|billion){_HOURS}|10억시간당",
    "per_million_hours": rf"fpmh|{_FAILURES}(?:/|per)(?:10\^?6|1e\+?0?6|million|m|백만|100만){_HOURS}"
    rf"|(?:백만|100만)시간당|[x×]?(?:10\^?-6|1?e-0?6)(?:/{_HOURS})?",
    "per_hour": rf"fph|{_FAILURES}(?:/|per|1/){_HOURS}|시간당",
    "mtbf_hours": rf"{_HOURS}?mtbf{_HOURS}?",
}
_LONGEST = 60


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip().lower()


def decimal(text: str) -> Decimal | None:
    """1,234 is grouped and 1.234 is not; 12,5 and 1.234,5 have a decimal comma."""
    if len(text) > _LONGEST:
        return None
    grouped = _GROUPED.fullmatch(text := _normal(text))
    if grouped and not (grouped[2] == "." and text.count(".") == 1 and not grouped[3]):
        return Decimal(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return Decimal(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


def price(text: str) -> Decimal | None:
    """Such as ₩1,200, 1.234,50 € or 3억 5천만 원. The currency is dropped."""
    if len(text) > _LONGEST or not (match := _PRICE.fullmatch(_normal(text))):
        return None
    amount = decimal(match[2])
    if amount is None:
        amount = _korean(match[2])
    return -amount if amount and match[1] else amount


def _korean(text: str) -> Decimal | None:
    parts = [part for part in _KOREAN_PART.findall(text) if any(part)]
    if _KOREAN_PART.sub("", text) or not parts or not all(word for _, word in parts[:-1]) or not parts[0][1]:
        return None
    total = group = Decimal(0)
    for digits, word in parts:
        count = decimal(digits) if digits else Decimal(0 if group and _POWERS[word] >= 4 else 1)
        if count is None:
            return None
        if _POWERS[word] >= 4:
            total, group = total + (group + count) * 10 ** _POWERS[word], Decimal(0)
        else:
            group += count * 10 ** _POWERS[word]
    return total + group


def quantity(text: str) -> Decimal | None:
    return decimal(_PIECES.sub("", _normal(text))) if len(text) <= _LONGEST else None


def rate_unit(text: str) -> str | None:
    bare = re.sub(r"[\s()\[\]_]", "", _normal(text[:_LONGEST]))
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, bare)), None)


def rate(text: str) -> tuple[Decimal, str] | None:
    """The figure, and its unit where the text has one: "12 FIT", "3.5e-7/h", "MTBF 5,000 h"."""
    if len(text) > _LONGEST or not (match := _RATE.fullmatch(text := _TIMES_TEN.sub("e", _normal(text)))):
        return None
    words = f"mtbf{match[2]}" if text.startswith("mtbf") else match[2]
    figure, unit = decimal(match[1]), rate_unit(words) if words else ""
    return None if figure is None or unit is None else (figure, unit)
