"""Deletes a named record, such as a plan, with all that hangs on it, and takes that back."""

from typing import Any
from uuid import UUID

from django.db import models
from django.utils.translation import gettext as _

from apps.web.errors import Conflict

from .ledger import Writer
from .models import Change, Project
from .records import Record
from .reverting import revert


def dependants(model: type[Record], ids: list[UUID]) -> list[Record]:
    """Every record that points at one of these, however indirectly."""
    found: dict[UUID, Record] = {}
    for relation in model._meta.get_fields(include_hidden=True) if ids else ():
        if isinstance(relation, models.ManyToOneRel) and issubclass(relation.related_model, Record):
            own = list(relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": ids}))
            found |= {each.pk: each for each in (*dependants(relation.related_model, [one.pk for one in own]), *own)}
    return list(found.values())


def delete_whole(writer: Writer, record: Record, name: str) -> None:
    """The record itself goes last, which is how the other two functions find it in the change."""
    for each in (*dependants(type(record), [record.pk]), record):
        writer.delete(each)
    writer.detail = {"name": name}


def restore_whole(writer: Writer, change: Change) -> None:
    """Only its latest deletion brings a record back, or what was done between two of them would be lost."""
    later = Change.objects.filter(project=writer.project, number__gt=change.number)
    if later.filter(records__contains=change.records[-1:]).exists():
        raise Conflict(_("This cannot be undone, because it has been changed since."))
    deletion = change.as_dict()
    revert(writer, deletion["operations"])
    writer.detail = {"undoes": change.number, "name": deletion["detail"]["name"]}


def restorable(project: Project, action: str, present: models.QuerySet[Any], most: int) -> list[dict[str, Any]]:
    """The latest deletions that can still be taken back: each change's `number`, and the record's `name`."""
    seen, found = set(present.values_list("pk", flat=True)), []
    for change in Change.objects.filter(project=project, action=action).order_by("-number").defer("body")[:most]:
        if change.records[-1] not in seen:
            seen.add(change.records[-1])
            found.append({"number": change.number, "name": change.as_dict()["detail"]["name"]})
    return found
