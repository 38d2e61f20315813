"""Writes to lots and fault records."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import orjson
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects import access, edits
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Project, Role
from apps.projects.records import plain
from apps.web.ids import uuid7_series

from ..batches import MOST_RECORDS, Batch, Entry, plan
from ..cells import LOT_FIELDS, clean_lot
from ..models import COUNTS, Fault, Lot
from ..sources import key_of

#: Corrections and deletions that a change lists one by one.
MOST_LISTED = 1000
_ANALYSE_FROM = 2000
_COPY = f"COPY {Fault._meta.db_table} (id, project_id, lot_id, subject_id, record, date, {', '.join(COUNTS)}, previous)"


@contextmanager
def one_at_a_time(user: User, project: Project) -> Iterator[None]:
    """Two batches must not both find a record new. This lock is not the project's, so editors do not wait for it."""
    with transaction.atomic():
        access.require(user, project.pk, Role.EDITOR)
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [f"production {project.pk}"])
        yield


def send(
    user: User, project: Project, records: Sequence[dict[str, Any]], *, source: dict[str, Any] | None = None
) -> tuple[Writer, dict[str, Any]]:
    """Stores lots and fault records, all or none, and says what that changed. Sending them again changes nothing."""
    if len(records) > MOST_RECORDS:
        raise ValidationError({"records": _("Send at most 200,000 records at a time.")})
    with one_at_a_time(user, project):
        batch = plan(project.pk, records)
        if batch.errors:
            raise exceptions.ValidationError({"records": batch.errors})
        _copy(project, batch)
        outcome = _outcome(batch)
        with writing(project.pk, user, "production.evidence") as writer:
            for record in (*batch.new_lots, *batch.new_subjects):
                writer.create(record)
            for lot, values, _place in batch.changed_lots:
                writer.update(lot, **values)
            if batch.added or batch.replaced:
                name = _("%(added)s new, %(replaced)s corrected") % outcome
                writer.detail = {"name": name, "bulk": True, "source": source, **outcome}
    return writer, outcome


def _copy(project: Project, batch: Batch) -> None:
    if batch.replaced:
        Fault.objects.filter(pk__in=[each.id for each in batch.replaced]).delete()
    owner, ids = project.pk.hex, uuid7_series()
    with connection.cursor() as cursor:
        with cursor.copy(f"{_COPY} FROM STDIN") as copy:
            for entry in batch.added:
                copy.write_row((next(ids), owner, *entry[:4], *entry.counts, None))
            for pk, old, new, _place in batch.replaced:
                copy.write_row((pk, owner, *new[:4], *new.counts, orjson.dumps(old.counts).decode()))
        if len(batch.added) >= _ANALYSE_FROM:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {Fault._meta.db_table} (project_id, lot_id, subject_id)")


def _outcome(batch: Batch) -> dict[str, Any]:
    def state(entry: Entry) -> dict[str, Any]:
        return {"subject": entry.subject, "date": plain(entry.date), **dict(zip(COUNTS, entry.counts, strict=True))}

    return {
        "added": len(batch.added),
        "replaced": len(batch.replaced),
        "unchanged": batch.unchanged + len(batch.repeats),
        "lots_added": len(batch.new_lots),
        "lots_changed": len(batch.changed_lots),
        "unmatched": len(batch.unmatched),
        "corrections": [
            {"id": pk, "lot": batch.names[new.lot], "record": new.record, "old": state(old), "new": state(new)}
            for pk, old, new, _place in batch.replaced[:MOST_LISTED]
        ],
    }


def edit_lots(
    user: User, project: Project, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None
) -> Writer:
    with one_at_a_time(user, project), writing(project.pk, user, "production.lots.update", once=once) as writer:
        if writer.repeated:
            return writer
        lots = Lot.objects.filter(project=project)
        edited = {each.pk: each for each in edits.apply(writer, lots, changes, LOT_FIELDS, clean_lot)}
        writer.flush()
        uses = Counter(map(key_of, lots.values_list("name", flat=True)))
        errors: Any = {
            at: {"value": [_("Another lot has this name.")]}
            for at, each in enumerate(changes)
            if each["field"] == "name" and uses[key_of(edited[each["id"]].name)] > 1
        }
        if errors:
            raise exceptions.ValidationError({"edits": errors})
    return writer


def __getattr__(name: str) -> Any:
    """Released code finds the deletions here. They live in `deleting`, which imports this module."""
    if name in ("delete_faults", "delete_lots"):
        from . import deleting

        return getattr(deleting, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
