"""Writes a backup from one snapshot of the database. Editors do not wait for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from django.db import connection, transaction
from psycopg import sql

from config import __version__
from config.runtime import StartupError
from config.runtime.startup import MIGRATION_LOCK

from . import catalog, container
from .container import Manifest, Table, Writer

#: A session's key signs its holder in, and the secret key without which it is useless stays behind.
_WITHOUT_ROWS = {"django_session"}


def back_up(path: Path) -> Manifest:
    with catalog.explained("No backup was written"), container.writing(path) as file, _snapshot() as tables:
        [(moment, postgresql)] = catalog.run("SELECT now(), split_part(current_setting('server_version'), ' ', 1)")
        manifest = Manifest(
            release=__version__,
            postgresql=postgresql,
            created_at=moment.astimezone(UTC).isoformat(timespec="seconds"),
            migrations=catalog.applied_migrations(),
            tables=[_copy(file, name, columns) for name, columns in tables.items()],
        )
        file.add_manifest(manifest)
    return manifest


def stamp() -> str:
    """The time, for a file's name. Such names sort by age."""
    return f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"


@contextmanager
def _snapshot() -> Iterator[dict[str, list[str]]]:
    # A migration that rewrites a table would empty it for an earlier snapshot. So a running one is waited for, and
    # the tables' locks then keep the next one out. They let every read and write through.
    catalog.run("SELECT pg_advisory_lock_shared(%s, %s)", MIGRATION_LOCK)
    tables = catalog.tables()
    if catalog.PROJECTS not in tables:
        catalog.run("SELECT pg_advisory_unlock_shared(%s, %s)", MIGRATION_LOCK)
        raise StartupError("This database holds nothing of Faultsheet's. Check --data-dir and DATABASE_URL.")
    with transaction.atomic(durable=True):
        catalog.run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        catalog.fix_settings()
        catalog.run(sql.SQL("LOCK {} IN ACCESS SHARE MODE").format(catalog.names(tables)))
        catalog.run("SELECT pg_advisory_unlock_shared(%s, %s)", MIGRATION_LOCK)
        yield tables


def _copy(file: Writer, name: str, columns: list[str]) -> Table:
    if name in _WITHOUT_ROWS:
        return file.add_table(name, columns, [])
    statement = sql.SQL("COPY {} ({}) TO STDOUT").format(sql.Identifier(name), catalog.names(columns))
    with connection.cursor() as cursor, cursor.copy(statement) as lines:
        return file.add_table(name, columns, lines)
