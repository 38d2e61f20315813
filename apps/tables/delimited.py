"""Reads csv and tsv text."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import cast

from django.utils.translation import gettext as _

from .workbook import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Cell, Sheet, TableError, check_size

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
#: Our csv export puts an apostrophe before text that a spreadsheet would run as a formula.
_GUARDED = re.compile(r"'+[=+\-@]")
_LITERAL = re.compile(r'="([^"]*)"')
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_SAMPLE = 200_000
_END = "\x00end"

csv.field_size_limit(MAX_BYTES)


def read_delimited(content: str, name: str, *, indents: bool = False) -> Sheet:
    """With `indents`, cells keep their leading spaces, unless the file has spaces before quoted values."""
    if declared := _DECLARED.match(content):
        delimiter, content = declared[1], content[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _regularity(content[:_SAMPLE], candidate))
    content = content.rstrip(f"\r\n{delimiter}")
    _refuse_early(content, delimiter)
    rows = _parse(content, delimiter, indents and f'{delimiter} "' not in content)
    width = max(map(len, rows), default=0)
    check_size(len(rows), width)
    for row in rows:
        if len(row) < width:
            row.extend([""] * (width - len(row)))
    if _GUARDED.search(content) or '="' in content:
        rows = [[_unguard(cell) if cell[:1] in ("'", "=") else cell for cell in row] for row in rows]
    return Sheet(name, cast("list[list[Cell]]", rows))


def _reader(content: str, delimiter: str, indents: bool = False) -> Iterator[list[str]]:
    # Typed by hand, a quoted value often follows a space.
    skip = delimiter != " " and not indents
    return csv.reader((line[0] for line in _LINE.finditer(content)), delimiter=delimiter, skipinitialspace=skip)


def _regularity(sample: str, delimiter: str) -> float:
    """The right delimiter gives many rows of one width, and leaves no quotes at the edges of cells."""
    rows = [row for row in islice(_reader(sample, delimiter), 200) if row]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    weights = [count * (1 + min(width, 12) / 6) for width, count in widths.items()]
    loose = sum(any(cell.endswith('"') and cell.count('"') % 2 for cell in row) for row in rows)
    return max(sum(weights) + max(weights) - loose, 0.1)


def _refuse_early(content: str, delimiter: str) -> None:
    """Counts rows and cells without keeping them, so that an oversized file is refused before it takes up memory."""
    lines = max(content.count("\n"), content.count("\r")) + 1
    pieces = content.count(delimiter) + lines
    if lines <= MAX_ROWS and pieces <= MAX_CELLS:
        return
    rows = cells = 0
    if '"' not in content:
        check_size(rows=lines, cells=pieces)
    for line in islice(_LINE.finditer(content), MAX_ROWS + 1):
        if line.end() - line.start() > _SAMPLE and content.count(delimiter, *line.span()) > _SAMPLE:
            check_size(columns=_SAMPLE)
    for row in _reader(content, delimiter):
        rows, cells = rows + 1, cells + len(row)
        if rows > MAX_ROWS or cells > MAX_CELLS:
            check_size(rows=rows, cells=cells)


def _parse(content: str, delimiter: str, indents: bool) -> list[list[str]]:
    # An open quote swallows the rest of the file, and with it this last line.
    rows = list(_reader(f"{content}\n{_END}", delimiter, indents))
    if rows.pop() != [_END]:
        raise TableError(
            _('A quotation mark (") in row %(row)d is never closed. The file may have been cut short.')
            % {"row": len(rows) + 1},
            "damaged",
        )
    if any(len(row) > MAX_COLUMNS for row in rows):
        for row in rows:
            while row and not row[-1]:
                row.pop()
    return rows


def _unguard(cell: str) -> str:
    if _GUARDED.match(cell):
        return cell[1:]
    # Other systems write ="007" to keep a value as text.
    return literal[1] if (literal := _LITERAL.fullmatch(cell)) else cell
