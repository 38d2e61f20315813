"""What a report is built from, and the ways in which its sections look at the rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from heapq import nlargest
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.reports.blocks import Category, Column, Reference, Table, Value
from apps.reports.palette import Tone

from ..fields import FIELDS
from ..methods.priority import PriorityTable
from ..rows import FlatRow, is_live

AP_TONES: dict[str, Tone] = {"H": "high", "M": "medium", "L": "low"}
_NAMING = ("item", "failure_mode", "effect", "cause")
#: For where room is short.
BRIEF_NAMING = ("item", "failure_mode", "cause")


class Line(NamedTuple):
    #: The row's place in the worksheet, from 1.
    number: int
    row: FlatRow


def counted_actions(row: FlatRow) -> list[dict[str, Any]]:
    """An action counts if it has text and is not dropped."""
    return [each for each in row["actions"] if each["text"].strip() and is_live(each)]


def field_column(key: str, kind: Any = "text") -> Column:
    return Column(key, str(FIELDS[key].label), kind)


def rating_columns(group: str = "", suffix: str = "", *, with_ap: bool = True) -> list[Column]:
    """Their keys are those of a flat row."""
    numbers = {"severity": "S", "occurrence": "O", "detection": "D", "rpn": "RPN"}
    columns = [Column(key + suffix, label, "number", group) for key, label in numbers.items()]
    return columns + [Column(f"ap{suffix}", "AP", "badge", group, tones=AP_TONES)] * with_ap


@dataclass(frozen=True, kw_only=True)
class Source:
    """A worksheet at one moment: the live one, or a frozen revision."""

    #: In order, as `rows.read_rows` gives them.
    rows: Sequence[FlatRow]
    scale: int
    table: PriorityTable | None
    #: The day against which actions are overdue.
    as_of: date
    #: Why there is no table, where there is none.
    ap_withheld: str | None = None
    #: The path of the page that shows the rows. Without it, nothing is linked.
    link: str = ""
    #: The most rows in a table; None for all.
    limit: int | None = None

    @cached_property
    def lines(self) -> list[Line]:
        return [Line(number, row) for number, row in enumerate(self.rows, 1)]

    @cached_property
    def rated(self) -> list[Line]:
        return [line for line in self.lines if line.row["rpn"] is not None]

    @cached_property
    def required(self) -> list[Line]:
        return [line for line in self.lines if line.row["action_required"]]

    @cached_property
    def lacking(self) -> list[Line]:
        return [line for line in self.required if not counted_actions(line.row)]

    @property
    def unrated_count(self) -> int:
        return len(self.rows) - len(self.rated)

    @cached_property
    def totals(self) -> dict[str, int]:
        """The sums of RPN before action, as planned and as achieved."""
        return {key: sum(line.row[key] for line in self.rated) for key in ("rpn", "rpn_after", "rpn_achieved")}

    def page(self, text: str, query: str = "") -> Reference | None:
        return Reference(text, self.link + query) if self.link else None

    def link_to(self, line: Line) -> str:
        return self.link and f"{self.link}?row={line.row['id']}"

    def reference(self, line: Line) -> Reference:
        return Reference(str(line.number), self.link_to(line))

    def category(self, line: Line) -> Category:
        detail = " · ".join(line.row[key] for key in BRIEF_NAMING if line.row[key])
        return Category(str(line.number), detail, self.link_to(line))

    def listing(
        self,
        lines: Sequence[Line],
        columns: Sequence[Column],
        values: Callable[[Line], Sequence[Value]],
        *,
        weight: Callable[[Line], Any] | None = None,
        naming: Sequence[str] = _NAMING,
        **block: Any,
    ) -> Table:
        """A table that names each row, then has `columns`. Past the limit it keeps the heaviest, or the first."""
        kept = heaviest(lines, self.limit, weight) if weight and self.limit else lines[: self.limit]
        return Table(
            columns=[Column("number", _("Row"), "number"), *map(field_column, naming), *columns],
            rows=[(line.number, *(line.row[key] for key in naming), *values(line)) for line in kept],
            links=[self.link_to(line) for line in kept] if self.link else [],
            omitted=len(lines) - len(kept),
            **block,
        )


def heaviest(lines: Sequence[Line], count: int, weight: Callable[[Line], Any]) -> list[Line]:
    """In the worksheet's order."""
    return sorted(nlargest(count, lines, weight), key=lambda line: line.number)
