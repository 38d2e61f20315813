"""What the page, the files and the report say about a stage."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from ..models import StageKey
from ..money import format_money
from .lines import Line, StageView, Status
from .reading import Reader
from .select import EXACT

_MOST_NAMES = 3
_NAMING = ("name", "part_number")
_PRICING = ("override", "reason", "quantity", "cost")
_LIST = (*_NAMING, "spare_class", "unit_price", "listed", *_PRICING, "status")
COLUMNS: dict[str, tuple[str, ...]] = {
    StageKey.FIRST: _LIST,
    StageKey.UPDATED: _LIST,
    StageKey.DELIVERY: (
        *_NAMING,
        "criticality",
        "percentile",
        "unit_price",
        "listed",
        *_PRICING,
        "cumulative",
        "status",
    ),
    StageKey.FIELD: (*_NAMING, "unit_price", "need", "listed", *_PRICING, "cumulative", "status"),
}
MONEY = ("unit_price", "cost", "cumulative")
TEXT = (*_NAMING, "spare_class", "reason", "status")


def labels(key: str) -> dict[str, str]:
    """Of a stage's columns, in order."""
    known = {
        "name": _("Item"),
        "part_number": _("Part number"),
        "spare_class": pgettext("spares stage", "Class"),
        "criticality": "Cr",
        "percentile": pgettext("spares stage", "Percentile"),
        "unit_price": pgettext("spares stage", "Unit price"),
        "need": pgettext("spares stage", "Human error"),
        "listed": pgettext("spares stage", "From stage 2")
        if key == StageKey.FIELD
        else pgettext("spares stage", "Listed"),
        "override": pgettext("spares stage", "Override"),
        "reason": pgettext("spares stage", "Reason"),
        "quantity": pgettext("spares stage", "To buy"),
        "cost": pgettext("spares stage", "Cost"),
        "cumulative": pgettext("spares stage", "Running total"),
        "status": pgettext("spares stage", "Result"),
    }
    return {name: known[name] for name in COLUMNS[key]}


def statuses() -> dict[str, str]:
    return {
        Status.LISTED: pgettext("spares result", "Listed"),
        Status.SELECTED: pgettext("spares result", "Selected"),
        Status.PARTLY: pgettext("spares result", "In part"),
        Status.OVERRIDDEN: pgettext("spares result", "Overridden"),
        Status.PASSED_OVER: pgettext("spares result", "Passed over"),
        Status.BELOW_CUT: pgettext("spares result", "Below the cut"),
        Status.NO_PRICE: pgettext("spares result", "No price"),
        Status.NO_CRITICALITY: pgettext("spares result", "No Cr"),
        Status.NO_NEED: pgettext("spares result", "Incomplete"),
        Status.UNLISTED: pgettext("spares result", "Not listed"),
    }


def changed_fields() -> dict[str, str]:
    return {
        "unit_price": pgettext("spares stage", "Unit price"),
        "failure_rate": _("Failure rate"),
        "criticality": "Cr",
        "need": pgettext("spares stage", "Human error"),
        "deleted": _("The candidate was deleted"),
    }


def share(view: StageView) -> str:
    message = _("%(share)s %% of %(amount)s")
    return message % {
        "share": f"{view.share.normalize():f}",
        "amount": format_money(view.equipment_cost, view.currency),
    }


def rule(view: StageView) -> str:
    if view.key == StageKey.FIRST:
        return _(
            "The technical list drawn up at the operational test, against the contract sum. Nothing is cut from it."
        )
    if view.key == StageKey.UPDATED:
        return _("The list as updated before the production contract. Once it has a line, stage 2 draws on it.")
    if view.key == StageKey.FIELD:
        return _(
            "Human-error spares come first, highest mission effect first. "
            "What is left goes to the items that stage 2 could not buy, in its order."
        )
    return _(
        "Chosen from “%(stage)s”, highest Cr first. "
        "An item whose whole quantity does not fit is passed over. Overrides are paid for first."
    ) % {"stage": StageKey(view.basis or StageKey.FIRST).label}


def _some(names: list[str]) -> dict[str, str]:
    shown = ", ".join(name[:60] for name in names[:_MOST_NAMES])
    return {"count": f"{len(names):,}", "names": shown + (", …" if len(names) > _MOST_NAMES else "")}


def _named(lines: list[Line]) -> dict[str, str]:
    return _some([line.name for line in lines])


def repriced_excess(reader: Reader, view: StageView) -> str:
    """A decision freezes the prices that it was made at, but not those that the supplier asks."""
    if not view.frozen or (total := reader.repriced(view)) <= max(view.cap, view.total):
        return ""
    amounts = {"total": total, "amount": EXACT.subtract(total, view.cap)}
    message = _("At today's prices it would cost %(total)s, and pass its cap by %(amount)s.")
    return message % {name: format_money(each, view.currency) for name, each in amounts.items()}


def unbought_planned(reader: Reader) -> str:
    message = _(
        "Planned replacements that are not bought in full, which the availability does not show (%(count)s): %(names)s"
    )
    return message % _some(names) if (names := reader.unbought_planned()) else ""


def excesses(view: StageView) -> list[str]:
    found = []
    if view.over_cap:
        found.append(
            _("This stage passes its cap by %(amount)s.") % {"amount": format_money(-view.left, view.currency)}
        )
    if view.contract_excess:
        amount = format_money(view.contract_excess, view.currency)
        found.append(_("Stages 2 and 3 together pass the contract sum by %(amount)s.") % {"amount": amount})
    return found


def cautions(view: StageView) -> list[str]:
    messages = {
        "price": _("No price, so not in the total (%(count)s): %(names)s"),
        "rate": _("No failure rate (%(count)s): %(names)s"),
        "criticality": _("No Cr, so not ranked (%(count)s): %(names)s"),
        "need": _("Human-error figures incomplete (%(count)s): %(names)s"),
    }
    lacking = {name: [line for line in view.missing if name in line.lacks] for name in messages}
    found = [messages[name] % _named(lines) for name, lines in lacking.items() if lines]
    if view.changed_since_proposed:
        found.insert(0, _("The figures have changed since this stage was proposed."))
    return found
