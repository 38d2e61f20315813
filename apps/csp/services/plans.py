"""Writes to plans."""

import re
from collections.abc import Mapping
from copy import copy
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.choices import SeverityClass
from apps.projects import access, deletions, edits
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project, Role
from apps.projects.records import plain

from ..candidates.cells import bounded, without_unit
from ..models import Candidate, Plan, Stage, StageKey, StageState
from ..money import parse_money

MOST_PLANS = 50
SHARES = ("total_share", "delivery_share", "error_share")
REQUIRED = ("name", "systems", "annual_hours", "equipment_cost")
FIELDS = (*REQUIRED, "currency", "support_years", *SHARES, "severity_classes", "notes")
_RANGES = {"systems": (1, 100_000), "annual_hours": (0.01, 8784), "support_years": (0.01, 50)}
_UNITS = {"systems": "대|식|문|systems?", "annual_hours": "h|hrs?|hours?|시간", "support_years": "년|years?"}


def _value(plan: Plan, name: str, value: Any, currency: str) -> Any:
    if name in _RANGES or name in SHARES:
        value = without_unit(value, _UNITS.get(name, "%"))
        if (number := bounded(value, *_RANGES.get(name, (0, 100)), whole=name == "systems")) is None:
            raise ValidationError(_("This field is required."))
        return round(Decimal(str(number)), 4) if name in SHARES else number
    if name == "equipment_cost":
        if not (cost := parse_money(value, currency)):
            raise ValidationError(_("Enter the cost of the whole fleet's main equipment."))
        return cost
    if name == "currency":
        if not re.fullmatch("[A-Z]{3}", currency):
            raise ValidationError(_("Enter a code of three letters, such as KRW or USD."))
        return currency
    if name == "severity_classes":
        if not isinstance(value, list) or any(each not in SeverityClass.values for each in value):
            raise ValidationError(_("Choose among I, II, III and IV."))
        return [each for each in SeverityClass.values if each in value]
    return Plan.logged_fields()[name].clean(edits.clean_text(value), plan)


def _cleaned(plan: Plan, values: Mapping[str, Any]) -> dict[str, Any]:
    cleaned, errors = {}, {}
    currency = str(values.get("currency", plan.currency)).strip().upper()
    for name, value in values.items():
        try:
            cleaned[name] = _value(plan, name, value, currency)
        except ValidationError as error:
            errors[name] = error.messages
    changed = copy(plan)
    vars(changed).update(cleaned)
    if not errors.keys() & SHARES and changed.delivery_share + changed.error_share > changed.total_share:
        message = _("Stages 2 and 3 divide the contract sum, so their shares cannot add to more than it.")
        errors[next(name for name in SHARES if name in values)] = [message]
    if errors:
        raise ValidationError(errors)
    return cleaned


def _make_room(project: Project) -> None:
    if Plan.objects.filter(project=project).count() >= MOST_PLANS:
        raise ValidationError({"name": _("A project has at most 50 spares plans.")})


def _decided(plan: Plan) -> bool:
    return Stage.objects.filter(plan=plan, state=StageState.DECIDED).exists()


def create_plan(user: User, project: Project, *, once: Idempotency | None = None, **values: Any) -> Plan:
    """`values` are the plan's fields, of which it needs `REQUIRED`. It is made with its four stages."""
    with writing(project.pk, user, "csp.plan.create", once=once) as writer:
        if writer.repeated and writer.change:
            return writer.fresh(Plan(pk=writer.change.records[0]))
        return _create(writer, values)


def _create(writer: Writer, values: Mapping[str, Any]) -> Plan:
    _make_room(writer.project)
    plan = Plan(project=writer.project)
    vars(plan).update(_cleaned(plan, {**dict.fromkeys(REQUIRED), **values}))
    writer.create(plan)
    for key in StageKey.values:
        writer.create(Stage(plan=plan, key=key))
    writer.detail = {"name": plan.name}
    return plan


def copy_plan(user: User, plan: Plan, name: str = "", *, once: Idempotency | None = None) -> Plan:
    """The same inputs and candidates, with empty stages."""
    with writing(plan.project_id, user, "csp.plan.create", once=once) as writer:
        if writer.repeated and writer.change:
            return writer.fresh(Plan(pk=writer.change.records[0]))
        plan = writer.fresh(plan)
        name = name or _("%(name)s (copy)") % {"name": plan.name[:190]}
        made = _create(writer, {field: getattr(plan, field) for field in FIELDS} | {"name": name})
        for cells in plan.candidates.values(*Candidate.logged_fields().keys() - {"plan"}):
            writer.create(Candidate(plan=made, **cells))
        return made


def update_plan(
    user: User,
    plan: Plan,
    values: Mapping[str, Any],
    expected: Mapping[str, Any] | None = None,
    *,
    once: Idempotency | None = None,
) -> Plan:
    """`expected` has the values that the user saw."""
    with writing(plan.project_id, user, "csp.plan.update", scope=plan.pk, once=once) as writer:
        plan = writer.fresh(plan)
        if writer.repeated:
            return plan
        cleaned = _cleaned(plan, values)
        seen = {name: value for name, value in (expected or {}).items() if name in values}
        cells = [{"id": plan.pk, "field": name, "value": plain(cleaned[name]), "expected": seen[name]} for name in seen]
        edits.compare({plan.pk: plan}, cells)
        if cleaned.get("currency", plan.currency) != plan.currency and _decided(plan):
            raise ValidationError({"currency": _("A stage has been decided in this currency.")})
        writer.update(plan, **cleaned)
        if writer.operations():
            writer.detail = {"name": plan.name}
    return plan


def delete_plan(user: User, plan: Plan, *, once: Idempotency | None = None) -> Writer:
    """All its records go with it, in one change that `restore_plan` takes back. Only an owner deletes a decision."""
    with writing(plan.project_id, user, "csp.plan.delete", once=once) as writer:
        if not writer.repeated:
            plan = writer.fresh(plan)
            if _decided(plan):
                access.require(user, plan.project_id, Role.OWNER)
            deletions.delete_whole(writer, plan, plan.name)
    return writer


def restore_plan(user: User, project: Project, number: int, *, once: Idempotency | None = None) -> Writer:
    """Takes back the deletion that is change `number`."""
    with writing(project.pk, user, "csp.plan.restore", once=once) as writer:
        if writer.repeated:
            return writer
        change = Change.objects.filter(project=project, number=number, action="csp.plan.delete").first()
        if change is None:
            raise ValidationError({"change": _("That change did not delete a spares plan.")})
        _make_room(project)
        deletions.restore_whole(writer, change)
    return writer


def deleted_plans(project: Project, most: int = 5) -> list[dict[str, Any]]:
    """The latest deletions that can still be taken back: each change's `number`, and the plan's `name`."""
    return deletions.restorable(project, "csp.plan.delete", project.csp_plans.all(), most)
