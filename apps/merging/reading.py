"""Reads a returned file as lines: against the export that it names, or else as any FMEA file."""

import re
import zlib
from typing import Any

from django.utils.translation import gettext as _

from apps.exchange.importing.capacity import fit
from apps.exchange.importing.text import storable
from apps.exchange.reading import CUSTOM as KEPT
from apps.exchange.reading import Finding, SheetChoice, SheetReading, open_workbook, read_fmea
from apps.failures.drafts import ActionDraft
from apps.failures.fields import EXTRAS, FIELDS
from apps.failures.methods.ratings import RATINGS
from apps.tables import Sheet, Workbook

from .exported import Grid, is_typed
from .methods.lines import NO_ACTION, Line, ids_came_apart, is_empty
from .methods.proposals import NEW
from .models import Export
from .previews import Reading

_GUARDED = re.compile(r"'+[=+\-@]")
_LEFT_OUT = ("row_left_out", "second_table", "missing_column")


def read_against(export: Export, workbook: Workbook, sheet: Sheet, scale: int) -> Reading | str:
    """The reading, or the obstacle to it."""
    original = open_workbook(zlib.decompress(export.content), f"export.{export.format}")
    sent = Grid.as_sent(next(each for each in original.sheets if each.stamp), export.columns)
    if export.format == "csv" and workbook.format != "csv":
        # The apostrophe that keeps a csv cell from running as a formula has become a part of its text.
        for row in sheet.rows:
            row[:] = (cell[1:] if isinstance(cell, str) and _GUARDED.match(cell) else cell for cell in row)
    grid = Grid.as_returned(sheet, sent, export.columns)
    grid.restore(sent, workbook.encoding, retyped="csv" in (export.format, workbook.format))
    reading = Reading(grid.lines(scale), sent.lines(scale), grid.letters(), grid.problems)
    known = set(sent.ids) - {""}
    if known and reading.lines and known.isdisjoint(grid.ids):
        return "no_ids"
    if ids_came_apart(reading.sent, reading.lines):
        return "ids_apart"
    for other in workbook.sheets:
        if other.stamp and other is not sheet:
            message = _("Sheet “%(other)s” is an export too. Only “%(sheet)s” was read.")
            reading.problems.append({"cell": "", "message": message % {"other": other.name, "sheet": sheet.name}})
    for problem in reading.problems:
        problem["message"] = storable(problem["message"])
    return reading


def read_alone(workbook: Workbook, scale: int, *, trust_ids: bool, kind: str = "") -> Reading:
    """The main sheet, as an import would read it."""
    sheet = read_fmea(workbook, {each.name: SheetChoice(scale=scale, kind=kind) for each in workbook.sheets}).sheets[0]
    fit(sheet)
    letters = {each.field: each.letter for each in reversed(sheet.columns) if is_typed(each.field)}
    headed = {storable(each.header): each.letter for each in sheet.columns if each.field == KEPT}
    custom = {place: NEW + name for place, name in enumerate(sheet.draft.columns) if name in headed}
    own = [key for key in letters if key not in NO_ACTION]
    unread = {each.cell for each in sheet.findings if _is_unread(each)}
    lines = []
    for row, pk, first in zip(sheet.draft.rows, sheet.row_ids, sheet.source_rows, strict=True):
        shared = {key: row.extras.get(key, EXTRAS[key].blank) if key in EXTRAS else getattr(row, key) for key in own}
        for number, action in enumerate(row.actions or [ActionDraft()], first):
            cells = shared | _action_cells(action)
            cells = {
                key: cells[key]
                for key in letters
                if not is_empty(cells[key]) or f"{letters[key]}{number}" not in unread
            }
            cells |= {key: row.custom.get(place, "") for place, key in custom.items()}
            lines.append(Line(number, storable(pk) if trust_ids else "", cells))
    return Reading(lines, [], letters, _problems(sheet))


def _action_cells(action: ActionDraft) -> dict[str, Any]:
    cells = {key: getattr(action, FIELDS[key].attribute, None) for key in NO_ACTION}
    cells |= {f"{name}_after": rating for name, rating in zip(RATINGS, action.rating, strict=True)}
    return cells | {"due_date": action.due_date and action.due_date.isoformat()}


def _problems(sheet: SheetReading) -> list[dict[str, str]]:
    """The findings about what was not read. An RPN that differs from ours is of no concern to a merge."""
    found = [each for each in sheet.findings if _is_unread(each) or each.code in _LEFT_OUT]
    return [{"cell": each.cell, "message": storable(each.message)} for each in found]


def _is_unread(finding: Finding) -> bool:
    return finding.level == "error" or finding.code.startswith("unknown_")
