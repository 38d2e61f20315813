"""A cell's value as text, a number or a date, and its address."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from functools import cache

from .workbook import Cell

# Spaces, and the invisible marks that come along when text is pasted from a web page.
BLANKS = " \t\r\n\x0b\x0c\x00\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"

_NUMBER = re.compile(r"[+-]?(\d{1,15}([.,]\d*)?|[.,]\d+)([eE][+-]?\d{1,2})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(\1\d{3}){0,3}")
_TIME = r"(?:[ T]+(?:오전 |오후 )?\d{1,2}:\d\d[\d:.]* ?(?:[AP]M|Z|[+-][\d:]+)?)?"
_YEAR_FIRST = re.compile(
    r"(\d{4}|'\d\d|\d\d(?= ?[년年])) ?[-./년年] ?(\d\d?) ?[-./월月] ?(\d\d?) ?[.일日]?(?: ?\(\w+\))?" + _TIME
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?) ?[-./] ?(\d\d?) ?[-./] ?(\d{4}|\d\d)" + _TIME)
_DAY_MONTH = re.compile(r"(?P<day>\d\d?)[-. ]+(?P<month>[a-z]{3})[a-z]*[-., ]+(?P<year>\d{4}|\d\d)")
_MONTH_DAY = re.compile(r"(?P<month>[a-z]{3})[a-z]*[. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[, ]+(?P<year>\d{4})")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EXCEL_EPOCH = date(1899, 12, 30)
#: Excel's day numbers for 1982 to 2091. A number outside is more likely a count than a date.
_SERIALS = range(30_000, 70_000)

#: The orders in which a date such as 03/04/05 can be written.
DATE_ORDERS = ("ymd", "dmy", "mdy")


def text(value: Cell) -> str:
    """What the cell shows, trimmed: 8.0 is "8", and a date is in ISO form."""
    if isinstance(value, str):
        value = value.strip(BLANKS)
        if "\r" in value or "\x00" in value or "_x000D_" in value:
            value = value.replace("_x000D_", "\r").replace("\r\n", "\n").replace("\r", "\n").replace("\x00", "")
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    return str(value)


def number(value: Cell, *, grouped: bool = False) -> float | None:
    """Takes a decimal point or comma. With `grouped`, for whole counts, 1,000 and 1.000 are a thousand."""
    if isinstance(value, bool):
        return None
    if isinstance(value, int | float):
        return float(value) if abs(value) < 1e300 else None
    if not isinstance(value, str) or len(value) > 40:
        return None
    written = unicodedata.normalize("NFKC", value).strip(BLANKS).removeprefix("'").replace("−", "-")
    if grouped and (match := _GROUPED.fullmatch(written)):
        return float(written.replace(match[1], ""))
    return float(written.replace(",", ".")) if _NUMBER.fullmatch(written) else None


def to_date(value: Cell, order: str = "") -> date | None:
    """None where it is no date, or could be several and `order` (one of DATE_ORDERS) does not settle which."""
    readings = date_readings(value)
    if order in readings:
        return readings[order]
    return next(iter(readings.values())) if len(set(readings.values())) == 1 else None


def date_readings(value: Cell) -> dict[str, date]:
    """Every date that the cell can mean, by the order that gives it; under "" where the order is not in doubt."""
    if isinstance(value, date):
        return {"": value.date() if isinstance(value, datetime) else value}
    written = unicodedata.normalize("NFKC", text(value))
    if (serial := number(written)) is not None and int(serial) in _SERIALS:
        return {"": _EXCEL_EPOCH + timedelta(int(serial))}
    parts: dict[str, tuple[str, ...]] = {}
    if match := _YEAR_FIRST.fullmatch(written) or _COMPACT.fullmatch(written):
        parts[""] = match.groups()
    elif match := _YEAR_LAST.fullmatch(written):
        first, second, last = match.groups()
        parts = {"dmy": (last, second, first), "mdy": (last, first, second)}
        if len(first) == 2 == len(last):
            parts["ymd"] = (first, second, last)
    elif match := _DAY_MONTH.fullmatch(written.lower()) or _MONTH_DAY.fullmatch(written.lower()):
        month = _MONTHS.index(match["month"]) + 1 if match["month"] in _MONTHS else 0
        parts[""] = (match["year"], str(month), match["day"])
    return {order: day for order, ymd in parts.items() if (day := _date(*ymd))}


def _date(year: str, month: str, day: str) -> date | None:
    full = int(year.lstrip("'"))
    if full < 100:
        full += 2000 if full < 70 else 1900
    try:
        return date(full, int(month), int(day))
    except ValueError:
        return None


@cache
def column_letter(column: int) -> str:
    """0 is A, 26 is AA."""
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + ord(letter) - 64
    return index - 1


def address(row: int, column: int) -> str:
    """(0, 0) is A1."""
    return f"{column_letter(column)}{row + 1}"
