"""What the cells of an item or a function can hold."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.projects.edits import clean_text

from .choices import RateUnit
from .methods import amounts
from .models import Function, Item, Node

#: What a cell of Excel holds, and so what a worksheet may have named an item.
MAX_NAME = 32_767
MAX_QUANTITY = 1_000_000_000
COST_STEP = Decimal("0.0001")
_RATE_RANGE = (Decimal("1e-30"), Decimal("1e15"))


def _name(value: Any) -> str:
    if not (name := clean_text(value, MAX_NAME)):
        raise ValidationError(_("Give it a name. To take the line out, delete it."))
    return name


def _quantity(value: Any) -> int:
    count = amounts.quantity(clean_text(value) or "1")
    if count is None or not 0 <= count <= MAX_QUANTITY or count % 1:
        raise ValidationError(_("A quantity is a whole number from 0 to %(most)s.") % {"most": f"{MAX_QUANTITY:,}"})
    return int(count)


def _cost(value: Any) -> Decimal | None:
    if not (text := clean_text(value)):
        return None
    cost = amounts.price(text)
    if cost is None or not 0 <= cost < 10**18:
        raise ValidationError(_("Enter a price of 0 or more, such as 1,250.50, with at most 18 whole digits."))
    if cost != cost.quantize(COST_STEP):
        raise ValidationError(_("A price has at most 4 decimal places."))
    return abs(cost).quantize(COST_STEP)


def _unit(value: Any) -> str:
    if not (text := clean_text(value)):
        return ""
    if unit := {str(label): key for key, label in RateUnit.choices}.get(text) or amounts.rate_unit(text):
        return unit
    raise ValidationError(_("Choose one of: %(fields)s.") % {"fields": ", ".join(map(str, RateUnit.labels))})


def _rate(value: Any) -> tuple[float | None, str]:
    if not (text := clean_text(value)):
        return None, ""
    if (found := amounts.rate(text)) is None:
        raise ValidationError(_("Enter a failure rate, such as 12.5 or 12.5 FIT."))
    if found[0] < 0:
        raise ValidationError(_("A failure rate cannot be negative."))
    if found[0] and not _RATE_RANGE[0] <= found[0] <= _RATE_RANGE[1]:
        raise ValidationError(_("A failure rate is 0, or from 1e-30 to 1e15."))
    return abs(float(found[0])), found[1]


_READERS: dict[str, Callable[[Any], Any]] = {
    "name": _name,
    "part_number": lambda value: clean_text(value, 200),
    "quantity": _quantity,
    "failure_rate": _rate,
    "failure_rate_unit": _unit,
    "unit_cost": _cost,
}
FIELDS: dict[type[Node], tuple[str, ...]] = {Item: tuple(_READERS), Function: ("name",)}


def sift(node: Node, values: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The values that `node` can take, as they are stored, and what is wrong with each of the others."""
    good, errors = {}, {}
    for name, value in values.items():
        try:
            good[name] = _READERS[name](value)
        except ValidationError as error:
            errors[name] = error.messages[0]
    if not isinstance(node, Item):
        return good, errors
    if "failure_rate" in good:
        good["failure_rate"], unit = good["failure_rate"]
        if unit:
            good["failure_rate_unit"] = unit
    rate, unit = good.get("failure_rate", node.failure_rate), good.get("failure_rate_unit", node.failure_rate_unit)
    fault = ""
    if rate is not None and (not unit or ("failure_rate_unit" in errors and "failure_rate" in good)):
        fault = _("A failure rate needs its unit. Choose one, or type it after the figure: 12.5 FIT.")
    elif rate == 0 and unit == RateUnit.MTBF_HOURS:
        fault = _("An MTBF must be above 0.")
    if fault:
        errors["failure_rate" if "failure_rate" in good else "failure_rate_unit"] = fault
    if fault or "failure_rate" in errors:  # a new unit must not come to stand beside the old figure
        good = {name: value for name, value in good.items() if not name.startswith("failure_rate")}
    return good, errors


def clean(node: Node, values: dict[str, Any]) -> dict[str, Any]:
    good, errors = sift(node, values)
    # An editor sends the other cells again, so a unit that came with a refused rate is refused with it.
    if "failure_rate" in errors and "failure_rate_unit" in values and getattr(node, "failure_rate", None) is not None:
        errors.setdefault("failure_rate_unit", errors["failure_rate"])
    if errors:
        raise ValidationError(errors)
    return good
