"""Gives each pytest process its own throwaway PostgreSQL server, once a test asks for the database."""

import gc
import os

import pytest
from django.conf import settings
from psycopg.conninfo import conninfo_to_dict

from config.runtime.database import EmbeddedDatabase

pytest_plugins = ["tests.fixtures", "tests.browser"]


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix):
    if os.environ.get("DATABASE_URL"):
        yield
        return
    database = EmbeddedDatabase(settings.DATA_DIR, durable=False)
    database.start()
    try:
        parts = conninfo_to_dict(database.url)
        settings.DATABASES["default"].update(
            USER=parts["user"], PASSWORD=parts["password"], HOST=parts["host"], PORT=parts["port"]
        )
        yield
    finally:
        database.stop()


@pytest.fixture(scope="session", autouse=True)
def quick_flush():
    """Between tests that commit, Django truncates every table and writes its permissions again: most of a second."""

    def delete_rows(self, style, tables, **options):
        return ["; ".join(f"DELETE FROM {self.quote_name(table)}" for table in tables)] if tables else []

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("django.db.backends.postgresql.operations.DatabaseOperations.sql_flush", delete_rows)
        patch.setattr("django.core.management.commands.flush.emit_post_migrate_signal", lambda *_: None)
        yield


def pytest_collection_modifyitems(items):
    # The longest test by far goes first, or one worker would finish it alone.
    items.sort(key=lambda item: item.name != "test_every_page_of_a_demo_full_of_markup")
    # A browser or a whole server can miss a deadline on a busy machine. CI tries once more, and lists the rerun.
    for item in items:
        if os.environ.get("CI") == "true" and (item.get_closest_marker("browser") or item.get_closest_marker("slow")):
            item.add_marker(pytest.mark.flaky(reruns=1))


def pytest_collection_finish():
    """What is loaded by now stays to the end, and the collector need not walk it again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """CI installs Chromium and Redis, so a test that is skipped for lack of them there has not been run by anyone."""
    report = yield
    needed = item.get_closest_marker("browser") or item.get_closest_marker("redis")
    if os.environ.get("CI") == "true" and needed and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"This test may not be skipped in CI. {report.longrepr[2]}"
    return report
