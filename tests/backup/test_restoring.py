"""Backing up and restoring the tests' own database."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth.models import Group
from django.db import connection

from apps.accounts.models import User
from apps.projects import chain, files
from apps.projects.ledger import writing
from apps.projects.models import Project
from config.backup import catalog, dumping, upgrading
from config.runtime import StartupError
from tests.backup.helpers import everything, members, restore, rewritten, wipe

pytestmark = pytest.mark.django_db(transaction=True)
AWKWARD = "\\.\n\\N\t펌프 😀\r\n'\"\\ %s"
CONSTRAINTS = "SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f' ORDER BY 1"


@pytest.fixture
def backup(tmp_path):
    return tmp_path / "backup.zip"


def describe(project, user, text):
    with writing(project.pk, user, "project.update") as writer:
        writer.update(writer.project, description=text)


def test_a_restore_gives_the_same_data_but_for_sessions(team, project, worksheet, client_as, backup):
    describe(project, team["owner"], AWKWARD)
    files.store(project.pk, team["owner"], "every byte", bytes(range(256)) * 5000)
    Group.objects.create(pk=5000, name="first")
    client_as("viewer")
    before, keys = everything(), catalog.run(CONSTRAINTS)
    manifest = dumping.back_up(backup)
    assert before["sessions.Session"]
    assert {table.name for table in manifest.tables} >= set(connection.introspection.django_table_names())
    with pytest.raises(StartupError, match="never overwrites"):
        restore(backup)
    assert everything() == before
    wipe()
    assert restore(backup) == 0
    assert everything() == before | {"sessions.Session": []}
    assert catalog.run(CONSTRAINTS) == keys
    assert Group.objects.create(name="second").pk > 5000


def test_edits_during_a_backup_neither_wait_nor_show_in_it(team, project, backup, monkeypatch):
    def edit(text):
        describe(project, team["owner"], text)
        connection.close()

    def copy_after_an_edit(file, name, columns, copy=dumping._copy):
        if name.startswith("projects_"):
            colleague.submit(edit, name).result(30)
        return copy(file, name, columns)

    before = everything()
    monkeypatch.setattr(dumping, "_copy", copy_after_an_edit)
    with ThreadPoolExecutor(1) as colleague:
        dumping.back_up(backup)
    assert Project.objects.get().revision >= project.revision + 5
    wipe()
    restore(backup)
    assert everything() == before
    assert chain.first_broken(Project.objects.get()) is None


def test_a_restore_that_fails_leaves_nothing(worksheet, backup, tmp_path):
    dumping.back_up(backup)
    migrations = json.loads(members(backup)["manifest.json"])["migrations"]
    wipe()
    keys = catalog.run(CONSTRAINTS)
    for change, cause in [
        ({"tables": {"failures_worksheet": b""}}, "Nothing was restored.*foreign key"),
        ({"tables": {"projects_project": b"nonsense\n"}}, "Nothing was restored"),
        ({"tables": {"projects_change": b""}, "sealed": False}, "does not match its checksum"),
        ({"migrations": [*migrations, "projects.9999_later"]}, "newer Faultsheet"),
        ({"migrations": [each for each in migrations if each != "projects.0001_initial"]}, "has a gap"),
    ]:
        with pytest.raises(StartupError, match=cause):
            restore(rewritten(backup, tmp_path / "wrong.zip", **change))
        assert not User.objects.exists()
    assert catalog.run(CONSTRAINTS) == keys


def test_another_programs_tables_are_neither_copied_nor_replaced(team, backup):
    catalog.run("CREATE TABLE payroll (id int)")
    try:
        assert "payroll" not in {table.name for table in dumping.back_up(backup).tables}
        wipe()
        catalog.run("INSERT INTO django_migrations (app, name, applied) VALUES ('payroll', '0001_initial', now())")
        with pytest.raises(StartupError, match="another program"):
            restore(backup)
    finally:
        catalog.run("DROP TABLE payroll; DELETE FROM django_migrations WHERE app = 'payroll'")


def test_retried_upgrades_keep_the_backups_of_earlier_ones(team, tmp_path, monkeypatch):
    (folder := tmp_path / "backups").mkdir()
    earlier = [f"before-upgrade-{year}0101T000000Z-0000{year}.zip" for year in (2001, 2002, 2003)]
    for name in [*earlier, "mine.zip"]:
        (folder / name).touch()
    for stamp in ("20040101T000000Z", "20050101T000000Z"):
        monkeypatch.setattr(dumping, "stamp", lambda stamp=stamp: stamp)
        upgrading.back_up_first(tmp_path)
    *old, new, mine = sorted(path.name for path in folder.iterdir())
    assert (old, new[:19], mine) == (earlier[1:], "before-upgrade-2005", "mine.zip")


def test_there_is_no_upgrade_without_a_backup(team, tmp_path):
    (tmp_path / "backups").touch()
    with pytest.raises(StartupError, match="was not upgraded"):
        upgrading.back_up_first(tmp_path)
