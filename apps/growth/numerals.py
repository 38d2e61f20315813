"""Reads numbers as people type them and as spreadsheets save them. static/js/lib/numerals.js does so on a page."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from math import isfinite
from typing import Any

_LONGEST = 60
_UNIT = re.compile(r"\s*(h|hrs?|hours?|trials?|시간|회|발)$", re.IGNORECASE)
#: The two ways to write a number. "1,200" and "1.200" fit both.
_WITH_POINT = re.compile(r"([1-9]\d{0,2}([, ]\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?", re.IGNORECASE)
_WITH_COMMA = re.compile(r"([1-9]\d{0,2}([. ]\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?", re.IGNORECASE)


def _bare(text: str) -> str:
    return _UNIT.sub("", unicodedata.normalize("NFKC", text[: _LONGEST + 1]).strip().removeprefix("'"))


def _pointed(text: str) -> str:
    return re.sub(r"[. ]", "", text).replace(",", ".")


def _needs_comma(text: str) -> bool:
    return bool(_WITH_COMMA.fullmatch(text)) and not _WITH_POINT.fullmatch(text)


def number(value: Any, *, share: bool = False) -> float | None:
    """None for what is no finite number. "1,200" is over a thousand, and a `share` may be a percentage."""
    percent = False
    if isinstance(value, str):
        if len(value) > _LONGEST:
            return None
        text = _bare(value)
        if percent := share and text.endswith("%"):
            text = text[:-1].rstrip()
        value = re.sub(r"[, ]", "", text) if _WITH_POINT.fullmatch(text) else text
        value = _pointed(text) if _needs_comma(text) else value
    try:
        found = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    if isinstance(value, bool) or not isfinite(found):
        return None
    return round(found / 100, 14) if percent else found


def settled(lines: Iterable[tuple[int, dict[str, str]]], names: Collection[str]) -> list[tuple[int, dict[str, str]]]:
    """A table's lines, with decimal points in those of the columns `names` that are written with decimal commas.

    Alone, "41,125" is over forty thousand. Under "12,5" it is not, unless another cell has a decimal point.
    """
    found = [(row, dict(cells)) for row, cells in lines]
    for name in names:
        column = [(cells, _bare(cells[name])) for _row, cells in found if 0 < len(cells.get(name, "")) <= _LONGEST]
        has_point = any(_WITH_POINT.fullmatch(text) and not _WITH_COMMA.fullmatch(text) for _cells, text in column)
        if not has_point and any(_needs_comma(text) for _cells, text in column):
            for cells, text in column:
                if _WITH_COMMA.fullmatch(text):
                    cells[name] = _pointed(text)
    return found
