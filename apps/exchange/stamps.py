"""The stamp by which a returned file is known: a code in the header of its ID column, which every format keeps."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from django.utils.module_loading import import_string

if TYPE_CHECKING:
    from apps.failures.frozen import Frozen
    from apps.jobs.models import Job
    from apps.tables import Sheet
    from apps.tables.writing import Table

_HEADER = "Faultsheet ID"
_STAMPED = re.compile(rf"\s*{_HEADER}\s*\[([0-9a-f]{{24}})\]\s*")
_HEADER_WITHIN = 100

#: The dotted path of a function that stands in for `write_export`, to stamp the file and keep what it held.
keepers: list[str] = []


def write_export(job: Job, worksheet: Frozen, table: Table, write: Callable[[Table], bytes]) -> bytes:
    return import_string(keepers[0])(job, worksheet, table, write) if keepers else write(table)


def stamped(table: Table, stamp: str) -> Table:
    """The last column of that name gets it, since a custom column may be called the same."""
    columns = list(table.columns)
    for index in [index for index, column in enumerate(columns) if column.label == _HEADER][-1:]:
        columns[index] = replace(columns[index], label=f"{_HEADER} [{stamp}]")
    return replace(table, columns=columns)


def lift_stamp(sheet: Sheet) -> None:
    """Moves the stamp from the header to `sheet.stamp`, so that the header reads as that of any other export."""
    for place, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        for index, cell in enumerate(row):
            if isinstance(cell, str) and (found := _STAMPED.fullmatch(cell)):
                row[index], sheet.stamp, sheet.stamp_at = _HEADER, found[1], (place, index)
                return
