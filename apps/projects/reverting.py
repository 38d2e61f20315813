"""Takes back a logged change, unless that would overwrite something done since."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db import IntegrityError, models
from django.utils.translation import gettext as _

from apps.web.errors import Conflict

from .ledger import Writer
from .models import Change
from .records import RECORD_TYPES, Record

Operation = dict[str, Any]

#: Only an owner changes these, and never by undoing. A log that came in an archive may claim otherwise.
_NEVER_UNDONE = ("project", "membership", "invitation", "webhook")


def revert(writer: Writer, operations: list[Operation]) -> list[Record]:
    """Writes the inverse of `operations`, and gives the records that it changed or brought back."""
    current = _load(operations)
    conflicts = [conflict for operation in operations for conflict in _stale(operation, current.get(operation["id"]))]
    if conflicts:
        raise Conflict(_("This cannot be undone, because it has been changed since."), conflicts)
    restored, made = [], []
    for operation in operations:
        record = current.get(operation["id"])
        if operation["new"] is None:
            restored.append(writer.create(_rebuilt(operation)))
        elif record and operation["old"] is None:
            made.append(record)
        elif record:
            restored.append(writer.update(record, **record.attributes_for(operation["old"])))
    try:
        writer.flush()
        restored += _restore_parents(writer, restored)
    except IntegrityError as error:
        raise Conflict(_("This cannot be restored, because something has taken its place.")) from error
    _remove(writer, made)
    return restored


def _model(operation: Operation) -> type[Record]:
    if operation["type"] in _NEVER_UNDONE:
        raise Conflict(_("A change to the project's team or settings cannot be undone."))
    return RECORD_TYPES[operation["type"]]


def _load(operations: list[Operation]) -> dict[str, Record]:
    ids = defaultdict(list)
    for operation in operations:
        ids[_model(operation)].append(operation["id"])
    return {str(record.pk): record for model in ids for record in model._default_manager.filter(pk__in=ids[model])}


def _stale(operation: Operation, record: Record | None) -> list[dict[str, Any]]:
    place = {"type": operation["type"], "id": operation["id"]}
    if operation["new"] is None:
        return [{**place, "reason": "restored"}] if record else []
    if record is None:
        return [{**place, "reason": "deleted"}]
    state, old = record.logged_state(), operation["old"] or {}
    conflicts = []
    for name, expected in operation["new"].items():
        found = state.get(name, expected)
        if name in record.keyed and old:
            found = {key: found.get(key) for key in expected}
        if found != expected:
            values = {"field": name, "expected": expected, "current": found, "value": old.get(name)}
            conflicts.append({**place, "reason": "changed", **values})
    return conflicts


def _rebuilt(deletion: Operation) -> Record:
    record = _model(deletion)(id=UUID(deletion["id"]))
    for name, value in record.attributes_for(deletion["old"]).items():
        setattr(record, name, value)
    return record


def _restore_parents(writer: Writer, records: list[Record]) -> list[Record]:
    """Brings back, from the log, whatever `records` point at that was deleted after them."""
    wanted: dict[type[models.Model], set[UUID]] = defaultdict(set)
    for record in records:
        for field in record.logged_fields().values():
            if isinstance(field, models.ForeignKey) and (target := getattr(record, field.attname)):
                wanted[field.related_model].add(target)
    missing = {
        str(pk)
        for model, ids in wanted.items()
        for pk in ids - set(model._default_manager.filter(pk__in=ids).values_list("pk", flat=True))
    }
    if not missing:
        return []
    parents = []
    for change in Change.objects.filter(project=writer.project, records__overlap=list(missing)).order_by("-number"):
        for operation in change.as_dict()["operations"]:
            if operation["id"] in missing and operation["new"] is None:
                missing.remove(operation["id"])
                parents.append(writer.create(_rebuilt(operation)))
    if missing:
        raise Conflict(_("This cannot be restored, because what it belonged to is gone."))
    writer.flush()
    return parents + _restore_parents(writer, parents)


def _remove(writer: Writer, records: list[Record]) -> None:
    """Deletes `records`, but for those that others have come to use."""
    going = {record.pk: record for record in records}
    while used := _in_use(going.values()):
        if not all(going[pk].outlives_undo for pk in used):
            raise Conflict(
                _("This cannot be undone, because something has been added to it since."),
                [{"type": going[pk].record_type, "id": str(pk), "reason": "in_use"} for pk in used],
            )
        going = {pk: record for pk, record in going.items() if pk not in used}
    for record in going.values():
        writer.delete(record)
    writer.flush()


def _in_use(records: Iterable[Record]) -> set[UUID]:
    ids: dict[type[models.Model], list[UUID]] = defaultdict(list)
    for record in records:
        ids[type(record)].append(record.pk)
    used: set[UUID] = set()
    for model, pks in ids.items():
        for relation in model._meta.get_fields(include_hidden=True):
            if isinstance(relation, models.ManyToOneRel):
                users = relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": pks})
                others = users.exclude(pk__in=ids.get(relation.related_model, []))
                used.update(others.values_list(relation.field.name, flat=True))
    return used
