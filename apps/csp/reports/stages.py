"""The stages' part of a plan's report, and the tables under a stage's page."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports.blocks import Block, Column, Derivation, Fact, Figure, Figures, Heading, Table, Text, Value
from apps.reports.palette import Tone

from ..models import Plan, StageKey
from ..money import format_money
from ..stages import comparing, wording
from ..stages.exporting import number, rows, signature
from ..stages.lines import Line, StageView, Status
from ..stages.reading import Reader

#: Of the tables that only explain. What is bought is always listed in full.
_MOST_ROWS = 200
_LEFT_OUT = ("override", "reason", "quantity", "cost", "cumulative")


def blocks(plan: Plan, reader: Reader | None = None) -> list[Block]:
    """A section for each stage. The updated list has none until it has a line."""
    reader, found = reader or Reader(plan), list[Block]()
    for key in StageKey.values:
        view = reader.view(key)
        if key != StageKey.UPDATED or view.lines:
            found += [*_section(view), *details(reader, view)]
    return found


def _decimals(view: StageView) -> int:
    """As many as any price has, so that no line seems not to add up."""
    amounts = {line.unit_price for line in view.lines if line.unit_price} | {view.cap}
    places = max(-int(each.normalize().as_tuple().exponent) for each in amounts)
    return min(4, max(2, places)) if places > 0 else 0


def _section(view: StageView) -> Iterator[Block]:
    key, stage, places = f"stage-{view.key}", view.stage, _decimals(view)
    standing = [stage.get_state_display(), signature(view), stage.note, stage.source]
    yield Heading(key=key, title=str(stage), note=" · ".join(filter(None, standing)))
    if not view.lines:
        yield Text(key=f"{key}-empty", text=_("This stage has no lines yet."))
        return
    yield Figures(key=f"{key}-figures", figures=_figures(view, places), note=wording.rule(view))
    for at, text in enumerate(wording.excesses(view)):
        yield Text(key=f"{key}-excess-{at}", text=text, tone="bad")
    for at, text in enumerate(wording.cautions(view)):
        yield Text(key=f"{key}-caution-{at}", text=text, tone="warning")
    overridden = any(line.override is not None or line.reason for line in view.bought)
    hidden = ("override", "status") if overridden else ("override", "reason", "status")
    names = [name for name in wording.COLUMNS[view.key] if name not in hidden]
    yield Table(
        key=f"{key}-bought",
        title=pgettext("spares stage", "Technical list")
        if stage.is_list
        else pgettext("spares stage", "Purchase list"),
        columns=_columns(view, names, places),
        rows=list(rows(view.bought, names)),
        totals=[_("Total"), *(number(view.total) if name == "cost" else "" for name in names[1:])],
    )
    if rest := [line for line in view.lines if not line.quantity and line.status != Status.UNLISTED]:
        yield _not_bought(view, rest, places)


def _figures(view: StageView, places: int) -> list[Figure]:
    def figure(name: str, label: str, amount: Decimal, formula: str, *inputs: Fact) -> Figure:
        tone: Tone | None = "bad" if name != "cap" and view.over_cap else None
        derivation = Derivation(formula, inputs, "Baek and Ha 2021, 2.4")
        return Figure(f"{view.key}-{name}", label, number(amount), derivation, view.currency, places, tone=tone)

    total, cap = pgettext("spares stage", "Cost"), pgettext("spares stage", "Cap")
    both = [Fact(cap, format_money(view.cap, view.currency)), Fact(total, format_money(view.total, view.currency))]
    return [
        figure("total", total, view.total, _("Σ unit price × quantity"), Fact(_("Items"), len(view.bought))),
        figure("cap", cap, view.cap, wording.share(view)),
        figure("left", pgettext("spares stage", "Left"), view.left, f"{cap} − {total}", *both),
    ]


def _columns(view: StageView, names: Sequence[str], places: int) -> list[Column]:
    labels = {
        name: f"{label} ({view.currency})" if name in wording.MONEY else label
        for name, label in wording.labels(view.key).items()
    }
    crs = [line.criticality for line in view.lines if line.criticality and not line.criticality.is_integer()]
    decimals = dict.fromkeys(wording.MONEY, places) | {"percentile": 1, "criticality": _significant(crs)}
    return [
        Column(name, labels[name], "text" if name in wording.TEXT else "number", decimals=decimals.get(name, 0))
        for name in names
    ]


def _significant(values: Sequence[float]) -> int:
    """The decimals that show three digits of the smallest."""
    return min(10, max(1, 2 - Decimal(min(values)).adjusted())) if values else 0


def _not_bought(view: StageView, lines: list[Line], places: int) -> Table:
    hidden = [name for name in _LEFT_OUT if name != "reason" or not any(line.reason for line in lines)]
    names = [name for name in wording.COLUMNS[view.key] if name not in hidden]
    return Table(
        key=f"stage-{view.key}-not-bought",
        title=pgettext("spares stage", "Not bought in this stage"),
        columns=_columns(view, names, places),
        rows=list(rows(lines[:_MOST_ROWS], names)),
        omitted=max(0, len(lines) - _MOST_ROWS),
        selection=_("The first in order of priority."),
    )


def details(reader: Reader, view: StageView) -> Iterator[Block]:
    """How the updated list differs from the first, and what has changed under a decided stage."""
    if view.key == StageKey.UPDATED and (first := reader.view(StageKey.FIRST)).bought and view.bought:
        yield _differences(first, view)
    if drift := reader.drift(view):
        fields = wording.changed_fields()

        def shown(value: Decimal | float | None) -> Value:
            return format_money(value, view.currency) if isinstance(value, Decimal) else value and f"{value:,.10g}"

        labels = {
            "name": _("Item"),
            "field": pgettext("spares stage", "Figure"),
            "decided": pgettext("spares stage", "As decided"),
            "current": pgettext("spares stage", "Now"),
        }
        yield Table(
            key=f"stage-{view.key}-drift",
            title=_("Changed since the decision"),
            note=_("The stage keeps the figures on which it was decided."),
            columns=[Column(name, label) for name, label in labels.items()],
            rows=[[d.line.name, fields[d.field], shown(d.decided), shown(d.current)] for d in drift[:_MOST_ROWS]],
            omitted=max(0, len(drift) - _MOST_ROWS),
            selection=_("The first in order of priority."),
        )


def _differences(first: StageView, updated: StageView) -> Block:
    key, title = "stage-differences", _("Differences from the first list")
    if not (found := comparing.differences(first, updated)):
        return Text(key=key, title=title, text=_("The two lists have the same quantities and costs."))
    places = max(_decimals(first), _decimals(updated))
    change = pgettext("spares stage", "Change of cost")
    known = all(each.cost_change is not None for each in found)
    return Table(
        key=key,
        title=title,
        columns=[
            Column("name", _("Item")),
            Column("part_number", _("Part number")),
            Column("first", pgettext("spares stage", "First list"), "number"),
            Column("updated", pgettext("spares stage", "Updated list"), "number"),
            Column("change", f"{change} ({updated.currency})", "number", decimals=places),
        ],
        rows=[
            [each.name, each.part_number, each.first_quantity, each.updated_quantity, number(each.cost_change)]
            for each in found[:_MOST_ROWS]
        ],
        totals=[_("Total"), "", "", "", number(updated.total - first.total) if known else None],
        omitted=max(0, len(found) - _MOST_ROWS),
        selection=_("The largest changes of cost."),
    )
