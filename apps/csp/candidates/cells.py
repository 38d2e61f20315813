"""Reads a candidate's cells, whether typed, sent or imported."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.projects.edits import clean_text
from apps.tables.cells import number

from ..money import parse_money
from ..sources import MOST_PIECES
from ..wording import COLUMNS

_RANGES = {
    "failure_rate": (0, 10**9),
    "criticality": (0, 10**15),
    "resupply_days": (0, 36_500),
    "interval_hours": (1, 10**7),
    "interval_months": (0.03, 1200),
    "per_system": (1, MOST_PIECES),
    "minimum_quantity": (0, MOST_PIECES),
    "fixed_quantity": (0, MOST_PIECES),
}
_COUNTS = {"per_system": 1, "minimum_quantity": 0, "fixed_quantity": None}
#: A cell may repeat its column's own unit. Another one is refused, and never dropped.
_UNITS = dict.fromkeys(_COUNTS, "ea|pcs?|개") | {
    "resupply_days": "d|days?|일",
    "interval_hours": "h|hrs?|hours?|시간",
    "interval_months": "months?|개월",
}
_YES = ("y", "yes", "true", "1", "o", "○", "●", "✓", "✔", "v", "예", "네", "필수", "해당")
_NO = ("", "n", "no", "false", "0", "x", "×", "-", "아니오", "아니요", "비필수", "미해당", "해당없음")


def bounded(value: Any, least: float, most: float, *, whole: bool = False) -> Any:
    """A number within its limits, or None for an empty cell. 1,200 is over a thousand, and 1,25 is not."""
    if value is None or value == "":
        return None
    if not isinstance(value, str | int | float):
        value = str(value)
    if isinstance(value, str) and len(value) < 40:
        value = re.sub(r"(?<=\d)[\s'’](?=\d{3}(\D|$))", "", value)
        if re.fullmatch(r"\d{1,3}(,\d{3})+\.\d+", value):
            value = value.replace(",", "")
        elif re.fullmatch(r"\d{1,3}(\.\d{3})+,\d+", value):
            value = value.replace(".", "").replace(",", ".")
    read = number(value, grouped=whole or "." not in value if isinstance(value, str) else False)
    if read is None or not least <= read <= most or (whole and read % 1):
        if whole:
            message = _("Enter a whole number from %(least)s to %(most)s.")
        else:
            message = _("Enter a number from %(least)s to %(most)s.")
        raise ValidationError(message % {"least": f"{least:,}", "most": f"{most:,}"})
    return int(read) if whole else read


def without_unit(value: Any, units: str) -> Any:
    """`units` is a pattern."""
    short = isinstance(value, str) and len(value) < 40
    return re.sub(rf"(?<=\d) ?({units})$", "", value.lower()) if short else value


def _cell(name: str, value: Any, currency: str) -> Any:
    if name == "unit_price":
        return parse_money(value, currency)
    if name in _UNITS:
        value = without_unit(value, _UNITS[name])
    if name in _RANGES:
        read = bounded(value, *_RANGES[name], whole=name in _COUNTS)
        return _COUNTS.get(name) if read is None else read
    if name == "essential":
        if (word := "" if value is None else str(value).strip().casefold()) not in _YES + _NO:
            raise ValidationError(_("Enter yes or no."))
        return word in _YES
    text = clean_text(value, 200 if name == "part_number" else 2000)
    if name == "name" and not text:
        raise ValidationError(_("Give the item a name."))
    return text


def clean_cells(values: Mapping[str, Any], currency: str) -> dict[str, Any]:
    """What to store. Refuses with a ValidationError keyed by field."""
    cleaned, errors = {}, {}
    for name, value in values.items():
        try:
            if name not in COLUMNS:
                raise ValidationError(_("Choose one of: %(fields)s.") % {"fields": ", ".join(COLUMNS)})
            cleaned[name] = _cell(name, value, currency)
        except ValidationError as error:
            errors[name] = error.messages
    if errors:
        raise ValidationError(errors)
    return cleaned


def check_quantities(minimum: int, fixed: int | None) -> None:
    if fixed is not None and fixed < minimum:
        raise ValidationError({"fixed_quantity": _("The fixed quantity is below the minimum.")})
