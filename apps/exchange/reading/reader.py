"""Picks the FMEA sheets of a workbook and reads them."""

from collections.abc import Sequence
from operator import attrgetter

from django.utils.translation import gettext as _

from apps.failures.methods.priority import DEFAULT_TABLE, PriorityTable
from apps.failures.methods.ratings import RATINGS
from apps.tables import TableError, Workbook, read_workbook

from ..stamps import lift_stamp
from .guesses import guess_failure_mode
from .layout import arrange
from .notes import quote
from .overlap import filled_fields, join, pair_rows, repeated_rows
from .results import WARNING, Finding, Reading, SheetChoice, SheetReading, SkippedSheet
from .sheet import Table, find_table, read_table
from .vocabulary import recognise


def open_workbook(data: bytes, name: str, encoding: str = "") -> Workbook:
    """`read_workbook`, with FMEA headers as evidence for a text file's encoding, and one table to a sheet."""
    workbook = read_workbook(data, name, encoding, recognise=recognise)
    for sheet in workbook.sheets:
        lift_stamp(sheet)
    return arrange(workbook)


def read_fmea(
    workbook: Workbook,
    choices: dict[str, SheetChoice] | None = None,
    ap_table: str = DEFAULT_TABLE,
    own_tables: Sequence[PriorityTable] = (),
) -> Reading:
    """`choices` go by sheet name. The file's AP is compared with `ap_table`, unless its title block names a table."""
    tables = [find_table(sheet, (choices or {}).get(sheet.name) or SheetChoice()) for sheet in workbook.sheets]
    found = [table for table in tables if table.mapping.is_fmea or _wanted(table)]
    if all(_wanted(table) and not table.mapping.is_fmea for table in found):
        found = [table for table in tables if table.mapping.is_scoring or _wanted(table)]
    if not found:
        raise _no_fmea(tables)
    reasons = {table.sheet.name: _why_not(table, found) for table in tables}
    for table in found:
        guess_failure_mode(table.mapping, table.notes)
    side_sheets = [table.sheet for table in tables if table not in found]
    readings = [
        read_table(table, side_sheets, ap_table, own_tables) for table in found if not reasons[table.sheet.name]
    ]
    forced = {table.sheet.name for table in found if table.notes.choice.include}
    order = {table.sheet.name: place for place, table in enumerate(tables)}
    sheets: list[SheetReading] = []
    for reading in sorted(readings, key=_weight, reverse=True) if len(readings) > 1 else readings:
        if sheets and reading.sheet not in forced:
            reasons[reading.sheet] = _absorb(reading, sheets)
        if not reasons[reading.sheet]:
            _warn_of_repeats(reading, sheets)
            sheets.append(reading)
    for table in tables:
        if sheets and table.mapping.is_part and table not in found and table.notes.choice.include is None:
            part = read_table(table, side_sheets, ap_table, own_tables)
            reasons[part.sheet] = _join_part(part, sheets[0])
            if table.mapping.is_scoring and _has_other_ratings(part, sheets):
                again = find_table(table.sheet, table.notes.choice)
                guess_failure_mode(again.mapping, again.notes)
                if again.mapping.has("failure_mode"):
                    reasons[part.sheet] = ""
                    sheets.append(read_table(again, side_sheets, ap_table, own_tables))
    sheets[1:] = sorted(sheets[1:], key=lambda reading: order[reading.sheet])
    skipped = [SkippedSheet(name, reason) for name, reason in reasons.items() if reason]
    return Reading(sheets, skipped, list(workbook.warnings))


def _wanted(table: Table) -> bool:
    return bool(table.notes.choice.include)


def _why_not(table: Table, found: list[Table]) -> str:
    if table.notes.choice.include is False:
        return _("Left out by you.")
    if _wanted(table):
        return ""
    if not table.sheet.rows:
        return _("The sheet is empty.")
    if table not in found:
        return _("No FMEA header was found in it.")
    if table.sheet.hidden and not all(other.sheet.hidden for other in found):
        return _("The sheet is hidden.")
    return ""


def _weight(reading: SheetReading) -> tuple[int, int, int, int]:
    """The main sheet has the most rated rows, else the most rows, else says the most."""
    rows = reading.draft.rows
    rated = sum(bool(row.severity and row.occurrence and row.detection) for row in rows)
    return rated, len(rows), len(filled_fields(reading)), len({row.effect for row in rows})


def _absorb(reading: SheetReading, sheets: list[SheetReading]) -> str:
    """Gives the reason why a sheet is no worksheet of its own, having joined it to the main one where it is a part."""
    main = sheets[0]
    if not reading.draft.rows:
        return _("The sheet has a header but no rows.")
    if pairs := pair_rows(main, reading):
        return join(main, reading, pairs)
    if repeated_rows(reading, sheets) == len(reading.draft.rows):
        source = max(sheets, key=lambda other: repeated_rows(reading, [other]))
        return _("It repeats rows of sheet “%(sheet)s”, which would then count twice.") % {"sheet": source.sheet}
    if (repeated := repeated_rows(reading, sheets)) >= 0.8 * len(reading.draft.rows):
        message = _("%(count)d of its %(rows)d rows repeat another sheet. Include it if you need the others.")
        return message % {"count": repeated, "rows": len(reading.draft.rows)}
    return ""


def _join_part(part: SheetReading, main: SheetReading) -> str:
    if pairs := pair_rows(main, part):
        return join(main, part, pairs)
    return _("It holds only actions or ratings, and they add nothing to the main sheet or do not match its rows.")


def _has_other_ratings(part: SheetReading, sheets: list[SheetReading]) -> bool:
    """A summary repeats the ratings of the other sheets, whatever words it uses."""
    rating = attrgetter(*RATINGS)
    known = {rating(row) for sheet in sheets for row in sheet.draft.rows}
    rated = [rating(row) for row in part.draft.rows if all(rating(row))]
    return 2 * sum(each not in known for each in rated) > len(rated)


def _warn_of_repeats(reading: SheetReading, sheets: list[SheetReading]) -> None:
    if sheets and (repeated := repeated_rows(reading, sheets)):
        message = _("%(count)d of its %(rows)d rows stand in another sheet too, and so count twice.")
        facts = {"count": repeated, "rows": len(reading.draft.rows)}
        reading.findings.append(Finding("rows_repeated", WARNING, "", message % facts))


def _no_fmea(tables: list[Table]) -> TableError:
    message = _(
        "No FMEA was found. Looked in every sheet for a header with a failure mode column, together with effect, "
        "cause, or severity, occurrence and detection columns."
    )
    nearest = max(tables, key=lambda table: (len(table.mapping.fields), bool(table.header.rows)), default=None)
    if nearest and nearest.header.rows:
        labels = ", ".join(heading.label for heading in nearest.header.headings if heading.own)
        message += " " + _("The nearest is row %(row)d of “%(sheet)s”: %(labels)s") % {
            "row": nearest.header.rows[-1] + 1,
            "sheet": nearest.sheet.name,
            "labels": quote(labels, 160),
        }
    return TableError(message, "no_fmea")
