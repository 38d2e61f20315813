"""A comparison in words, for its page and its files."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.failures.choices import Kind
from apps.failures.fields import CUSTOM_PREFIX, FIELDS, fields_for, figure_text
from apps.failures.frozen import Frozen
from apps.failures.methods.comparison import CellChange, Difference, Piece, mark_words
from apps.failures.report.source import BRIEF_NAMING
from apps.reports.wording import show

from .comparing import Comparison
from .models import Revision


@dataclass(frozen=True)
class Line:
    label: str
    old: str
    new: str
    #: It follows from other cells.
    derived: bool = False
    kind: str = "text"

    @cached_property
    def marked(self) -> tuple[list[Piece], list[Piece]]:
        return mark_words(self.old, self.new)


def kind_labels() -> dict[str, str]:
    return {
        "changed": pgettext("comparison", "Changed"),
        "added": pgettext("comparison", "Added"),
        "deleted": pgettext("comparison", "Deleted"),
        "moved": pgettext("comparison", "Moved"),
    }


def side_name(side: Revision | None) -> str:
    return f"{side} ({side.get_state_display()})" if side else _("Today's worksheet")


def shown(key: str, value: Any) -> str:
    """A cell's value as users read it."""
    if value is None or value == "":
        return ""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if key == "attachments":
        return ", ".join(f"{each['name']} ({each['size']:,} B)" for each in value)
    if key == "scale":
        return f"1–{value}"
    if key == "severity_class":
        return str(value)
    choices = Kind if key == "kind" else FIELDS[key].choices if key in FIELDS else None
    return str(choices(value).label) if choices and value in choices.values else figure_text(value)


class Wording:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.kinds = kind_labels()
        self.labels = {key: str(field.label) for key, field in (FIELDS | fields_for(comparison.new.kind)).items()}
        self.labels |= {"rpn_achieved": _("RPN achieved"), "attachments": _("Attached files")}
        for column in (*comparison.old.columns, *comparison.new.columns):
            self.labels[CUSTOM_PREFIX + column["id"]] = column["name"]
        self._place, self._action = _("Place in the order"), _("Action %(number)d")

    def subject(self, row: Difference) -> list[str]:
        """The row's item, failure mode and cause."""
        return [self._of(row, self.comparison.old.rows, self.comparison.new.rows)[key] for key in BRIEF_NAMING]

    def row_lines(self, row: Difference) -> Iterator[Line]:
        if row.moved:
            yield self._move(self._place, row)
        yield from map(self._line, row.cells)
        for action in row.parts:
            name = self._action % {"number": action.new_number or action.old_number}
            if action.kind in ("added", "deleted") and row.kind == "changed":
                name += f" ({self.kinds[action.kind]})"
            if action.moved:
                yield self._move(f"{name} · {self._place}", action)
            for cell in action.cells:
                yield self._line(cell, f"{name} · ")

    def other_lines(self) -> Iterator[Line]:
        """The settings, the title block and the custom columns."""
        old, new = self.comparison.old, self.comparison.new
        labels = {
            **{"name": _("Name"), "project_name": _("Project"), "marking": _("Confidentiality")},
            **{"scale": _("Rating scale"), "ap_table": _("AP table"), "band": _("AP table")},
            **{"kind": _("Kind of worksheet"), "design_life": _("Design life (hours)")},
            "mission_time": _("Mission time (hours)"),
            "action_severity": _("Action is always required from S"),
            "criterion": _("Rating criterion"),
        }
        for field, before, after in self.comparison.settings:
            key, _colon, detail = field.partition(":")
            yield Line(" · ".join(filter(None, (labels[key], detail))), shown(key, before), shown(key, after))
        for each in self.comparison.title_block:
            label = f"{_('Title block')} · {self._of(each, old.title_block, new.title_block)['label']}"
            yield from self._own_lines(label, each, "value")
        for each in self.comparison.columns:
            label = f"{_('Custom column')} · {self._of(each, old.columns, new.columns)['name']}"
            yield from self._own_lines(label, each, "name")

    def totals(self) -> list[Line]:
        before, after = totals(self.comparison.old), totals(self.comparison.new)
        return [Line(label, before[label], after[label]) for label in before]

    def _own_lines(self, label: str, each: Difference, key: str) -> Iterator[Line]:
        if each.moved:
            yield self._move(f"{label} · {self._place}", each)
        if each.kind != "moved":
            old, new = next(((cell.old, cell.new) for cell in each.cells if cell.field == key), ("", ""))
            yield Line(f"{label} ({self.kinds[each.kind]})", old or "", new or "")

    def _line(self, cell: CellChange, prefix: str = "") -> Line:
        key = cell.field
        derived = key == "rpn_achieved" or (key in FIELDS and FIELDS[key].holder == "derived")
        kind = FIELDS[key].kind if key in FIELDS else "text"
        return Line(prefix + self.labels[key], shown(key, cell.old), shown(key, cell.new), derived, kind)

    @staticmethod
    def _move(label: str, each: Difference) -> Line:
        return Line(label, str(each.old_number), str(each.new_number))

    @staticmethod
    def _of(each: Difference, old: list[Any], new: list[Any]) -> Any:
        return new[each.new_number - 1] if each.new_number else old[(each.old_number or 0) - 1]


def totals(frozen: Frozen) -> dict[str, str]:
    summary = frozen.summary

    def percent(index: float | None) -> str:
        return "–" if index is None else f"{show(index, 1)} %"

    return {
        _("Rows"): show(summary.rows),
        _("Rated rows"): show(summary.rated_rows),
        _("Rows that require action"): "–" if summary.action_required is None else show(summary.action_required),
        "AP H / M / L": " / ".join(map(show, summary.ap.values())) if summary.ap else "–",
        _("Total RPN before"): show(summary.rpn_sum),
        _("Total RPN after"): show(summary.rpn_sum_after),
        _("RPN index, planned"): percent(summary.rpn_index),
        _("RPN index, achieved"): percent(summary.rpn_index_achieved),
    }
