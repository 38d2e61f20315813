"""Restores a backup in one transaction: its tables, its rows, then the migrations that came after it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from psycopg import sql

from config.runtime import StartupError
from config.runtime.startup import MIGRATION_LOCK

from . import catalog
from .container import Reader, Table

_FOREIGN_KEYS = """
    SELECT c.relname::text, k.conname::text, pg_get_constraintdef(k.oid)
    FROM pg_constraint k JOIN pg_class c ON c.oid = k.conrelid
    WHERE k.contype = 'f' AND pg_table_is_visible(c.oid) AND c.relname = ANY(%s)
"""
_COUNTERS = """
    SELECT c.relname::text, a.attname::text, pg_get_serial_sequence(c.oid::regclass::text, a.attname)
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
    WHERE a.attidentity <> '' AND pg_table_is_visible(c.oid) AND c.relname = ANY(%s)
"""


def restore(backup: Reader, *, upgrade: bool = True) -> int:
    """Fills an empty database, wholly or not at all. Returns the number of migrations applied to the backup's data."""
    wanted = set(backup.manifest.migrations)
    known = _known_migrations(backup)
    with catalog.explained("Nothing was restored"), transaction.atomic():
        catalog.fix_settings()
        catalog.run("SELECT pg_advisory_xact_lock(%s, %s)", MIGRATION_LOCK)
        _claim(known)
        if not set(catalog.applied_migrations()) <= wanted:
            # Started once by a later release. No CASCADE: what others have built on these tables is theirs.
            catalog.run(sql.SQL("DROP TABLE {}").format(catalog.names([*catalog.tables(), "django_migrations"])))
        _migrate(wanted)
        _load(backup)
        applied = _migrate(known) if upgrade else 0
        if applied:
            emit_post_migrate_signal(0, False, connection.alias)
    return applied


def _known_migrations(backup: Reader) -> set[str]:
    """This release's migrations, among which the backup's must be."""
    nodes = MigrationLoader(None).graph.node_map
    parents = {".".join(key): {".".join(each.key) for each in node.parents} for key, node in nodes.items()}
    wanted = set(backup.manifest.migrations)
    if unknown := sorted(wanted - parents.keys()):
        raise StartupError(
            f"{backup.path} holds data of a newer Faultsheet (written by {backup.manifest.release}, "
            f"with the migration {unknown[0]}). Upgrade first."
        )
    if not wanted or any(parents[name] - wanted for name in wanted):
        raise backup.damaged("its list of migrations has a gap")
    return set(parents)


def _claim(known: set[str]) -> None:
    """Makes sure that the database is empty, and stays so until we commit."""
    _refuse_data()  # Before the locks too, so that a mistaken restore never holds up people at work.
    tables, applied = catalog.tables(), set(catalog.applied_migrations())
    if applied - known or (tables and not applied):
        raise StartupError(
            "This database belongs to another program or to a newer Faultsheet. Restore into an empty one."
        )
    if tables:
        catalog.run("SET LOCAL lock_timeout = '30s'")
        catalog.run(sql.SQL("LOCK {}").format(catalog.names(tables)))
        _refuse_data()


def _refuse_data() -> None:
    if catalog.holds_data():
        raise StartupError(
            "This installation already has users or projects, and a restore never overwrites. "
            "Name a new folder with --data-dir, or an empty database in DATABASE_URL."
        )


def _migrate(wanted: set[str]) -> int:
    """Applies those of `wanted` that are missing, and counts them."""
    executor = MigrationExecutor(connection, _settle)
    leaves = executor.loader.graph.leaf_nodes()
    plan = [step for step in executor.migration_plan(leaves) if str(step[0]) in wanted]
    if plan:
        executor.migrate(leaves, plan)
    return len(plan)


def _settle(event: str, *_details: object) -> None:
    """Stands in for the commit after a migration: a table with checks still deferred cannot be altered."""
    if event == "apply_success":
        connection.check_constraints()


def _load(backup: Reader) -> None:
    ours = catalog.tables()
    theirs = backup.manifest.tables
    shapes = {(table.name, frozenset(table.columns)) for table in theirs}
    if odd := shapes ^ {(name, frozenset(columns)) for name, columns in ours.items()}:
        raise backup.damaged(f"the table {min(name for name, _ in odd)} is not as its migrations make it")
    with _without_foreign_keys(list(ours)):
        for table in theirs:
            _copy(backup, table)
    for name, column, counter in catalog.run(_COUNTERS, [list(ours)]):
        statement = sql.SQL("SELECT setval(%s, GREATEST(max({}), nextval(%s))) FROM {}")
        catalog.run(statement.format(sql.Identifier(column), sql.Identifier(name)), [counter, counter])
    catalog.run(sql.SQL("ANALYZE {}").format(catalog.names(ours)))


@contextmanager
def _without_foreign_keys(tables: list[str]) -> Iterator[None]:
    """A key that is added afterwards is checked in one join, and not once for each row."""
    keys = [(*map(sql.Identifier, key[:2]), sql.SQL(key[2])) for key in catalog.run(_FOREIGN_KEYS, [tables])]
    for table, name, _definition in keys:
        catalog.run(sql.SQL("ALTER TABLE {} DROP CONSTRAINT {}").format(table, name))
    yield
    for key in keys:
        catalog.run(sql.SQL("ALTER TABLE {} ADD CONSTRAINT {} {}").format(*key))


def _copy(backup: Reader, table: Table) -> None:
    name = sql.Identifier(table.name)
    catalog.run(sql.SQL("DELETE FROM {}").format(name))  # Django's own rows, such as content types.
    with connection.cursor() as cursor:
        with cursor.copy(sql.SQL("COPY {} ({}) FROM STDIN").format(name, catalog.names(table.columns))) as copy:
            for block in backup.blocks(table):
                copy.write(block)
        if cursor.rowcount != table.rows:
            raise backup.damaged(f"the table {table.name} has {cursor.rowcount} rows, not {table.rows}")
