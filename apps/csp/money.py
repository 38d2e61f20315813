"""Prices as people type them, and as they are shown. No float ever holds one."""

import re
import unicodedata
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.tables.cells import BLANKS

MOST_MONEY = Decimal(10) ** 18
SYMBOLS = {"KRW": "₩", "USD": "$", "EUR": "€", "JPY": "¥", "GBP": "£"}
_STEP = Decimal("0.0001")
_WHOLE = ("KRW", "JPY")
_WIDE = Context(prec=80, rounding=ROUND_HALF_UP)
#: The currencies that each mark can mean. Korean Windows draws the backslash as a won sign.
_MARKS = {
    **dict.fromkeys(("₩", "\\", "원", "원정", "won"), ("KRW",)),
    **dict.fromkeys(("$", "달러", "불"), ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "TWD")),
    **dict.fromkeys(("€", "유로", "euro"), ("EUR",)),
    **{"us$": ("USD",), "¥": ("JPY", "CNY"), "엔": ("JPY",), "円": ("JPY",), "£": ("GBP",)},
}
_SMALL = {"십": 10, "백": 100, "천": 1000}
_LARGE = {"만": 10**4, "억": 10**8, "조": 10**12}
_PARTS = re.compile(
    r"(?P<before>[^\d.,]*?)(?P<amount>[\d.,십백천만억조][\d.,'십백천만억조]*(?:e[+-]?\d\d?)?)(?P<after>\D*)"
)
_NOTHING = ("", "-", "–", "—", "n/a", "na", "tbd", "미정", "없음")


def parse_money(value: Any, currency: str = "", *, decimal_comma: bool = False) -> Decimal | None:
    """The amount, to four decimals, or None for an empty cell. Refuses with ValidationError.

    1,200 is a thousand and more, and 1.200 little more than one, unless `decimal_comma` says that the list writes them
    the other way round. The mark of a currency other than `currency` is refused: there is no rate to convert it at.
    """
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise _unread()
    if isinstance(value, str):
        written = "".join(each for each in unicodedata.normalize("NFKC", value[:200]).lower() if each not in BLANKS)
        if written in _NOTHING:
            return None
        amount = _written(written.replace("’", "'").lstrip("'"), currency, decimal_comma)
    else:
        amount = Decimal(repr(value) if isinstance(value, float) else value)
    if not amount.is_finite() or not 0 <= amount < MOST_MONEY - 1:
        raise ValidationError(_("Enter an amount from 0 up, with at most 18 digits."))
    return abs(amount).quantize(_STEP, context=_WIDE)


def _unread() -> ValidationError:
    return ValidationError(_("Enter one amount from 0 up, such as 1,200,000 or 1.200,50."))


def _written(written: str, currency: str, decimal_comma: bool) -> Decimal:
    written = re.sub(r"[.,]-$|/(ea|개|set|pc)$", "", written)
    if len(written) > 60 or not (parts := _PARTS.fullmatch(written)):
        raise _unread()
    marks = [mark for mark in (parts["before"], parts["after"]) if mark]
    for mark in marks:
        meant = _MARKS.get(mark) or ((mark.upper(),) if mark.upper() in (*SYMBOLS, "CNY", "CHF", currency) else ())
        if not meant:
            raise _unread()
        if currency and currency not in meant:
            message = _("This is in %(found)s, and the plan is in %(currency)s. Convert it first.")
            raise ValidationError(message % {"found": meant[0], "currency": currency})
    pieces = re.findall(r"[십백천만억조]|[^십백천만억조]+", parts["amount"])
    if len(pieces) > 1 or pieces[0] in _SMALL | _LARGE:
        return _counted(pieces)
    # Nobody prices in thousandths of a won or a euro.
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", pieces[0]) and {"₩", "원", "€"} & set(marks):
        decimal_comma = True
    return _digits(pieces[0], decimal_comma)


def _digits(written: str, decimal_comma: bool = False) -> Decimal:
    styles = [(",'", "."), (".'", ",")]
    for groups, point in reversed(styles) if decimal_comma else styles:
        whole = rf"(?:[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|\d+)"
        if re.fullmatch(rf"(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:e[+-]?\d\d?)?", written):
            return Decimal(re.sub(f"[{groups}]", "", written).replace(point, "."))
    raise _unread()


def _counted(pieces: list[str]) -> Decimal:
    """Korean counting, in which 1억 2천5백만 is 125,000,000."""
    total = group = Decimal(0)
    number: Decimal | None = None
    small, large = 10**4, 10**16
    for piece in pieces:
        if piece in _SMALL and _SMALL[piece] < small:
            small = _SMALL[piece]
            group, number = group + (1 if number is None else number) * small, None
        elif piece in _LARGE and _LARGE[piece] < large:
            small, large = 10**4, _LARGE[piece]
            count = group + (number or 0) if group or number is not None else 1
            total, group, number = total + count * large, Decimal(0), None
        else:
            number = _digits(piece)
    return total + group + (number or 0)


def format_money(amount: Decimal | None, currency: str) -> str:
    """₩1,200,000 or $1,200.50. Decimals are shown as far as there are any, so that a sum over its cap looks it."""
    if amount is None:
        return "–"
    whole, _point, fraction = f"{Decimal(amount).copy_abs().quantize(_STEP, context=_WIDE):,f}".partition(".")
    fraction = fraction.rstrip("0").ljust(0 if currency in _WHOLE else 2, "0")
    if len(fraction) == 3:  # which would look like thousands
        fraction += "0"
    mark = SYMBOLS.get(currency, f"{currency} " if currency else "")
    return f"{'−' if amount < 0 else ''}{mark}{whole}{'.' if fraction else ''}{fraction}"
