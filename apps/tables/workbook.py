"""A file's cells as plain values, whatever its format, and the limits on what is read."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

MAX_BYTES = 50 * 1024 * 1024
MAX_UNPACKED_BYTES = 400 * 1024 * 1024
_DATA_ROWS = 200_000
#: With room for a title block and a header.
MAX_ROWS = _DATA_ROWS + 100
MAX_COLUMNS = 1_000
#: Rows x columns, over all the sheets of a file.
MAX_CELLS = 8_000_000

#: An empty cell is "".
Cell = str | int | float | bool | date | datetime | time | timedelta


class TableError(Exception):
    """A file that cannot be read. The message is for the user; `code` is for programs."""

    def __init__(self, message: str, code: str = "unreadable") -> None:
        super().__init__(message)
        self.code = code


class NoValue(str):
    """A cell that is not empty but has no value: a formula that was never calculated, or an error such as #REF!."""

    __slots__ = ()


class Merge(NamedTuple):
    """A merged range, counted from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    name: str
    #: Rectangular, and `rows[0][0]` is A1. A merged range has its value in its first cell.
    rows: list[list[Cell]]
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    #: The code of the export that the sheet comes from, if it has one, and the row and column where it stood.
    stamp: str = ""
    stamp_at: tuple[int, int] = (0, 0)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0


@dataclass
class Workbook:
    name: str
    #: "xlsx", "xls", "ods", "csv", "html" or "xml", as the content shows.
    format: str
    sheets: list[Sheet]
    #: The encoding of a text file.
    encoding: str = ""
    warnings: list[str] = field(default_factory=list)


def damaged() -> TableError:
    return TableError(
        _("The file is damaged or was cut short. Open it in Excel or LibreOffice and save it again."), "damaged"
    )


def check_size(rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuses a table that is past a limit."""
    if rows > MAX_ROWS:
        message, limit = _("A sheet has more than %(limit)s rows, which is the limit. Split the file."), _DATA_ROWS
    elif columns > MAX_COLUMNS:
        message, limit = _("A sheet has more than %(limit)s columns, which is the limit."), MAX_COLUMNS
    elif max(cells, rows * columns) > MAX_CELLS:
        message, limit = _("The file has more than %(limit)s cells, which is the limit. Split the file."), MAX_CELLS
    else:
        return
    raise TableError(message % {"limit": f"{limit:,}"}, "too_large")
