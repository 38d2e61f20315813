"""Writes to plans."""

import re
from collections.abc import Mapping
from copy import copy
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.choices import SeverityClass
from apps.projects import access, edits
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project, Role
from apps.projects.records import Record, plain
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..candidates.cells import bounded
from ..models import Candidate, Plan, Stage, StageKey, StageState
from ..money import parse_money

MOST_PLANS = 50
SHARES = ("total_share", "delivery_share", "error_share")
REQUIRED = ("name", "systems", "annual_hours", "equipment_cost")
FIELDS = (*REQUIRED, "currency", "support_years", *SHARES, "severity_classes", "notes")
_RANGES = {"systems": (1, 100_000), "annual_hours": (0.01, 8784), "support_years": (0.01, 50)}


def _value(plan: Plan, name: str, value: Any, currency: str) -> Any:
    if name in _RANGES or name in SHARES:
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


def dependants(model: type[Record], ids: list[UUID]) -> list[Record]:
    """Every record that points at one of these, however indirectly."""
    found: dict[UUID, Record] = {}
    for relation in model._meta.get_fields(include_hidden=True) if ids else ():
        if isinstance(relation, models.ManyToOneRel) and issubclass(relation.related_model, Record):
            own = list(relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": ids}))
            found |= {each.pk: each for each in (*dependants(relation.related_model, [one.pk for one in own]), *own)}
    return list(found.values())


def delete_plan(user: User, plan: Plan, *, once: Idempotency | None = None) -> Writer:
    """All its records go with it, in one change that `restore_plan` takes back. Only an owner deletes a decision."""
    with writing(plan.project_id, user, "csp.plan.delete", once=once) as writer:
        if not writer.repeated:
            plan = writer.fresh(plan)
            if _decided(plan):
                access.require(user, plan.project_id, Role.OWNER)
            for record in (*dependants(Plan, [plan.pk]), plan):
                writer.delete(record)
            writer.detail = {"name": plan.name}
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
        if Change.objects.filter(project=project, records__contains=change.records[-1:], number__gt=number).exists():
            raise Conflict(_("This cannot be undone, because it has been changed since."))
        deletion = change.as_dict()
        revert(writer, deletion["operations"])
        writer.detail = {"undoes": number, "name": deletion["detail"]["name"]}
    return writer


def deleted_plans(project: Project, most: int = 5) -> list[dict[str, Any]]:
    """The latest deletions that can still be taken back: each change's `number`, and the plan's `name`."""
    seen, found = set(project.csp_plans.values_list("pk", flat=True)), []
    deletions = Change.objects.filter(project=project, action="csp.plan.delete").order_by("-number").defer("body")
    for change in deletions[:most]:
        if change.records[-1] not in seen:
            seen.add(change.records[-1])
            found.append({"number": change.number, "name": change.as_dict()["detail"]["name"]})
    return found
