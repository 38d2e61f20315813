"""What the database holds, read from PostgreSQL and not from the models: it may be an older release's."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from django.apps import apps
from django.db import Error, connection
from django.db.migrations.recorder import MigrationRecorder
from psycopg import sql

from config.runtime import StartupError

USERS, PROJECTS, CHANGES, FILES = "accounts_user", "projects_project", "projects_change", "projects_storedfile"

_COLUMNS = """
    SELECT c.relname::text, array_agg(a.attname::text ORDER BY a.attnum)
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
    WHERE c.relkind = 'r' AND pg_table_is_visible(c.oid) AND c.relnamespace <> 'pg_catalog'::regnamespace
        AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = '' AND c.relname <> 'django_migrations'
    GROUP BY 1 ORDER BY 1
"""
# A server's own settings must neither change how values are spelled nor end a long copy.
_SETTINGS = """
    SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL extra_float_digits = 3;
    SET LOCAL bytea_output = hex; SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0
"""


def run(statement: str | sql.Composable, values: Any = None) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(statement if isinstance(statement, str) else statement.as_string(), values)
        return cursor.fetchall() if cursor.description else []


def names(identifiers: Iterable[str]) -> sql.Composed:
    return sql.SQL(", ").join(map(sql.Identifier, identifiers))


def fix_settings() -> None:
    run(_SETTINGS)


def applied_migrations() -> list[str]:
    return sorted(f"{app}.{name}" for app, name in MigrationRecorder(connection).applied_migrations())


def tables() -> dict[str, list[str]]:
    """Our tables and their columns. Others that share the database are left alone."""
    prefixes = tuple({f"{migration.partition('.')[0]}_" for migration in applied_migrations()})
    modelled = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    return {name: columns for name, columns in run(_COLUMNS) if name in modelled or name.startswith(prefixes)}


def holds_data() -> bool:
    """Everything worth keeping belongs to a user or to a project."""
    present = tables().keys() & {USERS, PROJECTS}
    return any(run(sql.SQL("SELECT 1 FROM {} LIMIT 1").format(sql.Identifier(name))) for name in present)


@contextmanager
def explained(outcome: str) -> Iterator[None]:
    """Turns a failure of the database into one line."""
    try:
        yield
    except (Error, psycopg.Error) as error:
        cause = str(error).strip().partition("\n")[0]
        raise StartupError(f"{outcome}: {cause}") from error
