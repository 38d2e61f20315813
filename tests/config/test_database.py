import os
import shutil
import sys

import psycopg
import pytest

from config.runtime import StartupError, binaries
from config.runtime.database import EmbeddedDatabase
from config.runtime.folder import DataFolder

pytestmark = pytest.mark.slow
as_root = pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root runs it as nobody")


@pytest.fixture
def database(data_dir):
    database = EmbeddedDatabase(data_dir, durable=False)
    yield database
    database.stop()


def ask(database, query):
    with psycopg.connect(database.url) as connection:
        return connection.execute(query).fetchone()[0]


def test_it_listens_on_loopback_only_and_wants_its_password(database):
    database.start()
    assert ask(database, "SHOW listen_addresses") == "127.0.0.1"
    assert ask(database, "SHOW unix_socket_directories") == ""
    assert ask(database, "SELECT upper('é') || length('고장')") == "É2"
    with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
        psycopg.connect(database.url, password="wrong")


def test_a_pid_file_that_names_another_program_harms_nobody(database):
    (database.cluster / "postmaster.pid").write_text(f"{os.getpid()}\n")
    database.start()
    assert ask(database, "SELECT 1") == 1


def test_starting_a_copy_leaves_the_original_running(database, tmp_path):
    database.start()
    copy = EmbeddedDatabase(shutil.copytree(database.folder, tmp_path / "copy"), durable=False)
    try:
        copy.start()
        assert copy.port != database.port
    finally:
        copy.stop()
    assert ask(database, "SELECT 1") == 1


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: (folder / "postgres" / "PG_VERSION").write_text("19\n"), "written by PostgreSQL 19"),
        (lambda folder: (folder / "postgres" / "PG_VERSION").unlink(), "not a Faultsheet database"),
        (lambda folder: (folder / "postgres.password").unlink(), "postgres.password is missing"),
    ],
)
def test_a_damaged_folder_is_explained_and_kept(database, damage, message):
    damage(database.folder)
    with pytest.raises(StartupError, match=message):
        database.start()
    assert (database.cluster / "base").is_dir()


@as_root
def test_programs_under_a_private_folder_are_copied_for_the_run(database, tmp_path, monkeypatch):
    source, private = binaries.installed(), tmp_path / "private"
    private.mkdir(mode=0o700)
    (private / source.parent.name).symlink_to(source.parent)
    (private / f"{source.parent.name}.libs").symlink_to(f"{source.parent}.libs")
    monkeypatch.setattr(binaries, "installed", lambda: private / source.parent.name / source.name)
    shutil.rmtree(database.cluster)
    database.start()
    program = database.process().cmdline()[0]
    assert ask(database, "SELECT 1") == 1
    database.stop()
    assert not os.path.lexists(program)
    assert private.stat().st_mode & 0o777 == 0o700


@as_root
def test_root_does_not_take_over_a_users_data(data_dir):
    os.chown(data_dir / "postgres", 4321, 4321)
    with pytest.raises(StartupError, match="belongs to user 4321"):
        DataFolder(data_dir).create()
