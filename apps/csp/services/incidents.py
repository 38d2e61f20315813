"""Writes to a plan's incident log, and undo for all that its human-error spares rest on."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects import edits
from apps.projects.access import only_among
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..errors import cells, merging
from ..errors.classing import by_candidate, stored_errors
from ..errors.matrix import mission_of
from ..errors.naming import Catalogue
from ..methods.human_error import adds_to_one
from ..models import Incident, Plan

Values = Mapping[str, Any]
#: The cells that decide whether, and how much, an incident counts.
_COUNTING = ("item", "count", "cause", "remedy")


@contextmanager
def changing(user: User, plan: Plan, verb: str, once: Idempotency | None = None) -> Iterator[Writer]:
    """One change, whose scope is the plan."""
    with writing(plan.project_id, user, f"csp.errors.{verb}", scope=plan.pk, once=once) as writer:
        writer.fresh(plan)
        yield writer
        if writer.operations():
            writer.detail["name"] = plan.name


def _excess(writer: Writer, plan: Plan, catalogue: Catalogue) -> dict[UUID, str]:
    writer.flush()
    return merging.excess(plan, lambda: by_candidate(stored_errors(plan), catalogue))


def _check_size(plan: Plan, more: int, field: str) -> None:
    if plan.incidents.count() + more > cells.MOST_INCIDENTS:
        raise ValidationError({field: _("A plan has at most 10,000 incidents.")})


def _next_position(plan: Plan) -> int:
    return (plan.incidents.aggregate(last=Max("position"))["last"] or 0) + 1


def add(user: User, plan: Plan, records: Sequence[Values], *, once: Idempotency | None = None) -> Writer:
    """Each record may bring its own `id`."""
    with changing(user, plan, "add", once) as writer:
        if writer.repeated:
            return writer
        _check_size(plan, len(records), "records")
        ids = [each["id"] for each in records if "id" in each]
        if len(set(ids)) < len(ids) or Incident.objects.filter(pk__in=ids).exists():
            raise Conflict(_("One of these ids is already in use."))
        catalogue, first, made = Catalogue(plan), _next_position(plan), []
        errors: dict[Any, Any] = {}
        for at, record in enumerate(records):
            values, incident = dict(record), Incident(plan_id=plan.pk, position=first + at)
            incident.pk = values.pop("id", incident.pk)
            try:
                vars(incident).update(cells.clean_incident(catalogue, incident, values))
                made.append(writer.create(incident))
            except ValidationError as error:
                errors[at] = error.message_dict
        if not errors:
            faults = _excess(writer, plan, catalogue)
            found = {at: merging.fault_of(each, catalogue, faults) for at, each in enumerate(made)}
            errors = {at: {"count": [fault]} for at, fault in found.items() if fault}
        if errors:
            raise exceptions.ValidationError({"records": errors})
    return writer


def edit(user: User, plan: Plan, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    with changing(user, plan, "update", once) as writer:
        if writer.repeated:
            return writer
        catalogue = Catalogue(plan)
        clean = partial(cells.clean_incident, catalogue)
        edited = {each.pk: each for each in edits.apply(writer, plan.incidents.all(), changes, cells.INCIDENT, clean)}
        counting = {at: edited[change["id"]] for at, change in enumerate(changes) if change["field"] in _COUNTING}
        faults = _excess(writer, plan, catalogue) if counting else {}
        found = {at: merging.fault_of(each, catalogue, faults) for at, each in counting.items()}
        errors: dict[Any, Any] = {at: {"value": [fault]} for at, fault in found.items() if fault}
        if errors:
            raise exceptions.ValidationError({"edits": errors})
    return writer


def delete(user: User, plan: Plan, ids: Collection[UUID], *, once: Idempotency | None = None) -> Writer:
    with changing(user, plan, "delete", once) as writer:
        for incident in () if writer.repeated else only_among(plan.incidents.all(), ids):
            writer.delete(incident)
    return writer


def load(user: User, plan: Plan, lines: Sequence[Values], way: str, source: dict[str, Any]) -> merging.Merge:
    """Stores a file's lines. They are matched again under the lock, since the preview may be old."""
    with changing(user, plan, "import") as writer:
        merge = merging.merge(plan, Catalogue(plan), lines, way)
        for error in merge.errors.values():
            raise error
        for incident in merge.removed:
            writer.delete(incident)
        for incident, values in merge.changed.values():
            writer.update(incident, **values)
        for position, incident in enumerate(merge.added.values(), _next_position(plan)):
            incident.position = position
            writer.create(incident)
        if writer.operations():
            writer.detail["source"] = source
    return merge


def undo(user: User, plan: Plan, number: int, *, once: Idempotency | None = None) -> Writer:
    """Inverts a change to the incidents, the task figures or the matrix, unless that would break a rule of theirs."""
    with changing(user, plan, "undo", once) as writer:
        if writer.repeated:
            return writer
        if (change := changes_of(plan).filter(number=number).first()) is None:
            raise ValidationError({"change": _("This list has no such change that can be undone.")})
        catalogue = Catalogue(plan)
        before = _excess(writer, plan, catalogue)
        revert(writer, change.as_dict()["operations"])
        for pk, fault in _excess(writer, plan, catalogue).items():
            if pk not in before:
                raise Conflict(fault)
        _check_size(plan, 0, "change")
        mission = mission_of(plan)
        weights = mission.weights
        if weights and not (adds_to_one([*weights.values()]) and weights.keys() <= set(mission.functions)):
            raise Conflict(_("This cannot be undone, because it has been changed since."))
        writer.detail["undoes"] = number
    return writer


def changes_of(plan: Plan) -> QuerySet[Change]:
    return Change.objects.filter(project=plan.project_id, scope=plan.pk, action__startswith="csp.errors.")
