"""Brings an archive in, as a new project or as the later state of one that is here: all of it, or nothing."""

from dataclasses import dataclass
from datetime import datetime
from typing import IO, Any
from uuid import UUID

import psycopg
from django.core.exceptions import PermissionDenied
from django.db import DataError, IntegrityError, models, transaction
from django.http import Http404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.projects import access, files
from apps.projects.ledger import Writer, writing
from apps.projects.models import Membership, Project, Role
from apps.web.errors import Conflict

from . import applying, container, log, people
from .staging import Staged, run

ACTION = "archive.import"
_REFUSED_BY_DATABASE = (DataError, IntegrityError, psycopg.DataError, psycopg.IntegrityError)


class Outcome(models.TextChoices):
    NEW = "new", gettext_lazy("The project is new to this installation.")
    UPDATE = "update", gettext_lazy("The archive is newer than the project here.")
    CURRENT = "current", gettext_lazy("The project here is already up to date.")
    OLDER = "older", gettext_lazy("The project here is newer than the archive, and holds all that is in it.")


@dataclass(frozen=True)
class Arrival:
    """What an import did, or would do."""

    outcome: Outcome
    applied: bool
    project: UUID
    name: str
    revision: int
    head: str
    sha256: str
    exported_at: datetime
    exported_by: str
    new_changes: int
    #: The number of records by model.
    records: dict[str, int]
    #: The names of those who have no account here.
    strangers: list[str]


def import_archive(user: User, file: IO[bytes], name: str, *, preview: bool = False) -> Arrival:
    """A preview verifies the archive in the same way, and writes nothing."""
    user.limits.check_write(None)
    archive = container.Archive(file)
    try:
        with transaction.atomic():
            # Two at once could each pass the checks against the other's absence, and would tie up the web threads.
            if not run("SELECT WHERE pg_try_advisory_xact_lock(hashtextextended('archive import', 0))"):
                raise Conflict(_("Another archive is being imported. Try again in a moment."))
            source = {"name": files.safe_name(name), "sha256": container.sha256_of(file)}
            return _import(user, archive, source, preview)
    except _REFUSED_BY_DATABASE as error:
        cause = error if isinstance(error, psycopg.Error) else error.__cause__
        table = cause.diag.table_name if isinstance(cause, psycopg.Error) else None
        raise container.damaged(f"tables/ ({table.removeprefix('staged_')})" if table else "tables/") from error


def _import(user: User, archive: container.Archive, source: dict[str, str], preview: bool) -> Arrival:
    about = archive.manifest
    project = _existing(user, about["project"])
    named = people.read(archive)
    history = log.read(archive, set(named))
    standing = log.compare(archive, history, project) if project else log.Standing(0, ahead=True, behind=False)
    staged = Staged(archive, set(named))
    staged.load()
    staged.check_apart(history.ids)
    strangers = people.strangers(named)
    if standing.ahead and not preview:
        User.objects.bulk_create(strangers)
        if project:
            standing = _update(user, archive, history, staged, source)
        else:
            _create(user, archive, history, staged, source)
    staged.drop()
    if standing.ahead:
        outcome = Outcome.UPDATE if project else Outcome.NEW
    else:
        outcome = Outcome.OLDER if standing.behind else Outcome.CURRENT
    return Arrival(
        outcome=outcome,
        applied=standing.ahead and not preview,
        sha256=source["sha256"],
        new_changes=about["revision"] - standing.shared if standing.ahead else 0,
        records=staged.counts,
        strangers=sorted(map(str, strangers)),
        **{key: about[key] for key in ("project", "name", "revision", "head", "exported_at", "exported_by")},
    )


def _existing(user: User, pk: UUID) -> Project | None:
    project = Project.objects.filter(pk=pk).first()
    try:
        if project:
            access.require(user, pk, Role.OWNER)
    except (Http404, PermissionDenied) as error:
        message = _("This project is on this installation already. Only one of its owners can bring it up to date.")
        if isinstance(error, PermissionDenied):
            raise PermissionDenied(message) from error
        raise Conflict(message) from error
    return project


def _create(user: User, archive: container.Archive, history: log.Log, staged: Staged, source: dict[str, str]) -> None:
    applying.add(staged)
    with writing(staged.project, user, ACTION, role=None, while_archived=True) as writer:
        _receive(writer, archive, history, 0, source)
        writer.create(Membership(project=writer.project, user=user, role=Role.OWNER))


def _update(
    user: User, archive: container.Archive, history: log.Log, staged: Staged, source: dict[str, str]
) -> log.Standing:
    with writing(staged.project, user, ACTION, role=Role.OWNER, while_archived=True) as writer:
        standing = log.compare(archive, history, writer.project)  # again: someone may have edited since
        applying.update(staged, standing.shared)
        _receive(writer, archive, history, standing.shared, source)
    return standing


def _receive(writer: Writer, archive: container.Archive, history: log.Log, shared: int, source: dict[str, Any]) -> None:
    moved = log.write(archive, history, writer.project, shared)
    applying.check_constraints()
    received = {"first": shared + 1, "last": len(history.hashes), "head": history.hashes[-1]}
    writer.detail = {"name": source["name"], "bulk": True, "source": source, "received": received, "moved": moved}
