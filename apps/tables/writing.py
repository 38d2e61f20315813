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
    #: Without the "=", and never a user's text. {0} stands for the number of its own row, {1} for the next, and so on;
    #: {top[4]} for the row that shows its line's value in column 4, which is an earlier one where that cell is merged.
    #: In `Table.totals`, {first} and {last} stand for the rows at which the lines start and end.
    text: str
    #: Its result, for whatever does not calculate.
    value: str | float | None


Value = str | float | date | Formula | None
#: (label, value)
Fact = tuple[str, str]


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
    #: Neighbours with the same group stand under it as one heading.
    group: str = ""
    #: What the column holds, for whoever reads the file back.
    key: str = ""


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
    #: What kind of document it is. With one, the table is laid out as a form, with a boxed title block.
    heading: str = ""
    #: What a table with no heading is of. Only a PDF shows it.
    subject: str = ""
    #: A form's sign-off boxes, as (role, name and date). An empty one is signed by hand.
    signatures: Sequence[Fact] = ()
    #: By column index, the runs of lines that are one cell. Every line of a run holds the cell's value, so that a run
    #: can be cut at a page's end, except that a figure which is summed stands on the first line alone.
    merged: Mapping[int, Sequence[range]] = field(default_factory=dict)
    #: Lines below the table. Each starts with its label.
    totals: Sequence[Sequence[Value]] = ()
    #: Small tables that explain this one, such as its rating criteria. Their rows are lists.
    annexes: Sequence["Table"] = ()
    #: Custom document properties of an xlsx file, by name.
    properties: Mapping[str, str] = field(default_factory=dict)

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
