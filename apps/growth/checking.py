"""Checks a plan's inputs, and says how to mend those that are refused."""

from collections.abc import Sequence
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.projects.edits import clean_text

from .curves import decimals
from .methods import pm2, remedies
from .models import Plan
from .numerals import number
from .wording import figure, phase_labels

MOST_PHASES = 50
SYMBOLS = {"management_strategy": "MS", "fix_effectiveness": "d"}


def explain(refusal: pm2.Refused, plan: Plan) -> str:
    """Why `plan.curve()` was refused."""
    if refusal.reason == "above_potential":
        return _impossible(plan)
    if refusal.reason == "no_growth":
        return _("The goal must be above the initial value; otherwise there is no growth to plan.")
    if refusal.reason == "unbounded":
        return _("MS and d cannot both be 1, since the MTBF would then grow without limit.")
    if refusal.field == "trials":
        return _("Enter a whole number of trials from 2 to 10,000.")
    if refusal.field in SYMBOLS:
        return _("Enter a share above 0 and at most 1, such as 0.7.")
    if plan.discrete:
        return _("Enter a reliability of at least 0.001 and below 1, such as 0.8.")
    return _("Enter from 0.001 to 1,000,000,000 hours.")


def remedies_for(plan: Plan) -> remedies.Remedies:
    solve = remedies.discrete if plan.discrete else remedies.continuous
    return solve(plan.initial, plan.goal, plan.management_strategy, plan.fix_effectiveness)


def least_inputs(plan: Plan) -> dict[str, float]:
    """For each input that alone can make the goal possible, the least value of four figures or more that does."""
    found, least = remedies_for(plan), {}
    given = {name: getattr(plan, name) for name in ("model", "initial", "goal", "trials", "duration", *SYMBOLS)}
    for name in ("initial", *SYMBOLS):
        if (bound := getattr(found, name)) is None:
            continue
        for figures in range(4, 13):
            value = _next_above(bound, figures)
            try:
                Plan(**given | {name: value}).curve()
            except pm2.Refused:
                continue
            least[name] = value
            break
    return least


def _next_above(bound: float, figures: int) -> float:
    # Rounding first keeps a bound such as 0.49999999999999994 from being passed by 0.5, which only equals it.
    exact = Decimal(f"{bound:.13g}")
    unit = Decimal(1).scaleb(exact.adjusted() - figures + 1)
    return float(exact.quantize(unit, ROUND_FLOOR) + unit)


def symbol(plan: Plan, field: str) -> str:
    return SYMBOLS.get(field) or ("R" if plan.discrete else "M") + field[0].upper()


def _impossible(plan: Plan) -> str:
    least = least_inputs(plan)
    sentences = [
        _("No amount of testing reaches this goal, because the growth potential is %(potential)s.")
        % {"potential": f"{remedies_for(plan).growth_potential:.{max(6, decimals(plan))}g}"}
    ]
    if least:
        choices = "; ".join(f"{symbol(plan, name)} ≥ {value:.12g}" for name, value in least.items())
        sentences.append(_("Any one of these would make it possible: %(choices)s.") % {"choices": choices})
    if lacking := [each for name, each in SYMBOLS.items() if name not in least]:
        sentences.append(_("Not enough alone, even at 1: %(inputs)s.") % {"inputs": ", ".join(lacking)})
    return " ".join(sentences)


def checked_curve(plan: Plan) -> pm2.Curve:
    """The curve of a plan that may be unsaved, or a ValidationError keyed by field."""
    try:
        return plan.curve()
    except pm2.Refused as refusal:
        raise ValidationError({refusal.field: explain(refusal, plan)}) from None


def read_phases(plan: Plan, phases: Sequence[dict[str, Any]]) -> tuple[list[dict[str, Any]], dict[int, dict[str, str]]]:
    """The phases as they are stored, and what is wrong with them, by index and then by field."""
    cleaned, faults, since = [], {}, 0.0
    for at, phase in enumerate(phases):
        end, lag, errors = number(phase.get("end")), number(phase.get("lag") or 0), {}
        try:
            name = " ".join(clean_text(phase.get("name"), 100).split())
        except ValidationError as error:
            name, errors["name"] = "", error.messages[0]
        if fault := _amount_fault(plan, end) or _end_fault(plan, end or 0, since):
            errors["end"] = fault
        if fault := _amount_fault(plan, lag):
            errors["lag"] = fault
        elif lag and end and lag > end:
            errors["lag"] = _("The lag cannot reach back before the start of the test.")
        if errors:
            faults[at] = errors
        else:
            kind = int if plan.discrete else float
            name = name or _("Phase %(number)s") % {"number": at + 1}
            cleaned.append({"name": name, "end": kind(end or 0), "lag": kind(lag or 0)})
            since = end or 0
    return cleaned, faults


def _amount_fault(plan: Plan, amount: float | None) -> str:
    if amount is not None and amount >= 0 and (amount.is_integer() or not plan.discrete):
        return ""
    return _("Enter a whole number of trials.") if plan.discrete else _("Enter a number of hours.")


def _end_fault(plan: Plan, end: float, since: float) -> str:
    if end <= since:
        return _("It must end after %(since)s. Count from the start of the whole test.") % {"since": figure(since)}
    if end > plan.length:
        return _("It ends after the test does, at %(length)s.") % {"length": figure(plan.length)}
    return ""


def checked_phases(plan: Plan, phases: Any) -> list[dict[str, Any]]:
    if not isinstance(phases, list) or not all(isinstance(each, dict) for each in phases):
        raise ValidationError({"phases": _("Send a list of phases, each with a name, an end and a lag.")})
    if len(phases) > MOST_PHASES:
        raise ValidationError({"phases": _("A plan has at most 50 phases.")})
    cleaned, faults = read_phases(plan, phases)
    if faults:
        labels = phase_labels(plan.discrete)
        line = _("Phase %(number)s, %(field)s: %(fault)s")
        messages = [
            line % {"number": at + 1, "field": labels[field], "fault": fault}
            for at, errors in faults.items()
            for field, fault in errors.items()
        ]
        raise ValidationError({"phases": messages})
    return cleaned
