"""Deletes lots and fault records, and brings them back.

Fault records are not in the change log, and a lot may have very many. The deleted ones go into a stored file, which the
change names with its SHA-256.
"""

import gzip
from collections.abc import Collection
from typing import Any
from uuid import UUID

import orjson
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects import files
from apps.projects.access import only_among
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project, StoredFile
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..batches import Entry
from ..models import COUNTS, Fault, Lot
from ..sources import key_of
from .evidence import one_at_a_time

_LOTS, _FAULTS = "production.lots.delete", "production.faults.delete"
_IDENTITY = ("lot_id", "subject_id", "record", "date")


def delete_faults(user: User, project: Project, ids: Collection[UUID], *, once: Idempotency | None = None) -> Writer:
    with one_at_a_time(user, project), writing(project.pk, user, _FAULTS, once=once) as writer:
        faults = only_among(Fault.objects.filter(project=project), ids)
        if not writer.repeated and (gone := list(faults.values("id", "lot", "subject", "record", "date", *COUNTS))):
            writer.detail = {"faults": gone, **_put_away(user, project, faults)}
    return writer


def delete_lots(user: User, project: Project, ids: Collection[UUID], *, once: Idempotency | None = None) -> Writer:
    """With their fault records."""
    with one_at_a_time(user, project):
        lots = list(only_among(Lot.objects.filter(project=project), ids))
        kept = _put_away(user, project, Fault.objects.filter(lot__in=lots))
        with writing(project.pk, user, _LOTS, once=once) as writer:
            for lot in () if writer.repeated else lots:
                writer.delete(lot)
            if lots:
                writer.detail = {"name": ", ".join(lot.name for lot in lots)[:500], **kept}
        # A request that is repeated after its undo must not take the records again.
        transaction.set_rollback(writer.repeated)
    return writer


def _put_away(user: User, project: Project, faults: QuerySet[Fault]) -> dict[str, Any]:
    gone = list(faults.values("id", *_IDENTITY, *COUNTS, "previous"))
    if not gone:
        return {"fault_records": 0}
    file = files.store(project.pk, user, "fault-records.json.gz", gzip.compress(orjson.dumps(gone), 1))
    faults.delete()
    return {"fault_records": len(gone), "kept_in": {"file": file.pk, "sha256": file.sha256}}


def restore(user: User, project: Project, number: int, *, once: Idempotency | None = None) -> Writer:
    """Undoes change `number`, a deletion of lots or of fault records, unless something has taken their place."""
    with one_at_a_time(user, project):
        change = Change.objects.filter(project=project, number=number, action__in=[_LOTS, _FAULTS]).first()
        logged = change.as_dict() if change else None
        # Deletions by earlier releases kept no file.
        if logged is None or ("kept_in" not in logged["detail"] and logged["detail"].get("fault_records") != 0):
            raise ValidationError({"change": _("This list has no such change that can be undone.")})
        faults = _kept(project, logged["detail"])
        stored = Fault.objects.filter(lot__in={each.lot_id for each in faults}).only(*_IDENTITY)
        taken = not set(map(_key, stored)).isdisjoint(map(_key, faults))
        # Before the project's lock, so that editors do not wait for a large lot. A refusal below takes them out again.
        Fault.objects.bulk_create([] if taken else faults, 2000)
        with writing(project.pk, user, "production.evidence.restore", once=once) as writer:
            if not writer.repeated:
                revert(writer, logged["operations"])
                _check_room(project, faults, taken=taken)
                name = logged["detail"].get("name", "")
                writer.detail = {"undoes": number, "name": name, "fault_records": len(faults)}
        transaction.set_rollback(writer.repeated)
    return writer


def _kept(project: Project, detail: dict[str, Any]) -> list[Fault]:
    if "kept_in" not in detail:
        return []
    content = StoredFile.objects.get(project=project, pk=detail["kept_in"]["file"]).content
    return [Fault(project=project, **values) for values in orjson.loads(gzip.decompress(content))]


def _check_room(project: Project, faults: list[Fault], *, taken: bool) -> None:
    lots = {str(pk): key_of(name) for pk, name in Lot.objects.filter(project=project).values_list("pk", "name")}
    if not {str(each.lot_id) for each in faults} <= lots.keys():
        raise Conflict(_("This cannot be restored, because what it belonged to is gone."))
    if taken or len(set(lots.values())) < len(lots):
        raise Conflict(_("This cannot be restored, because something has taken its place."))


def _key(fault: Fault) -> tuple[Any, ...]:
    return tuple(map(str, Entry(str(fault.lot_id), str(fault.subject_id), fault.record, fault.date, ()).key))
