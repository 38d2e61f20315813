"""A table to be written in any format, and its csv form."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

#: What a spreadsheet would run as a formula. Apostrophes count too, so that the reader can take exactly one off.
_RUNS = re.compile(r"'*[=+\-@]")
_PROGRESS_EVERY = 2000


class Formula(NamedTuple):
    #: Without the "=". {0} stands for the number of its own row, {1} for the next, and so on. Never a user's text.
    text: str
    #: Its result, for whatever does not calculate.
    value: str | float | None


Value = str | float | date | Formula | None


@dataclass(frozen=True)
class Column:
    label: str
    style: Literal["text", "centred", "number", "date"] = "text"
    #: In characters.
    width: float = 20
    hidden: bool = False
    #: What may be typed: a whole number between two bounds, or one of some options.
    between: tuple[int, int] | None = None
    options: Sequence[str] = ()
    #: The background and the ink of a cell, by its text.
    colours: Mapping[str, tuple[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    """A csv file takes only the labels and the values."""

    name: str
    columns: Sequence[Column]
    #: Gone through once.
    rows: Iterable[Sequence[Value]]
    count: int
    #: The title block, as (label, value).
    facts: Sequence[tuple[str, str]] = ()
    #: (label, value). It stands out at the top, and on every printed page.
    marking: tuple[str, str] = ("", "")
    #: Expressions that formulas use, by name.
    names: Mapping[str, str] = field(default_factory=dict)

    def lines(self, progress: Callable[[float], None]) -> Iterator[Sequence[Value]]:
        for done, row in enumerate(self.rows, 1):
            if done % _PROGRESS_EVERY == 0:
                progress(done / self.count)
            yield row


def write_csv(table: Table, progress: Callable[[float], None] = lambda share: None) -> bytes:
    """UTF-8 with a BOM, without which Korean Excel would take it for CP949."""
    text = io.StringIO(newline="")
    # Where the list separator is ";" or a tab, Excel would split an unquoted text there, and run what follows.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_plain(column.label) for column in table.columns)
    writer.writerows(map(_plain, row) for row in table.lines(progress))
    return text.getvalue().encode("utf-8-sig")


def _plain(value: Value) -> str | float | date | None:
    if isinstance(value, Formula):
        value = value.value
    return f"'{value}" if isinstance(value, str) and _RUNS.match(value.lstrip()) else value
