"""Reads and checks what is typed, imported or sent for a row, a lot or a fault record."""

import re
import unicodedata
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.failures.methods.criticality import per_million_hours
from apps.projects.edits import clean_fields
from apps.tables.cells import to_date

from .assessing import LEAST_RATE, MOST_RATE
from .models import Lot, RiskRow, RowKind

MOST_COUNT, MOST_HOURS, MOST_LIVES = 10**9, 1e9, 10_000
_RATINGS = ("severity", "occurrence", "detection")
_OF_PARTS = ("effect", "failure_rate", "failure_rate_unit", "similar_part", "lives", "failure_free_hours")
ROW_FIELDS = (
    *("reference", "kind", "item", "failure_mode", *_OF_PARTS, *_RATINGS, "observed_hours"),
    *("entered_score", "known_level", "action", "likelihood_after", "effect_after"),
)
LOT_FIELDS = ("name", "date", "units", "item")
_LEVELS = ("effect", "known_level", "likelihood_after", "effect_after")
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def number(value: Any) -> float:
    if isinstance(value, str):
        value = unicodedata.normalize("NFKC", value).strip().replace("−", "-")
        value = value.replace(",", "") if _GROUPED.fullmatch(value.lstrip("-")) else value
    try:
        if not isinstance(value, bool) and abs(found := float(value)) < 1e100:
            return found
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValidationError(_("“%(text)s” is not a number.") % {"text": quoted(value)})


def quoted(value: Any) -> str:
    return str(value)[:40].encode(errors="replace").decode()


def count(value: Any) -> int:
    if type(value) is int and 0 <= value <= MOST_COUNT:
        return value
    found = 0.0 if value in (None, "") else number(value)
    if found < 0:
        raise ValidationError(_("A count cannot be negative."))
    if found > MOST_COUNT or not found.is_integer():
        raise ValidationError(_("Enter a whole number, up to 1,000,000,000."))
    return int(found)


def units(value: Any) -> int:
    if not (found := count(value)):
        raise ValidationError(_("A lot needs at least one unit."))
    return found


def day(value: Any) -> date:
    if found := isinstance(value, str | date) and to_date(value):
        return found
    raise ValidationError(_("Enter a date with its year first, such as 2027-03-31."))


def hours(value: Any) -> float:
    if not 0 <= (found := number(value)) <= MOST_HOURS:
        raise ValidationError(_("Enter hours from 0 to 1,000,000,000."))
    return found


def lives(value: Any) -> list[float]:
    """A list, or text such as "650, 920, 1,200"."""
    if isinstance(value, str):
        words = re.split(r"[;\s]+|,\s+", value.strip(" ,;\n"))
        if len(words) == 1 and re.fullmatch(r"\d{3}(,\d{3})+|\d{1,2}(,\d{3}){2,}", words[0]):
            raise ValidationError(_("Put a space after each comma between lives, and no comma inside a number."))
        value = [part for word in words for part in ([word] if _GROUPED.fullmatch(word) else word.split(",")) if part]
    found = [] if value is None else value if isinstance(value, list) else [value]
    if len(found) > MOST_LIVES:
        raise ValidationError(_("Give at most 10,000 lives for a row."))
    return [int(each) if each.is_integer() else each for each in map(hours, found)]


def _rate(value: Any) -> float:
    if (found := number(value)) <= 0:
        raise ValidationError(_("A failure rate must be above zero."))
    return found


def _observed(value: Any) -> float:
    if not (found := hours(value)):
        raise ValidationError(_("A unit must be observed for more than zero hours."))
    return found


def _score(value: Any) -> float:
    if not 0 <= (found := number(value)) <= MOST_COUNT:
        raise ValidationError(_("Enter a score from 0 to 1,000,000,000."))
    return found


_READERS = {
    "failure_rate": _rate,
    "failure_free_hours": hours,
    "observed_hours": _observed,
    "entered_score": _score,
    **dict.fromkeys((*_LEVELS, *_RATINGS), count),
}


def clean_row(row: RiskRow, values: dict[str, Any]) -> dict[str, Any]:
    """The values to store, or a ValidationError keyed by field."""
    cleaned: dict[str, Any] = {}
    errors: dict[str, Any] = {}
    for name, value in values.items():
        try:
            if name == "lives":
                cleaned[name] = lives(value)
            else:
                read = _READERS[name](value) if name in _READERS and value not in (None, "") else value
                cleaned |= clean_fields(row, {name: read})
        except ValidationError as error:
            errors[name] = error.messages
    kind = cleaned.get("kind", row.kind)
    for name, value in cleaned.items():
        if value == getattr(row, name):
            continue
        if row.source and name in ("kind", "item", "failure_mode", *_RATINGS):
            errors[name] = _("This comes from the worksheet. Change it there.")
        elif value and name in (_OF_PARTS if kind == RowKind.PROCESS else _RATINGS):
            errors[name] = _("A part has a rate, an effect level and lives. A process has S, O and D.")
    rate, unit = (cleaned.get(name, getattr(row, name)) for name in ("failure_rate", "failure_rate_unit"))
    if rate and not errors.keys() & {"failure_rate", "failure_rate_unit"}:
        place = "failure_rate" if "failure_rate" in values else "failure_rate_unit"
        if not unit:
            errors[place] = _("A rate needs its unit: per hour, per million hours, FIT or hours MTBF.")
        elif rate < 1e-100 or not LEAST_RATE <= (per_million_hours(rate, unit) or 0) / 1e6 <= MOST_RATE:
            errors[place] = _("This rate is out of range. Check its unit.")
    if errors:
        raise ValidationError(errors)
    return cleaned


def clean_lot(lot: Lot, values: dict[str, Any]) -> dict[str, Any]:
    cleaned: dict[str, Any] = {}
    errors = {}
    for name, value in values.items():
        try:
            read = {"units": units, "date": day}.get(name)
            cleaned |= {name: read(value)} if read else clean_fields(lot, {name: value})
        except ValidationError as error:
            errors[name] = error.messages
    if errors:
        raise ValidationError(errors)
    return cleaned
