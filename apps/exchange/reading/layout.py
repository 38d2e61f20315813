"""Gives each table of a file a sheet of its own, the right way up.

A table that is set apart keeps its place on the sheet, so that a finding's address is still the one in the file.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from django.utils.translation import gettext as _

from apps.failures.methods.ratings import RATINGS
from apps.tables import Cell, Merge, Sheet, Workbook
from apps.tables.cells import address, text
from apps.tables.headers import SEARCHED_ROWS
from apps.tables.labels import squash
from apps.tables.workbook import MAX_COLUMNS

from .guesses import is_rated
from .packed import unpack
from .results import SheetChoice
from .sheet import find_table
from .vocabulary import VOCABULARY

#: Matching labels is slow, so only this many rows without ratings are tried as headers.
_MAX_TRIED = 1_000
_MAX_TABLES = 20
#: A title and the upper rows of a header take at most this many rows.
_MAX_CAPTION = 8


def arrange(workbook: Workbook) -> Workbook:
    """Our own exports are left as they are: their custom columns may be named like anything."""
    sheets, warnings = [], list(workbook.warnings)
    names = {sheet.name for sheet in workbook.sheets}
    for sheet in workbook.sheets:
        if any("Faultsheet ID" in cells for cells in sheet.rows[:SEARCHED_ROWS]):
            sheets.append(sheet)
            continue
        headers = _header_rows(sheet)
        if not headers and (turned := _turned(sheet, alone=len(workbook.sheets) == 1)):
            message = _("%(sheet)s has a column for each failure, so it was turned: row 2 here is its column B.")
            warnings.append(message % {"sheet": sheet.name})
            sheet = turned
        parts = _stacked(sheet, headers) or _side_by_side(sheet, headers) or [sheet]
        for part in parts[1:]:
            while part.name in names:
                part.name += "'"
            names.add(part.name)
            message = _("%(sheet)s holds a further table, which is treated as a sheet of its own: “%(part)s”.")
            warnings.append(message % {"sheet": sheet.name, "part": part.name})
        sheets += [unpack(part, warnings) for part in parts]
    return replace(workbook, sheets=sheets, warnings=warnings)


def _is_header(cells: Sequence[Cell]) -> bool:
    labels = [cell for cell in cells if isinstance(cell, str) and cell]
    short = [label for label in labels if len(label) < 60]
    if len(short) < 4:
        return False
    named = [fits for label in short if (fits := VOCABULARY.exact(label))]
    keys = {key for fits in named for key in fits}
    ratings = len(keys.intersection(RATINGS))
    enough = ratings > 1 if "failure_mode" in keys else ratings == 3 and "rpn" in keys
    return enough and len(named) >= max(4, 0.4 * len(labels))


def _header_rows(sheet: Sheet) -> list[int]:
    """The header of each rated table: one row of it, where it has several."""
    rated = list(map(is_rated, sheet.rows))
    # A header has rated rows close below it.
    near = (row for row, cells in enumerate(sheet.rows) if not rated[row] and any(rated[row : row + _MAX_CAPTION]))
    found: list[int] = []
    for row in islice((row for row in near if _filled(sheet.rows[row]) > 3), _MAX_TRIED):
        if (not found or any(rated[found[-1] : row])) and _is_header(sheet.rows[row]):
            found.append(row)
    return found


def _filled(cells: list[Cell]) -> int:
    return len(cells) - cells.count("")


def _stacked(sheet: Sheet, headers: list[int]) -> list[Sheet]:
    """Tables under the same header stay together."""
    if len(headers) < 2:
        return []
    tops = [0, *(_caption_top(sheet, row) for row in headers[1:]), len(sheet.rows)]
    forms: dict[tuple[str, ...], list[range]] = {}
    for place, row in enumerate(headers):
        form = tuple(squash(text(cell)) for cell in sheet.rows[row])
        known = next((other for other in forms if all(a in ("", b) for a, b in zip(form, other, strict=True))), form)
        forms.setdefault(known, []).append(range(tops[place], tops[place + 1]))
    if not 1 < len(forms) <= _MAX_TABLES:
        return []
    return _confirmed(sheet, [_part(sheet, spans, range(sheet.width)) for spans in forms.values()])


def _caption_top(sheet: Sheet, header: int) -> int:
    """The first row of what introduces a table: all since the last gap, and any lone title before that."""
    top, above_gap = header, False
    for row in range(header - 1, max(header - _MAX_CAPTION, 0), -1):
        filled = _filled(sheet.rows[row])
        if is_rated(sheet.rows[row]) or (above_gap and filled > 1):
            break
        if not filled:
            top, above_gap = row, True
    return top


def _side_by_side(sheet: Sheet, headers: list[int]) -> list[Sheet]:
    """The same failure modes twice are one table, before and after action."""
    if not headers:
        return []
    labels = list(map(text, sheet.rows[headers[0]]))
    modes = [index for index, label in enumerate(labels) if "failure_mode" in VOCABULARY.exact(label)]
    modes = [index for index in modes if squash(labels[index]) == squash(labels[modes[0]])]
    below = sheet.rows[headers[0] + 1 : headers[0] + 200]
    if not 1 < len(modes) <= _MAX_TABLES:
        return []
    differ = [row[modes[0]] != row[modes[1]] for row in below if row[modes[1]] != ""]
    if 2 * sum(differ) <= len(differ):
        return []
    lead = modes[0] - next(index for index, label in enumerate(labels) if label)
    edges = [0]
    for previous, mode in pairwise(modes):
        gaps = (i for i in range(mode, previous, -1) if not labels[i] and all(row[i] == "" for row in below))
        edges.append(next(gaps, max(mode - lead, previous + 1)))
    spans = map(range, edges, [*edges[1:], sheet.width])
    return _confirmed(sheet, [_part(sheet, [range(len(sheet.rows))], span) for span in spans])


def _part(sheet: Sheet, spans: list[range], columns: range) -> Sheet:
    rows: list[list[Cell]] = [[""] * columns.stop] * spans[-1].stop
    margin: list[Cell] = [""] * columns.start
    for span in spans:
        rows[span.start : span.stop] = [margin + sheet.rows[row][columns.start : columns.stop] for row in span]
    merges = [
        Merge(top, left, min(bottom, span.stop - 1), min(right, columns.stop - 1))
        for top, left, bottom, right in sheet.merges
        for span in spans
        if top in span and left in columns
    ]
    return replace(sheet, rows=rows, merges=merges)


def _confirmed(sheet: Sheet, parts: list[Sheet]) -> list[Sheet]:
    """Names the parts after the first by where their header starts. Empty unless each is a rated FMEA."""
    for part in parts:
        table = find_table(part, SheetChoice())
        if not (table.mapping.is_fmea or table.mapping.is_scoring) or table.mapping.has(*RATINGS) < 2:
            return []
        if part is not parts[0]:
            first = next(index for index, heading in enumerate(table.header.headings) if heading.label)
            part.name = f"{sheet.name} ({address(table.header.rows[0], first)})"
    return parts


def _turned(sheet: Sheet, *, alone: bool) -> Sheet | None:
    """Beside other sheets, a single rated column is more likely an example that explains the form."""
    if len(sheet.rows) > MAX_COLUMNS:
        return None
    rows = [list(column) for column in zip(*sheet.rows, strict=True)]
    header = next((place for place, cells in enumerate(rows[:4]) if _is_header(cells)), None)
    if header is None or find_table(sheet, SheetChoice()).mapping.is_fmea:
        return None
    ratings = [index for index, cell in enumerate(rows[header]) if VOCABULARY.exact(text(cell)).keys() & set(RATINGS)]
    records = sum(sum(is_rated([cells[index]]) for index in ratings) > 1 for cells in rows[header + 1 :])
    if records < (1 if alone else 2):
        return None
    merges = sorted(Merge(left, top, right, bottom) for top, left, bottom, right in sheet.merges)
    return replace(sheet, rows=rows, merges=merges)
