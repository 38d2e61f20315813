"""Writes to a plan's scenarios."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects import edits
from apps.projects.access import only_among
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..models import Plan, Scenario
from ..numerals import number
from ..studies.inputs import NUMBERS, fault

MOST_SCENARIOS = 12
FIELDS = ("name", *NUMBERS)


def clean(plan: Plan, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `FIELDS` that `values` has. A share may be typed as a percentage."""
    cleaned: dict[str, Any] = {}
    errors = {}
    for name in values.keys() & set(NUMBERS):
        given = values[name]
        share = name in ("management_strategy", "fix_effectiveness") or (plan.discrete and name != "length")
        if given in (None, ""):
            cleaned[name] = None
        elif (value := number(given, share=share)) is None:
            errors[name] = _("Enter a number, or leave it empty to follow the plan.")
        else:
            cleaned[name] = value
            if why := fault(plan.discrete, name, cleaned[name]):
                errors[name] = why
    if "name" in values:
        try:
            cleaned["name"] = " ".join(edits.clean_text(values["name"], 60).split())
        except ValidationError as error:
            errors["name"] = error.messages[0]
    if errors:
        raise ValidationError(errors)
    return cleaned


@contextmanager
def changing(user: User, plan: Plan, verb: str, once: Idempotency | None = None) -> Iterator[Writer]:
    """One change to the plan's scenarios, which leaves them within their limit."""
    with writing(plan.project_id, user, f"growth.scenarios.{verb}", once=once) as writer:
        name = writer.fresh(plan).name
        yield writer
        writer.flush()
        if plan.scenarios.count() > MOST_SCENARIOS:
            raise ValidationError({"records": _("A plan has at most 12 scenarios.")})
        if writer.operations():
            writer.detail |= {"name": name, "plan": plan.pk}


def add(user: User, plan: Plan, records: Sequence[Mapping[str, Any]], *, once: Idempotency | None = None) -> Writer:
    """Each may bring its own `id`."""
    with changing(user, plan, "add", once) as writer:
        if writer.repeated:
            return writer
        ids = [each["id"] for each in records if "id" in each]
        if len(set(ids)) < len(ids) or Scenario.objects.filter(pk__in=ids).exists():
            raise Conflict(_("One of these ids is already in use."))
        errors: dict[Any, Any] = {}
        for at, values in enumerate(records):
            try:
                scenario = Scenario(project_id=plan.project_id, plan=plan, **clean(plan, values))
            except ValidationError as error:
                errors[at] = error.message_dict
            else:
                scenario.pk = values.get("id", scenario.pk)
                writer.create(scenario)
        if errors:
            raise exceptions.ValidationError({"records": errors})
    return writer


def edit(user: User, plan: Plan, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    with changing(user, plan, "update", once) as writer:
        if not writer.repeated:
            edits.apply(writer, plan.scenarios.all(), changes, FIELDS, lambda _scenario, values: clean(plan, values))
    return writer


def delete(user: User, plan: Plan, ids: Collection[UUID], *, once: Idempotency | None = None) -> Writer:
    with changing(user, plan, "delete", once) as writer:
        for scenario in () if writer.repeated else only_among(plan.scenarios.all(), ids):
            writer.delete(scenario)
    return writer


def undo(user: User, plan: Plan, number: int, *, once: Idempotency | None = None) -> Writer:
    """Inverts a change to the scenarios, unless its values have changed since."""
    with changing(user, plan, "undo", once) as writer:
        if writer.repeated:
            return writer
        changes = Change.objects.filter(project=plan.project_id, action__startswith="growth.scenarios.")
        change = changes.filter(number=number).first()
        if change is None or change.as_dict()["detail"]["plan"] != str(plan.pk):
            raise ValidationError({"change": _("This list has no such change that can be undone.")})
        revert(writer, change.as_dict()["operations"])
        writer.detail = {"undoes": number}
    return writer
