"""Reads and writes tables in any spreadsheet format. It knows nothing of what they hold."""

from .decoding import ENCODINGS
from .formats import read_workbook
from .workbook import MAX_BYTES, MAX_ROWS, Cell, Merge, NoValue, Sheet, TableError, Workbook

__all__ = [
    "ENCODINGS",
    "MAX_BYTES",
    "MAX_ROWS",
    "Cell",
    "Merge",
    "NoValue",
    "Sheet",
    "TableError",
    "Workbook",
    "read_workbook",
]
