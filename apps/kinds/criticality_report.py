"""The criticality analysis of an FMECA, as a report."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from math import fsum
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.failures.choices import SeverityClass
from apps.failures.fields import figure_text
from apps.failures.methods.criticality import CLASSES, rounded
from apps.failures.models import Worksheet
from apps.reports import blocks
from apps.reports.blocks import Block, Cell, Column, Derivation, Fact, Figure, Heading, Reference, Report, Table, Text
from apps.reports.palette import Tone

from .criticality import Criticality, ItemCriticality, ModeCriticality, read_criticality
from .heading import cell_link, headed

_SOURCE = "MIL-STD-1629A, Task 102"
_MOST_BANDS, _MOST_NAMED, _MOST_DECIMALS = 6, 8, 12
_HEAT: tuple[Tone, ...] = ("neutral", "neutral", "warning", "bad")
_CLASS_TONES: dict[str, Tone] = {"I": "bad", "II": "warning", "III": "neutral", "IV": "neutral"}


def criticality_report(worksheet: Worksheet, limit: int | None) -> Report:
    """With at most `limit` rows in each table. Call it under `ledger.consistent_read`."""
    found = read_criticality(worksheet)
    time = worksheet.mission_time
    fact = Fact(_("Mission time (hours)"), None if time is None else figure_text(time))
    parts = list(_Builder(worksheet, found, limit).parts()) if found.modes else []
    return headed(worksheet, _("Criticality analysis"), parts or [_nothing(worksheet)], fact)


def _nothing(worksheet: Worksheet) -> Text:
    text = _("Give each failure mode a severity class, α and β in the worksheet. Its Cm and its item's Cr appear here.")
    return Text(key="empty", text=text, reference=Reference(_("Worksheet"), worksheet.get_absolute_url()))


def _decimals(values: Iterable[float | None]) -> int:
    """Enough for four digits of every value, and no more than it has."""
    exact = (Decimal(f"{value:.4g}").normalize() for value in set(values) if value)
    return min(max((-int(each.as_tuple().exponent) for each in exact if each % 1), default=0), _MOST_DECIMALS)


def _decade(value: float) -> int:
    return Decimal(repr(value)).adjusted()


def _power(exponent: int) -> str:
    return f"{Decimal(10) ** exponent:,f}"


class _Builder:
    def __init__(self, worksheet: Worksheet, found: Criticality, limit: int | None) -> None:
        self.worksheet, self.found, self.limit = worksheet, found, limit
        self.first = {mode.item_id: mode for mode in reversed(found.modes)}

    def parts(self) -> Iterator[Block]:
        yield self._totals()
        incomplete = [mode for mode in self.found.modes if mode.missing]
        if incomplete:
            text = _("Failure modes that lack an input, and so are in no Cr: %(count)d. The sums are lower bounds.")
            yield Text(key="incomplete", text=text % {"count": len(incomplete)}, tone="warning")
        if odd := sum(not item.alphas_whole for item in self.found.items):
            text = _("Items whose mode ratios α do not add to one: %(count)d.")
            yield Text(key="alphas", text=text % {"count": odd}, tone="warning")
        if any(item.cr for item in self.found.items):
            yield Heading(key="matrix-section", title=_("Criticality matrix"))
            yield self._matrix()
        if self.found.items:
            yield Heading(key="items-section", title=_("Items ranked by Cr"))
            yield self._items()
        yield Heading(key="modes-section", title=_("Failure modes by Cm"))
        yield self._modes()
        if incomplete:
            yield Heading(key="missing-section", title=_("Missing inputs"))
            yield self._missing(incomplete)

    def _totals(self) -> blocks.Figures:
        figures = []
        for each in SeverityClass:
            parts = sorted(((item.cr[each], item.item) for item in self.found.items if each in item.cr), reverse=True)
            total = rounded(fsum(cr for cr, _name in parts)) if parts else None
            inputs = [Fact(name, cr) for cr, name in parts[:_MOST_NAMED]]
            if rest := parts[_MOST_NAMED:]:
                inputs.append(Fact(_("All other items"), rounded(fsum(cr for cr, _name in rest))))
            derivation = Derivation("Σ Cr;  Cr = Σ Cm;  Cm = β × α × λp × t", inputs, _SOURCE)
            label = f"Σ Cr · {each.value} {each.label}"
            note = _("per million missions, one piece of each item")
            figures.append(Figure(f"cr_{each.value}", label, total, derivation, decimals=_decimals([total]), note=note))
        return blocks.Figures(key="totals", figures=figures)

    def _matrix(self) -> blocks.Matrix:
        points = [(cr, each, item) for item in self.found.items for each, cr in item.cr.items()]
        decades = [_decade(cr) for cr, _class, _item in points if cr] or [0]
        top = max(decades)
        bottom = max(min(*decades, top - 2), top - _MOST_BANDS + 1)
        placed = defaultdict(list)
        for cr, each, item in sorted(points, key=lambda point: -point[0]):
            reference = Reference(f"{item.item[:40]} ({cr:,.{_decimals([cr])}f})", self._link(item, "item"))
            placed[max(_decade(cr), bottom) if cr else bottom, each].append(reference)
        bands = range(top, bottom - 1, -1)

        def cell(band: int, across: int, each: str) -> Cell:
            along = ((band - bottom) / (top - bottom) + across / (len(CLASSES) - 1)) / 2
            named = placed[band, each]
            return Cell(len(named), tone=_HEAT[round(along * (len(_HEAT) - 1))], references=named[:_MOST_NAMED])

        return blocks.Matrix(
            key="matrix",
            note=_(
                "An item stands once in each class in which it has a Cr. The further up and right, the more urgent."
            ),
            row_titles=["Cr"],
            row_labels=[[f"≥ {_power(band)}" if band > bottom else f"< {_power(band + 1)}"] for band in bands],
            column_title=_("Severity class"),
            column_labels=[f"{each} {SeverityClass(each).label}" for each in CLASSES[::-1]],
            cells=[[cell(band, *each) for each in enumerate(CLASSES[::-1])] for band in bands],
            shows="references",
        )

    def _items(self) -> Table:
        def values(item: ItemCriticality) -> tuple[Any, ...]:
            fitted = None if item.total is None else rounded(item.total * item.pieces)
            remarks = [_("α does not add to 1")] * (not item.alphas_whole)
            if item.incomplete_modes:
                remarks.append(_("Modes left out: %(count)d") % {"count": item.incomplete_modes})
            crs = (item.cr.get(each) for each in CLASSES)
            return item.rank, item.item, *crs, item.total, item.pieces, fitted, item.alpha_sum, "; ".join(remarks)

        one = _("Cr of one piece (per million missions)")
        columns = [
            *(Column("rank", pgettext("place in order", "Rank"), "number"), Column("item", _("Item"))),
            *(Column(f"cr_{each}", each, "number", one) for each in CLASSES),
            Column("total", _("Total"), "number", one),
            *(Column("pieces", _("Quantity"), "number"), Column("fitted", f"Cr × {_('Quantity')}", "number")),
            *(Column("alpha_sum", "Σ α", "number"), Column("remarks", _("Remarks"))),
        ]
        note = _("Cr = Σ Cm of the item's modes in one severity class. The rank is by the total for one piece.")
        return self._table("items", note, columns, self.found.items, values, lambda item: self._link(item, "alpha"))

    def _modes(self) -> Table:
        def values(mode: ModeCriticality) -> tuple[Any, ...]:
            own = ", ".join(["λp"] * mode.own_rate + ["t"] * mode.own_time)
            inputs = (mode.beta, mode.alpha, mode.failure_rate, mode.time)
            return mode.row_number, mode.item, mode.failure_mode, mode.severity_class, *inputs, mode.cm, own

        columns = [
            *self._naming(),
            Column("severity_class", _("Severity class"), "badge", tones=_CLASS_TONES),
            *(Column("beta", "β", "number"), Column("alpha", "α", "number")),
            *(Column("failure_rate", "λp (/10⁶ h)", "number"), Column("time", "t (h)", "number")),
            *(Column("cm", "Cm (/10⁶)", "number"), Column("own", _("The mode's own"))),
        ]
        modes = sorted(self.found.modes, key=lambda mode: (mode.cm is None, -(mode.cm or 0)))
        note = _("Cm = β × α × λp × t. λp is the item's rate and t the mission time, unless the mode gives its own.")
        return self._table("modes", note, columns, modes, values, lambda mode: self._cell(mode, "cm"))

    def _missing(self, modes: list[ModeCriticality]) -> Table:
        names = {"item": _("Item"), "severity_class": _("Severity class"), "beta": "β", "alpha": "α"}
        names |= {
            "failure_rate": _("λp (of the item or the mode)"),
            "operating_time": _("t (of the mission or the mode)"),
        }
        return self._table(
            "missing",
            _("A missing input is never taken as zero."),
            [*self._naming(), Column("missing", _("Missing inputs"))],
            modes,
            lambda mode: (mode.row_number, mode.item, mode.failure_mode, ", ".join(names[key] for key in mode.missing)),
            lambda mode: self._cell(mode, mode.missing[0]),
        )

    @staticmethod
    def _naming() -> list[Column]:
        return [
            Column("number", _("Row"), "number"),
            Column("item", _("Item")),
            Column("failure_mode", _("Failure mode")),
        ]

    def _table(
        self,
        key: str,
        note: str,
        columns: list[Column],
        things: Sequence[Any],
        values: Callable[[Any], tuple[Any, ...]],
        link: Callable[[Any], str],
    ) -> Table:
        kept = things[: self.limit]
        rows = list(map(values, kept))
        # The columns of a group are read across, so they have the same digits.
        alike: dict[str, list[Any]] = defaultdict(list)
        for at, column in enumerate(columns):
            alike[column.group or column.key] += (row[at] for row in rows)
        sized = [
            replace(column, decimals=_decimals(alike[column.group or column.key]))
            if column.kind == "number"
            else column
            for column in columns
        ]
        return Table(
            key=key, note=note, columns=sized, rows=rows, links=list(map(link, kept)), omitted=len(things) - len(kept)
        )

    def _cell(self, mode: ModeCriticality, key: str) -> str:
        return cell_link(self.worksheet, mode.row_id, key)

    def _link(self, item: ItemCriticality, key: str) -> str:
        return self._cell(self.first[item.item_id], key)
