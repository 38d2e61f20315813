"""Checks what a run is asked against its plan, and words the mathematics' refusals."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from ..models import RunKind
from ..money import format_money, parse_money
from ..stages.select import text
from .inputs import Inputs
from .shapes import RunSettings

if TYPE_CHECKING:
    from ..methods.backorders import Refused

RATE_FACTORS = (0.5, 0.75, 1.0, 1.5, 2.0)


def suggested(inputs: Inputs) -> RunSettings:
    """Shares around the plan's own."""
    basis = inputs.basis
    total, delivery, error = float(basis.total_share), float(basis.delivery_share), float(basis.error_share)

    def shares(*values: float) -> list[float]:
        return sorted({round(min(each, 100), 4) for each in values} - {0}) or [1.0]

    return RunSettings(
        shares=shares(delivery / 2, delivery * 0.75, delivery, (delivery + total) / 2, total, total + delivery / 2),
        rate_factors=RATE_FACTORS,
        error_shares=shares(error / 4, error / 2, error, error * 1.5),
    )


def checked(inputs: Inputs, kind: str, chosen: Mapping[str, Any]) -> RunSettings:
    """`chosen` has the types of `RunSettings`, but for the budget, which is as typed."""
    settings, errors = RunSettings.of(chosen), {}
    if kind == RunKind.SENSITIVITY:
        offered = suggested(inputs)
        settings = replace(
            settings,
            shares=sorted(set(settings.shares or offered.shares)),
            rate_factors=sorted({1.0, *(settings.rate_factors or offered.rate_factors)}),
            error_shares=sorted(set(settings.error_shares or offered.error_shares)),
        )
    else:
        if "goal" not in chosen and (settings.budget is not None or settings.target_percent is not None):
            settings = replace(settings, goal="target" if settings.budget is None else "budget")
        settings = _with_goal(inputs, settings)
    if settings.bases and (based := sum(each.systems for each in settings.bases)) != inputs.basis.systems:
        message = _("The bases have %(based)s systems in all, and the plan's fleet has %(fleet)s.")
        errors["bases"] = message % {"based": f"{based:,}", "fleet": f"{inputs.basis.systems:,}"}
    elif len({each.name for each in settings.bases}) < len(settings.bases):
        errors["bases"] = _("Give each base a name of its own.")
    if not any(each.complete for each in inputs.parts):
        errors["candidates"] = _("No candidate has both a price and a failure rate.")
    if errors:
        raise ValidationError(errors)
    return settings


def _with_goal(inputs: Inputs, settings: RunSettings) -> RunSettings:
    if settings.goal == "target":
        if not 0 < (settings.target_percent or 0) / 100 < 1:
            raise ValidationError({"target_percent": _("Enter an availability above 0 % and below 100 %.")})
        return replace(settings, budget=None)
    currency, typed = inputs.basis.currency, settings.goal == "budget"
    try:
        amount = parse_money(settings.budget, currency) if typed else None
    except ValidationError as error:
        raise ValidationError({"budget": error.messages}) from None
    if typed and amount is None:
        raise ValidationError({"budget": _("Enter the budget.")})
    settings = replace(settings, target_percent=None, budget=None if amount is None else text(amount))
    budget, required = inputs.budget(settings) or Decimal(0), inputs.required_cost(settings.insure)
    if budget < required:
        message = _("The planned, minimum and fixed quantities alone cost %(cost)s, which is more than %(budget)s.")
        amounts = {"cost": format_money(required, currency), "budget": format_money(budget, currency)}
        raise ValidationError({"budget" if typed else "goal": message % amounts})
    return settings


def refusal(error: "Refused", names: list[str]) -> ValidationError:
    if error.reason == "unreachable":
        message = _("No stock reaches that availability. With the fixed quantities, the most is %(most)s.")
        return ValidationError({"target_percent": message % {"most": f"{float(error.limit or 0):.4%}"}})
    if error.item is not None and error.item < len(names):
        message = _("The demand or quantity of “%(name)s” is too large to optimise. Check its rate and resupply time.")
        return ValidationError({"candidates": message % {"name": names[error.item]}})
    return ValidationError(
        {"candidates": _("The plan is too large to optimise. Use fewer bases or candidates, or check the rates.")}
    )
