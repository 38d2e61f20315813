"""Reads a column of due dates, whose order of day and month only the whole column can show."""

import re
from datetime import date

from django.utils.translation import gettext as _

from apps.tables.cells import DATE_ORDERS, date_readings, to_date

from .notes import Notes

_WITHIN = re.compile(r"\d{4} ?[-./년年] ?\d\d? ?[-./월月] ?\d\d?[.일日]?|\b\d\d?[-./]\d\d?[-./](?:\d{4}|\d\d)\b")


def split_owner(written: str) -> tuple[str, str]:
    """The owner and the date in a cell of "Responsibility and target date"."""
    found = _WITHIN.findall(written)
    if len(found) != 1 or not date_readings(found[0]):
        return written, ""
    return written.replace(found[0], "").replace("()", "").strip(" \n/,;:-–"), found[0]


def read_dates(texts: set[str], korean: bool, notes: Notes) -> dict[str, date | None]:
    readings = {written: date_readings(written) for written in texts}
    loose = [found for found in readings.values() if found and "" not in found]
    orders = [order for order in DATE_ORDERS if all(order in found for found in loose)]
    doubtful = sorted(w for w, found in readings.items() if len({found[o] for o in orders if o in found}) > 1)
    order = orders[0] if orders else ""
    if doubtful:
        example = doubtful[0]
        preferred = ("ymd",) * korean + (("mdy", "dmy") if "/" in example else ("dmy", "mdy"))
        order = notes.ask(
            "date_order",
            _("Which date is “%(text)s”? The answer holds for the whole column.") % {"text": example},
            {order: readings[example][order].isoformat() for order in orders},
            next((order for order in preferred if order in orders), order),
        )
    return {written: to_date(written, order) for written in texts}
