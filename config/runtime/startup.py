"""The steps that every command with data goes through: the folder, the database, Django, the migrations."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import django
import psycopg
from psycopg.conninfo import conninfo_to_dict

from config import paths
from config.runtime import StartupError
from config.runtime.folder import DataFolder

MIGRATION_LOCK = (0x46534854, 1)  # The two-number form has a key space apart from one-number advisory locks.


def data_folder() -> DataFolder:
    folder = DataFolder(paths.data_dir())
    folder.create()
    os.environ["FAULTSHEET_DATA_DIR"] = str(folder.path)
    if not os.environ.get("FAULTSHEET_SECRET_KEY"):
        os.environ["FAULTSHEET_SECRET_KEY"] = folder.secret_key()
    return folder


@contextmanager
def django_ready(folder: DataFolder, *, migrate: bool = True, back_up: bool = False) -> Iterator[None]:
    """Sets Django up on the server that DATABASE_URL names, or else on the embedded one.

    The embedded one is backed up before it is migrated; `back_up` is for a caller who will migrate it by hand.
    """
    with ExitStack() as stack:
        if url := os.environ.get("DATABASE_URL"):
            _check_database(url)
        else:
            os.environ["DATABASE_URL"] = stack.enter_context(folder.database())
        django.setup()
        stack.callback(_disconnect)
        if migrate:
            _migrate(None if url else folder)
        elif back_up and not url:
            _back_up(folder)
        yield


def check_redis() -> None:
    if not (url := os.environ.get("REDIS_URL")):
        return
    import redis

    try:
        with redis.Redis.from_url(url, socket_connect_timeout=5, socket_timeout=5) as client:
            client.ping()
    except ValueError as error:
        raise StartupError("REDIS_URL must look like redis://HOST:6379/0") from error
    except redis.RedisError as error:
        raise StartupError(f"Cannot use the Redis server in REDIS_URL: {_first_line(error)}") from error


def _check_database(url: str) -> None:
    try:
        parts = conninfo_to_dict(url)
    except psycopg.ProgrammingError:  # Its text would repeat the password.
        parts = {}
    if not parts.get("dbname"):
        raise StartupError("DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/DATABASE")
    try:
        with psycopg.connect(url, connect_timeout=parts.get("connect_timeout") or 10) as connection:
            encoding = connection.info.parameter_status("server_encoding")
            new = connection.execute("SELECT to_regclass('django_migrations') IS NULL").fetchone() == (True,)
    except psycopg.Error as error:
        raise StartupError(f"Cannot use the database in DATABASE_URL: {_first_line(error)}") from error
    # Otherwise the first Korean word would fail, long after the start.
    if new and encoding != "UTF8":
        raise StartupError(f"The database in DATABASE_URL has the encoding {encoding}. Create it with ENCODING 'UTF8'.")


def _back_up(folder: DataFolder) -> None:
    from config.backup.upgrading import back_up_first

    back_up_first(folder.path)


def _migrate(embedded_in: DataFolder | None) -> None:
    from django.core.management import call_command
    from django.db import DatabaseError, connection
    from django.db.migrations.executor import MigrationExecutor

    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s, %s)", MIGRATION_LOCK)
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                if embedded_in:
                    _back_up(embedded_in)
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            cursor.execute("SELECT pg_advisory_unlock(%s, %s)", MIGRATION_LOCK)
    except DatabaseError as error:
        raise StartupError(f"Cannot bring the database up to date: {_first_line(error)}") from error
    connection.close()


def _disconnect() -> None:
    from django.db import connection

    connection.close()
    connection.close_pool()  # type: ignore[attr-defined]


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]
