"""Gives a column to each rating that has none of its own.

That is "8/3/4" under "S/O/D", "5 → 2" under "O", and a row marked "After" below one marked "Before".
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from apps.failures.methods.ratings import RATINGS
from apps.tables import Cell, Sheet
from apps.tables.cells import column_letter, text
from apps.tables.labels import Phrases
from apps.tables.matching import Candidate

from .clues import stage
from .fields import RATINGS_AFTER
from .results import SheetChoice
from .sheet import Table, find_table
from .values import TRIPLE
from .vocabulary import VOCABULARY

_ARROW = re.compile(r"(\d\d?) ?(?:→|⇒|[-=]+>) ?(\d\d?)")
_SEPARATOR = re.compile(r"[-/,×*·()=\s]+|(?<=[A-Z])x(?=[A-Z])")
_LETTERS = dict(zip(RATINGS, "SOD", strict=True))
# Fewer words than mark a header: "Existing" and "New" in a column more often tell two kinds of part.
_EARLIER = Phrases("before, initial, 조치 전, 개선 전, 대책 전, vorher, avant, antes, 改善前, 措施前, 対策前")
_LATER = Phrases(
    """after, revised, residual, 조치 후, 개선 후, 대책 후, nachher, après, después, depois, 改善后, 改善後,
    措施后, 対策後"""
)
_SEARCHED_ROWS = 200


def unpack(sheet: Sheet, warnings: list[str]) -> Sheet:
    """The new columns stand to the right of the file's own."""
    short = {cell for row in sheet.rows[:_SEARCHED_ROWS] for cell in row if isinstance(cell, str) and len(cell) < 24}
    staged = _has_both_stages(short)
    if not staged and not any(TRIPLE.fullmatch(cell) or _ARROW.fullmatch(cell) for cell in map(_plain, short)):
        return sheet
    table = find_table(sheet, SheetChoice())
    if not table.header.rows:
        return sheet
    rows = [list(row) for row in sheet.rows]
    for index, label, cells in [*_triples(table), *_arrows(table, rows)] or list(_later_rows(table, rows)):
        message = _("%(sheet)s: “%(label)s” was taken out of column %(source)s, and is shown as column %(column)s.")
        letters = {"source": column_letter(index), "column": column_letter(len(rows[0]))}
        warnings.append(message % {"sheet": sheet.name, "label": label, **letters})
        for row, cell in zip(rows, [*[""] * table.header.rows[-1], label, *cells], strict=True):
            row.append(cell)
    return replace(sheet, rows=rows)


def _plain(cell: Cell) -> str:
    return unicodedata.normalize("NFKC", text(cell))


def _triples(table: Table) -> Iterator[tuple[int, str, list[str]]]:
    taken = {"": bool(table.mapping.has(*RATINGS) > 1), " after": bool(table.mapping.has("occurrence_after"))}
    for column in table.mapping.columns:
        packed = sum(bool(TRIPLE.fullmatch(_plain(cell))) for cell in column.filled)
        suffix = " after" if taken[""] or stage(column) == "after" else ""
        if 2 * packed <= len(column.filled) or taken[suffix] or not (order := _order(column)):
            continue
        if suffix and stage(column) != "after" and table.mapping.has(*RATINGS) > 1:
            continue
        taken[suffix] = True
        written = [_plain(row[column.index]) for row in table.sheet.rows[table.header.end :]]
        found = list(map(TRIPLE.fullmatch, written))
        for key, group in zip(order, (1, 3, 4), strict=True):
            # A cell that is no triple goes along whole, so that it is reported as a bad rating.
            cells = [
                match[group] if match else cell * (len(cell) > 2) for match, cell in zip(found, written, strict=True)
            ]
            yield column.index, _LETTERS[key] + suffix, cells


def _order(column: Candidate) -> list[str]:
    label = column.heading.label
    names = _SEPARATOR.split(re.sub(r"\b[SOD]{3}\b", lambda letters: " ".join(letters[0]), label))
    order = [key for name in names for key in VOCABULARY.exact(name) if key in RATINGS]
    if sorted(order) == sorted(RATINGS):
        return order
    return list(RATINGS) if "rpn" in VOCABULARY.match(label) else []


def _arrows(table: Table, rows: list[list[Cell]]) -> Iterator[tuple[int, str, list[str]]]:
    """Leaves the first of the two ratings in `rows`."""
    for key in RATINGS:
        index = table.mapping.first(key)
        if index is None or table.mapping.has(f"{key}_after"):
            continue
        body = rows[table.header.end :]
        found = [_ARROW.fullmatch(_plain(row[index])) for row in body]
        for row, match in zip(body, found, strict=True):
            row[index] = match[1] if match else row[index]
        if any(found):
            yield index, f"{_LETTERS[key]} after", [match[2] if match else "" for match in found]


def _later_rows(table: Table, rows: list[list[Cell]]) -> Iterator[tuple[int, str, list[str]]]:
    """Takes the ratings out of each row marked "After", and whatever it repeats of the row above."""
    mapping, body = table.mapping, rows[table.header.end :]
    marker = next((column.index for column in mapping.columns if _marks_stages(column)), None)
    if marker is None or mapping.has(*RATINGS_AFTER):
        return
    marks = [text(row[marker]) for row in body]
    later = [row for row in range(1, len(body)) if marks[row] in _LATER and marks[row - 1] in _EARLIER]
    for key in RATINGS if later else ():
        for index in mapping.all(key):
            cells = [""] * len(body)
            for row in later:
                cells[row - 1], body[row][index] = text(body[row][index]), ""
            yield index, f"{_LETTERS[key]} after", cells
    for row in later:
        body[row][:] = ["" if cell == above else cell for cell, above in zip(body[row], body[row - 1], strict=True)]


def _marks_stages(column: Candidate) -> bool:
    marks = set(map(text, column.filled))
    return len(marks) == 2 and _has_both_stages(marks)


def _has_both_stages(marks: set[str]) -> bool:
    return any(mark in _EARLIER for mark in marks) and any(mark in _LATER for mark in marks)
