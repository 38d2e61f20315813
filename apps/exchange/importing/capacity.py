"""Checks a draft against what the database and the worksheet's cells can hold."""

import unicodedata
from collections.abc import Sequence
from operator import attrgetter

from django.utils.translation import gettext as _

from apps.failures.drafts import MAX_COLUMNS, MAX_ROWS, MAX_TEXT
from apps.tables import TableError

from ..reading import Finding, SheetReading
from .text import UNSTORABLE, storable

_ROW_TEXTS = ("item", "function", "failure_mode", "effect", "cause", "prevention_control", "detection_control")
_ACTION_TEXTS = {"text": "action", "owner": "owner", "evidence": "evidence"}


def fit(reading: SheetReading) -> None:
    """Refuses a sheet that is too large. Mends text that cannot be stored, with a finding at its cell."""
    draft = reading.draft
    if len(draft.rows) > MAX_ROWS or len(draft.columns) > MAX_COLUMNS:
        message = _("Sheet “%(sheet)s” is too large: a worksheet holds %(rows)s rows and %(columns)d custom columns.")
        limits = {"sheet": reading.sheet, "rows": f"{MAX_ROWS:,}", "columns": MAX_COLUMNS}
        raise TableError(message % limits, "too_large")
    draft.title_block = [(storable(label), storable(value)[:MAX_TEXT]) for label, value in draft.title_block]
    by_field = {column.field: column.letter for column in reversed(reading.columns)}
    by_header = {column.header: column.letter for column in reading.columns}
    numbered = list(zip(reading.source_rows, draft.rows, strict=True))
    actions = [(number, action) for number, row in numbered for action in row.actions]
    for holders, fields in ((numbered, {key: key for key in _ROW_TEXTS}), (actions, _ACTION_TEXTS)):
        for attribute, key in fields.items():
            get = attrgetter(attribute)
            if not _all_fit([get(holder) for _number, holder in holders]):
                for number, holder in holders:
                    setattr(holder, attribute, _mended(reading, get(holder), f"{by_field.get(key, 'A')}{number}"))
    if not _all_fit([text for row in draft.rows for text in row.custom.values()]):
        for number, row in numbered:
            for place, text in row.custom.items():
                row.custom[place] = _mended(reading, text, f"{by_header.get(draft.columns[place], 'A')}{number}")
    for number, row in numbered:
        for key, value in row.extras.items():
            if isinstance(value, str):
                row.extras[key] = _mended(reading, value, f"{by_field.get(key, 'A')}{number}")
    draft.columns = list(map(storable, draft.columns))


def _all_fit(texts: Sequence[str]) -> bool:
    distinct = set(texts)
    joined = "\n".join(distinct)
    return (
        max(map(len, distinct), default=0) <= MAX_TEXT
        and not UNSTORABLE.search(joined)
        and unicodedata.is_normalized("NFC", joined)
    )


def _mended(reading: SheetReading, text: str, cell: str) -> str:
    # Typed text is stored composed, and Korean from a Mac must match it.
    text = unicodedata.normalize("NFC", text)
    if UNSTORABLE.search(text):
        message = _("The cell holds a character that cannot be stored, which was replaced by “�”.")
        reading.findings.append(Finding("character_replaced", "warning", cell, message))
    if len(text) > MAX_TEXT:
        message = _("The text is longer than %(limit)s characters, and was cut there.") % {"limit": f"{MAX_TEXT:,}"}
        reading.findings.append(Finding("text_cut", "error", cell, message))
    return storable(text)[:MAX_TEXT]
