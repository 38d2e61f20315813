"""The one write path: lock the project, check the role, write, append one numbered change, notify on commit."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar
from uuid import UUID

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.web.errors import Conflict

from . import access, chain
from .models import Change, Project, Role
from .records import Record, difference, plain

CHANNEL = "faultsheet_changes"

# A project's writes take turns, so every round trip and every millisecond in the ORM under the lock limits how many
# people can edit at once. NO KEY, so that a long import's foreign-key checks neither wait nor make editors wait.
_LOCK = "SELECT * FROM projects_project WHERE id = %s FOR NO KEY UPDATE"
# PostgreSQL delivers the notice at commit, and never after a rollback.
_APPEND = """
    WITH advanced AS (UPDATE projects_project SET revision = %(number)s, head = %(hash)s WHERE id = %(project_id)s),
    logged AS (
        INSERT INTO projects_change
            (id, project_id, number, body, hash, author_id, action, scope, records, idempotency_key, request_digest)
        VALUES (%(id)s, %(project_id)s, %(number)s, %(body)s, %(hash)s, %(author_id)s, %(action)s, %(scope)s,
            %(records)s::uuid[], %(idempotency_key)s, %(request_digest)s)
    )
    SELECT pg_notify(%(channel)s, %(notice)s)
"""

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Idempotency:
    """A client's key for one request, and a digest of that request."""

    key: str
    digest: str


@dataclass
class _Touched:
    record: Record
    #: None for a record that this change creates.
    before: dict[str, Any] | None
    deleted: bool = False


class Writer:
    """Collects one change. Records reach the database together at the end, in a few queries however many they are.

    Read a record after the writer is open (see `fresh`), so that the log's old value is the true one.
    """

    def __init__(self, project: Project, user: User) -> None:
        self.project = project
        self.user = user
        #: Facts for the log that belong to no record, such as the name of an imported file.
        self.detail: dict[str, Any] = {}
        #: The log's entry, once written. None where nothing changed.
        self.change: Change | None = None
        #: True where this request was carried out before: `change` is that one, and the caller must write nothing.
        self.repeated = False
        self._touched: dict[UUID, _Touched] = {}
        self._unsaved: dict[UUID, set[str] | None] = {}

    def fresh(self, record: R) -> R:
        for found in type(record)._default_manager.filter(pk=record.pk).order_by():
            return found
        raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."))

    def create(self, record: R) -> R:
        self.logged_creation(record)
        self._unsaved[record.pk] = None
        return record

    def logged_creation(self, record: Record) -> None:
        """Logs a record that this transaction saved before it took the lock."""
        self._touched[record.pk] = _Touched(record, None)

    def update(self, record: R, **values: Any) -> R:
        touched = self._touch(record)
        for name, value in values.items():
            setattr(record, name, value)
            setattr(touched.record, name, value)
        if (names := self._unsaved.setdefault(record.pk, set())) is not None:
            names.update(values)
        return record

    def delete(self, record: Record) -> None:
        self._touch(record).deleted = True
        self._unsaved[record.pk] = None

    def _touch(self, record: Record) -> _Touched:
        if record.pk not in self._touched:
            self._touched[record.pk] = _Touched(record, record.logged_state())
        return self._touched[record.pk]

    def flush(self) -> None:
        """Writes what is pending, so that queries see it. Foreign keys are checked at commit, so order is free."""
        deleted: dict[type[Record], list[UUID]] = defaultdict(list)
        saved: dict[tuple[type[Record], frozenset[str]], list[Record]] = defaultdict(list)
        for pk, names in self._unsaved.items():
            touched = self._touched[pk]
            if touched.deleted:
                deleted[type(touched.record)].append(pk)
            elif names != set():
                saved[type(touched.record), frozenset(names or ())].append(touched.record)
        self._unsaved.clear()
        for model, ids in deleted.items():
            model._default_manager.filter(pk__in=ids).delete()
        for (model, changed), records in saved.items():
            # An upsert is Django's only bulk update whose cost is linear.
            model._default_manager.bulk_create(
                records, 2000, update_conflicts=bool(changed), update_fields=sorted(changed), unique_fields=["id"]
            )

    def operations(self) -> list[dict[str, Any]]:
        """The net effect on each record. A creation has no old state and a deletion no new one."""
        operations = []
        for pk, touched in self._touched.items():
            old, new = touched.before, None if touched.deleted else touched.record.logged_state()
            if old is not None and new is not None:
                old, new = difference(old, new, touched.record.keyed)
            if old or new:
                operations.append({"type": touched.record.record_type, "id": str(pk), "old": old, "new": new})
        return operations


@contextmanager
def writing(
    project_id: UUID,
    user: User,
    action: str,
    *,
    role: Role | None = Role.EDITOR,
    scope: UUID | None = None,
    once: Idempotency | None = None,
    while_archived: bool = False,
) -> Iterator[Writer]:
    """One change to a project, whole or not at all. `role` is None only for someone who is joining it."""
    with transaction.atomic():
        [project] = Project.objects.raw(_LOCK, [project_id])
        if role is not None:
            access.require(user, project_id, role)
        user.limits.check_write(project_id)
        if project.archived and not while_archived:
            raise Conflict(_("This project is archived. An owner can reopen it in the settings."))
        writer = Writer(project, user)
        if once:
            writer.change = _earlier(project, user, once)
            writer.repeated = writer.change is not None
        yield writer
        if not writer.repeated:
            writer.flush()
            writer.change = _append(writer, action, scope, once)


@contextmanager
def consistent_read() -> Iterator[None]:
    """Lets several queries see one and the same revision, without making editors wait."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def current_revision(project_id: UUID) -> int:
    return Project.objects.values_list("revision", flat=True).get(pk=project_id)


def _earlier(project: Project, user: User, once: Idempotency) -> Change | None:
    for change in Change.objects.filter(project=project, author=user, idempotency_key=once.key):
        if change.request_digest != once.digest:
            raise Conflict(_("This Idempotency-Key was already used for a different request."))
        return change
    return None


def _append(writer: Writer, action: str, scope: UUID | None, once: Idempotency | None) -> Change | None:
    operations = writer.operations()
    if not operations and not writer.detail:
        return None
    project = writer.project
    project.revision += 1
    body = chain.canonical(
        {
            "format": chain.FORMAT,
            "project": str(project.pk),
            "number": project.revision,
            "previous": project.head,
            "at": timezone.now().isoformat(timespec="microseconds"),
            "author": {"id": str(writer.user.pk), "name": str(writer.user)},
            "action": action,
            "scope": plain(scope),
            "operations": operations,
            "detail": plain(writer.detail),
        }
    )
    project.head = chain.digest(body)
    change = Change(
        project=project,
        number=project.revision,
        body=body,
        hash=project.head,
        author=writer.user,
        action=action,
        scope=scope,
        records=[operation["id"] for operation in operations],
        idempotency_key=once.key if once else "",
        request_digest=once.digest if once else "",
    )
    with connection.cursor() as cursor:
        cursor.execute(_APPEND, {**vars(change), "channel": CHANNEL, "notice": f"{project.pk} {project.revision}"})
    return change
