"""Writes to a plan's test results. Each is one change, whose scope is the plan."""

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

from ..models import Plan, Result
from ..tracking import cells, merging
from ..tracking.modes import Catalogue

Values = Mapping[str, Any]


@contextmanager
def _writing(user: User, plan: Plan, verb: str, once: Idempotency | None) -> Iterator[Writer]:
    with writing(plan.project_id, user, f"growth.results.{verb}", scope=plan.pk, once=once) as writer:
        writer.fresh(plan)
        yield writer
        writer.flush()
        if writer.operations():
            if plan.results.count() > cells.MOST_RESULTS:
                raise ValidationError({"records": _("A plan has at most 10,000 lines of results.")})
            writer.detail["name"] = plan.name


def _append(writer: Writer, plan: Plan, results: Sequence[Result]) -> None:
    writer.flush()
    last = plan.results.aggregate(last=Max("number"))["last"] or 0
    for result in results:
        if plan.discrete:
            result.number = result.number or last + 1
            last = max(last, result.number)
        writer.create(result)


def add(user: User, plan: Plan, records: Sequence[Values], *, once: Idempotency | None = None) -> Writer:
    """Each record may bring its own `id`. One without a number comes after all the others."""
    with _writing(user, plan, "add", once) as writer:
        if writer.repeated:
            return writer
        ids = [each["id"] for each in records if "id" in each]
        if len(set(ids)) < len(ids) or Result.objects.filter(pk__in=ids).exists():
            raise Conflict(_("One of these ids is already in use."))
        catalogue, results = Catalogue(plan.project_id), [cells.blank(plan) for _each in records]
        errors: dict[Any, Any] = {}
        for at, (result, record) in enumerate(zip(results, records, strict=True)):
            values = dict(record)
            result.pk = values.pop("id", result.pk)
            try:
                vars(result).update(cells.clean(plan, catalogue, result, values))
            except ValidationError as error:
                errors[at] = error.message_dict
        if errors:
            raise exceptions.ValidationError({"records": errors})
        _append(writer, plan, results)
    return writer


def edit(user: User, plan: Plan, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    with _writing(user, plan, "update", once) as writer:
        if not writer.repeated:
            clean = partial(cells.clean, plan, Catalogue(plan.project_id))
            edits.apply(writer, plan.results.all(), changes, cells.fields_of(plan), clean)
    return writer


def delete(user: User, plan: Plan, ids: Collection[UUID], *, once: Idempotency | None = None) -> Writer:
    with _writing(user, plan, "delete", once) as writer:
        for result in () if writer.repeated else only_among(plan.results.all(), ids):
            writer.delete(result)
    return writer


def load(user: User, plan: Plan, lines: Sequence[Values], way: str, source: dict[str, Any]) -> merging.Merge:
    """Stores a file's lines. They are matched again under the lock, since the preview may be old."""
    with _writing(user, plan, "import", None) as writer:
        merge = merging.merge(plan, lines, way)
        for error in merge.errors.values():
            raise error
        for result in merge.removed:
            writer.delete(result)
        for result, values in merge.changed.values():
            writer.update(result, **values)
        _append(writer, plan, list(merge.added.values()))
        if writer.operations():
            writer.detail["source"] = source
    return merge


def undo(user: User, plan: Plan, number: int, *, once: Idempotency | None = None) -> Writer:
    """Inverts a change to this plan's results, unless its values have changed since."""
    with _writing(user, plan, "undo", once) as writer:
        if writer.repeated:
            return writer
        if (change := changes_of(plan).filter(number=number).first()) is None:
            raise ValidationError({"change": _("This list has no such change that can be undone.")})
        for result in revert(writer, change.as_dict()["operations"]):
            if isinstance(result, Result) and (result.failures or 0) > (result.trials or 1):
                raise Conflict(_("This cannot be undone, because it has been changed since."))
        writer.detail["undoes"] = number
    return writer


def changes_of(plan: Plan) -> QuerySet[Change]:
    return Change.objects.filter(project=plan.project_id, scope=plan.pk, action__startswith="growth.results.")
