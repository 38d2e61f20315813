"""The opening of a plan's report: what is bought, how much of the budget that takes, and what it achieves."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports import blocks as b

from ..models import StageKey
from ..money import format_money
from ..optimiser.inputs import Inputs
from ..stages import wording
from ..stages.lines import Line, StageView
from ..stages.reading import Reader
from ..stages.select import EXACT, add_up
from ..standing import availability_of
from .availability import Mark, curve


def blocks(reader: Reader, inputs: Inputs) -> Iterator[b.Block]:
    views = [reader.view(key) for key in StageKey.values]
    delivery, field = reader.view(StageKey.DELIVERY), reader.view(StageKey.FIELD)
    buying = {
        pgettext("spares report", "Stage 1 list"): [reader.technical_list()],
        pgettext("spares report", "Stage 2"): [delivery],
        pgettext("spares report", "Stages 2 and 3"): [delivery, field] if field.bought else [],
    }
    marks = [_mark(inputs, name, own) for name, own in buying.items() if any(view.bought for view in own)]
    for view in views:
        for at, text in enumerate(filter(None, [*wording.excesses(view), wording.repriced_excess(reader, view)])):
            yield b.Text(key=f"budget-excess-{view.key}-{at}", text=f"{view.stage}: {text}", tone="bad")
    yield _figures(inputs, delivery, field)
    if unbought := wording.unbought_planned(reader):
        yield b.Text(key="budget-planned-unbought", text=unbought, tone="warning")
    yield _use(views)
    yield from curve(inputs, marks, reader.plan.currency)
    if delivery.bought or field.bought:
        yield _purchases(delivery, field)


def _mark(inputs: Inputs, name: str, views: Sequence[StageView]) -> Mark:
    bought = Counter[str]()
    for view in views:
        bought.update({str(line.candidate_id): line.quantity for line in view.bought})
    availability = availability_of(inputs.parts, bought, inputs.basis.systems)
    return Mark(name, float(add_up(view.total for view in views)), availability)


def _decimals(*amounts: Decimal | None) -> int:
    """As many as any of them has, and never just one."""
    most = max((len(f"{each.normalize(EXACT):f}".partition(".")[2]) for each in amounts if each), default=0)
    return most and min(max(most, 2), 4)


def _number(amount: Decimal | None) -> float | None:
    return None if amount is None else float(amount)


def _figures(inputs: Inputs, delivery: StageView, field: StageView) -> b.Figures:
    contract, bought = inputs.share(inputs.basis.total_share), _mark(inputs, "", [delivery, field])
    spent = add_up([delivery.total, field.total])
    left = EXACT.subtract(contract, spent)
    unpriced = len({line.candidate_id for line in (*delivery.unpriced, *field.unpriced)})
    unrated = sum(each.pipeline is None for each in inputs.parts)
    names = {"contract": pgettext("spares report", "Contract sum"), "spent": _("Bought in stages 2 and 3")}

    def money(key: str, label: str, amount: Decimal, how: b.Derivation, note: str = "") -> b.Figure:
        # Sums in won leave no room for a unit after them.
        label = f"{label} ({delivery.currency})"
        return b.Figure(key, label, float(amount), how, "", _decimals(amount), note, "bad" if amount < 0 else None)

    shares = [
        b.Fact(_("Cost of the main equipment"), format_money(Decimal(inputs.basis.equipment_cost), delivery.currency)),
        b.Fact(pgettext("spares report", "Share (%)"), float(inputs.basis.total_share)),
    ]
    totals = [b.Fact(str(view.stage), format_money(view.total, view.currency)) for view in (delivery, field)]
    sides = [
        b.Fact(name, format_money(each, delivery.currency))
        for name, each in zip(names.values(), (contract, spent), strict=True)
    ]
    figures = [
        money("contract_sum", names["contract"], contract, b.Derivation(_("Equipment cost × share"), shares)),
        money(
            *("spent", names["spent"], spent, b.Derivation(_("Σ quantity × unit price"), totals)),
            note=_("Without %(count)s that have no price") % {"count": f"{unpriced:,}"} if unpriced else "",
        ),
        money("left", pgettext("spares report", "Left"), left, b.Derivation(" − ".join(names.values()), sides)),
        b.Figure(
            "availability",
            _("Supply availability of what is bought"),
            None if bought.availability is None else bought.availability * 100,
            b.Derivation("A = Π (1 − EBO / (N Z))^Z", [b.Fact("N", inputs.basis.systems)], "Sherbrooke"),
            unit="%",
            decimals=1,
            note=_("Without %(count)s that have no failure rate") % {"count": f"{unrated:,}"} if unrated else "",
        ),
    ]
    return b.Figures(key="budget-figures", figures=figures)


def _use(views: Sequence[StageView]) -> b.Table:
    decimals = _decimals(*(amount for view in views for amount in (view.cap, view.total)))
    currency, cap = views[0].currency, pgettext("spares report", "Cap")
    return b.Table(
        key="budget-use",
        title=_("Use of the budget"),
        note=_("Stage 1 lists what is needed. Stages 2 and 3 buy from it, and divide the contract sum."),
        columns=[
            b.Column("stage", pgettext("spares report", "Stage")),
            b.Column("state", pgettext("spares report", "State")),
            b.Column("items", pgettext("spares report", "Items"), "number"),
            b.Column(
                "share", pgettext("spares report", "Share (%)"), "number", decimals=_decimals(*(v.share for v in views))
            ),
            b.Column("cap", f"{cap} ({currency})", "number", decimals=decimals),
            b.Column("cost", f"{pgettext('spares stage', 'Cost')} ({currency})", "number", decimals=decimals),
            b.Column("left", f"{pgettext('spares report', 'Left')} ({currency})", "number", decimals=decimals),
            b.Column("used", pgettext("spares report", "Used (%)"), "number", decimals=1),
            b.Column("missing", _("Lines with a figure missing"), "number"),
        ],
        rows=[
            [
                *(str(view.stage), view.stage.get_state_display(), len(view.bought)),
                *map(float, (view.share, view.cap, view.total, view.left)),
                float(view.total / view.cap * 100) if view.cap else None,
                len(view.missing),
            ]
            for view in views
        ],
        links=[view.stage.get_absolute_url() for view in views],
    )


def _purchases(delivery: StageView, field: StageView) -> b.Table:
    """An item has a line for each price: a decided stage keeps the one that it was decided at."""
    lines: dict[object, tuple[Line, list[int]]] = {}
    for at, view in enumerate((delivery, field)):
        for line in view.bought:
            lines.setdefault((line.candidate_id, line.unit_price), (line, [0, 0]))[1][at] = line.quantity
    decimals, currency = _decimals(*(line.unit_price for line, _counts in lines.values())), delivery.currency
    quantity, units = pgettext("spares stage", "To buy"), [sum(x.quantity for x in v.bought) for v in (delivery, field)]
    undecided = " · ".join(str(view.stage) for view in (delivery, field) if view.bought and not view.frozen)
    return b.Table(
        key="budget-purchases",
        title=_("Purchase list"),
        note=_("Not yet decided: %(stages)s.") % {"stages": undecided} if undecided else "",
        columns=[
            b.Column("name", _("Item")),
            b.Column("part_number", _("Part number")),
            b.Column("unit_price", f"{pgettext('spares stage', 'Unit price')} ({currency})", "number", "", decimals),
            b.Column("delivery", pgettext("spares report", "Stage 2"), "number", quantity),
            b.Column("field", pgettext("spares report", "Stage 3"), "number", quantity),
            b.Column("quantity", _("Total"), "number", quantity),
            b.Column("cost", f"{pgettext('spares stage', 'Cost')} ({currency})", "number", "", decimals),
        ],
        rows=[
            [
                *(line.name, line.part_number, _number(line.unit_price), *counts, sum(counts)),
                None if line.unit_price is None else float(EXACT.multiply(line.unit_price, sum(counts))),
            ]
            for line, counts in lines.values()
        ],
        totals=[_("Total"), "", "", *units, sum(units), float(add_up([delivery.total, field.total]))],
    )
