"""Reads the cells that only an FMECA or a process FMEA has."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import isclose
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.failures.drafts import RowDraft
from apps.failures.fields import EXTRAS, Field, clean, figure_text
from apps.failures.methods.criticality import CLASSES, mode_criticality, rounded
from apps.tables.cells import number

from .notes import Notes, quote

_CLASS = re.compile(
    r"(?:(?:class|category|cat|등급|범주)\.?\s*)?(IV|I{1,3}|[1-4])(?![a-z0-9]|[.,/~-]\s*[0-9IV]\b)", re.I
)
_CLASS_NAMES = dict(zip(("파국", "치명", "한계", "경미"), CLASSES, strict=True)) | {"negligible": "IV"}
_ELEMENTS = {"operator": "man", "사람": "man", "equipment": "machine", "기계": "machine", "재료": "material"}
#: What a header's unit is in per million hours, or in hours. The first that it names counts.
_UNITS = {
    "failure_rate": {
        r"\bfits?\b|(10\s*\^?|e)\s*[-−]?\s*0?9": 1e-3,
        r"million|fpmh|백만|(10\s*\^?|e)\s*[-−]?\s*0?6": 1.0,
        r"(/|per)\s*(h|hr|hour|시간)\b|시간\s*당": 1e6,
    },
    "operating_time": {r"\b(min|minutes?|분)\b": 1 / 60, r"\b(s|sec|seconds?|초)\b": 1 / 3600},
}
#: No part fails this seldom in a million hours, so a column of such rates is more likely per hour.
_PER_HOUR_BELOW = 1e-3


def severity_class(written: str) -> str | None:
    """Takes "II", "2", "Category II", "2급" and "Critical"."""
    written = unicodedata.normalize("NFKC", written).strip()
    if found := _CLASS.match(written):
        return CLASSES[int(found[1]) - 1] if found[1].isdigit() else found[1].upper()
    with suppress(ValidationError):
        return _CLASS_NAMES.get(written.casefold().removesuffix("적")) or clean(EXTRAS["severity_class"], written, 0)
    return None


def read_cells(field: Field, texts: list[str], header: str, notes: Notes) -> dict[str, Any]:
    """The value of each text that is understood."""
    if field.kind == "text":
        return {written: written for written in set(texts) if written}
    field = replace(field, holder="mode")  # a calculated column is read too, to be compared
    distinct = set(filter(None, texts))
    factor = _factor(field, distinct, unicodedata.normalize("NFKC", header).casefold(), notes)
    values = {}
    for written in distinct:
        with suppress(ValidationError):
            values[written] = _value(field, written, factor)
    return {written: value for written, value in values.items() if value not in (None, "")}


def _value(field: Field, written: str, factor: float) -> Any:
    if field.key == "severity_class":
        return severity_class(written)
    if field.key == "element_type":
        return clean(field, _ELEMENTS.get(written.casefold(), written), 0)
    if factor == 1 or written.endswith("%"):
        return clean(field, written, 0)
    return clean(field, rounded(clean(EXTRAS["failure_rate"], written, 0) * factor), 0)


def _factor(field: Field, texts: set[str], header: str, notes: Notes) -> float:
    top = max(filter(None, map(number, texts)), default=0)
    if field.most == 1:
        return 0.01 if "%" in header and top > 1 else 1
    for unit, factor in _UNITS.get(field.key, {}).items():
        if re.search(unit, header):
            return factor
    if field.key != "failure_rate" or not top:
        return 1
    options = {"per_million_hours": _("per million hours"), "per_hour": _("per hour"), "fit": "FIT"}
    default = "per_hour" if top < _PER_HOUR_BELOW else "per_million_hours"
    unit = notes.ask(
        "rate_unit", _("The header does not give the unit of the failure rate. Which is it?"), options, default
    )
    return {"per_hour": 1e6, "fit": 1e-3}.get(unit, 1)


def share_modes(rows: list[RowDraft], exported: list[str], unread: set[tuple[int, str]]) -> list[tuple[int, str]]:
    """A mode's figures are written once, on its first row, and so are an item's rate and time.

    On the lines of our own export a blank is a blank. `unread` are the cells (record, key) that are not blank but bad.
    Gives the cells that were filled in.
    """
    of_mode = [key for key, field in EXTRAS.items() if field.holder == "mode"]
    filled = []
    for record in range(1, len(rows)):
        above, row = rows[record - 1], rows[record]
        if exported[record] or row.item != above.item:
            continue
        same_mode = row.failure_mode and (row.function, row.failure_mode) == (above.function, above.failure_mode)
        for key in of_mode if same_mode else ("failure_rate", "operating_time") if row.item else ():
            if key in above.extras and key not in row.extras and (record, key) not in unread:
                row.extras[key] = above.extras[key]
                filled.append((record, key))
    return filled


def settle_derived(rows: list[RowDraft], differs: Callable[[int, str], None]) -> float | None:
    """Checks each stated Cm, and gives the mission time, where the rows that have no time of their own agree on one."""
    times = {row.extras.get("time_used") for row in rows if "operating_time" not in row.extras} - {None}
    mission_time: Any = (times.pop() or None) if len(times) == 1 else None
    for record, row in enumerate(rows):
        cells: dict[str, Any] = row.extras
        used, stated = cells.pop("time_used", None), cells.pop("cm", None)
        if used is not None and mission_time is None:
            cells.setdefault("operating_time", used)
        rate, time = cells.get("failure_rate", cells.get("rate_used")), cells.get("operating_time", used)
        cm = mode_criticality(cells.get("beta"), cells.get("alpha"), rate, time)
        if stated is None:
            continue
        shown = {"stated": quote(figure_text(stated)), "cm": figure_text(cm)}
        if cm is None:
            differs(record, _("The file's Cm, %(stated)s, lacks an input. It is kept in a custom column.") % shown)
        # Files round it, and count it per mission or in the unit of their rate.
        elif not any(isclose(stated, cm * factor, rel_tol=0.02) for factor in (1, 1e-6, 1e3)):
            message = _("The file's Cm is %(stated)s, but β × α × λp × t is %(cm)s. It is kept in a custom column.")
            differs(record, message % shown)
    return mission_time
