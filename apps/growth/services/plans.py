"""Writes to plans. A plan that is stored is always feasible."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.functions.models import Item
from apps.projects import deletions, edits
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project

from ..checking import checked_curve, checked_phases
from ..models import Plan

MOST_PLANS = 200
#: The demonstration test's fields have a service of their own.
FIELDS: tuple[str, ...] = ("name", "model", "item", "initial", "goal", "trials", "duration")
FIELDS += ("management_strategy", "fix_effectiveness", "phases", "assumptions")


def _cleaned(plan: Plan, values: Mapping[str, Any]) -> dict[str, Any]:
    """What to store, once the plan as a whole has been found sound with `values` laid over it."""
    cleaned = edits.clean_fields(plan, {name: value for name, value in values.items() if name != "phases"})
    changed = copy(plan)
    vars(changed).update(cleaned)
    if changed.discrete and changed.duration is not None:
        raise ValidationError({"duration": _("A one-shot plan counts trials, not hours.")})
    if not changed.discrete and changed.trials is not None:
        raise ValidationError({"trials": _("An MTBF plan counts hours, not trials.")})
    checked_curve(changed)
    if changed.item not in (None, plan.item) and not Item.objects.filter(project=plan.project_id, pk=changed.item):
        raise ValidationError({"item": _("Choose an item of this project.")})
    return cleaned | {"phases": checked_phases(changed, values.get("phases", plan.phases))}


def _make_room(project: Project) -> None:
    if Plan.objects.filter(project=project).count() >= MOST_PLANS:
        raise ValidationError({"name": _("A project has at most 200 growth plans.")})


def create_plan(user: User, project: Project, *, once: Idempotency | None = None, **values: Any) -> Plan:
    """`values` are the plan's fields; it needs a name, an initial value, a goal, and trials or a duration."""
    with writing(project.pk, user, "growth.plan.create", once=once) as writer:
        if writer.repeated and writer.change:
            return writer.fresh(Plan(pk=writer.change.records[0]))
        _make_room(project)
        plan = Plan(project=project)
        vars(plan).update(_cleaned(plan, dict.fromkeys(("name", "initial", "goal")) | values))
        writer.detail = {"name": plan.name}
        return writer.create(plan)


def update_plan(
    user: User,
    plan: Plan,
    values: Mapping[str, Any],
    expected: Mapping[str, Any] | None = None,
    *,
    once: Idempotency | None = None,
    source: dict[str, Any] | None = None,
) -> Plan:
    """`expected` has the values that the user saw, and `source` names the file that phases came from."""
    action = "growth.phases.import" if source else "growth.plan.update"
    with writing(plan.project_id, user, action, once=once) as writer:
        plan = writer.fresh(plan)
        if writer.repeated:
            return plan
        if values.get("model", plan.model) != plan.model:
            raise ValidationError({"model": _("A plan keeps its model. Make a new plan for the other one.")})
        seen = {name: value for name, value in (expected or {}).items() if name in values}
        cells = [{"id": plan.pk, "field": name, "value": values[name], "expected": seen[name]} for name in seen]
        edits.compare({plan.pk: plan}, cells)
        writer.update(plan, **_cleaned(plan, values))
        if writer.operations():
            writer.detail = {"name": plan.name} | ({"source": source} if source else {})
    return plan


def delete_plan(user: User, plan: Plan, *, once: Idempotency | None = None) -> Writer:
    """Its test results and other records go with it, in one change that `restore_plan` takes back."""
    with writing(plan.project_id, user, "growth.plan.delete", once=once) as writer:
        if not writer.repeated:
            plan = writer.fresh(plan)
            deletions.delete_whole(writer, plan, plan.name)
    return writer


def restore_plan(user: User, project: Project, number: int, *, once: Idempotency | None = None) -> Writer:
    """Takes back the deletion that is change `number`."""
    with writing(project.pk, user, "growth.plan.restore", once=once) as writer:
        if writer.repeated:
            return writer
        change = Change.objects.filter(project=project, number=number, action="growth.plan.delete").first()
        if change is None:
            raise ValidationError({"change": _("That change did not delete a growth plan.")})
        _make_room(project)
        deletions.restore_whole(writer, change)
    return writer


def deleted_plans(project: Project, most: int = 10) -> list[dict[str, Any]]:
    """The latest deletions that can still be taken back: each change's `number`, and the plan's `name`."""
    return deletions.restorable(project, "growth.plan.delete", project.growth_plans.all(), most)


def copy_plan(user: User, plan: Plan, name: str = "", *, once: Idempotency | None = None) -> Plan:
    """The same inputs, phases and demonstration test, with no results or studies."""
    values = {field: getattr(plan, field) for field in Plan.logged_fields() if field != "project"}
    values["name"] = name or _("%(name)s (copy)") % {"name": plan.name[:190]}
    values["item"] = Item.objects.filter(pk=plan.item).values_list("pk", flat=True).first() if plan.item else None
    return create_plan(user, plan.project, once=once, **values)
