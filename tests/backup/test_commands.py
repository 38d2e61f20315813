"""The real commands, on data that the first release stored."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest

from config.runtime import binaries
from config.runtime.network import free_port
from tests.backup.helpers import members
from tests.backup.making import FILES
from tests.config.servers import COMMAND, Server, environment, eventually, refusal, run

pytestmark = pytest.mark.slow
RELEASE = FILES / "release-39a207a.zip"
PROJECT = json.loads(RELEASE.with_suffix(".json").read_text(encoding="utf-8"))["project"]


def done(result):
    assert result.returncode == 0, result.stderr
    return result.stdout


def held(path):
    """A backup's migrations and rows, in whatever order they were stored."""
    content = members(path)
    migrations = json.loads(content.pop("manifest.json"))["migrations"]
    return migrations, {name: sorted(text.split(b"\n")) for name, text in content.items()}


@pytest.mark.thorough
def test_a_releases_data_folder_is_backed_up_upgraded_and_backed_up_while_served(tmp_path):
    folder = tmp_path / "고장 data"
    assert "Restored 1 project, 2 users" in done(run("restore", RELEASE, "--no-upgrade", "--data-dir", folder))
    server = Server(folder, tmp_path / "serve.log")
    try:
        server.wait_until_ready()
        [before] = (folder / "backups").iterdir()
        assert str(before) in server.output
        assert held(before) == held(RELEASE)
        assert "Backed up 1 project" in done(server.run("backup", after := tmp_path / "백업.zip"))
        assert set(held(after)[0]) > set(held(RELEASE)[0])
        assert server.stop() == 0
    finally:
        server.clean_up()


@pytest.fixture
def other_server():
    """An empty database of the system's PostgreSQL, with awkward defaults and an owner who is no superuser."""
    found = [path for path in Path("/usr/lib/postgresql").glob("*/bin") if path.parent.name != binaries.MAJOR_VERSION]
    if not found:
        pytest.skip("no other major version of PostgreSQL is installed")
    folder, port, options = Path(tempfile.mkdtemp()), free_port(), binaries.process_options()
    binaries.hand_over(folder)
    initdb = [found[0] / "initdb", "-D", folder, "-U", "postgres", "--encoding=UTF8", "--auth=trust", "--no-sync"]
    subprocess.run(initdb, check=True, capture_output=True, **options)
    settings = ["--listen_addresses=127.0.0.1", f"--port={port}", "--unix_socket_directories=", "--fsync=off"]
    settings += ["--extra_float_digits=-3", "--bytea_output=escape", "--timezone=Asia/Seoul"]
    command = [found[0] / "postgres", "-D", folder, *settings]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            ready = [found[0] / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(port)]
            eventually(lambda: subprocess.run(ready).returncode == 0)
            with psycopg.connect(f"postgresql://postgres@127.0.0.1:{port}/postgres", autocommit=True) as admin:
                admin.execute("CREATE ROLE fmea LOGIN")
                admin.execute("CREATE DATABASE fmea OWNER fmea")
            yield f"postgresql://fmea@127.0.0.1:{port}/fmea"
        finally:
            process.terminate()
    shutil.rmtree(folder)


@pytest.mark.thorough
@pytest.mark.skipif(os.name != "posix", reason="uses Debian's PostgreSQL")
def test_data_crosses_major_versions_both_ways_and_a_killed_restore_leaves_nothing(other_server, tmp_path):
    there = {"DATABASE_URL": other_server, "FAULTSHEET_DATA_DIR": str(tmp_path / "there")}
    here = {"FAULTSHEET_DATA_DIR": str(tmp_path / "here")}
    first, second, third = (tmp_path / f"{number}.zip" for number in range(3))
    assert "holds nothing" in refusal(run("backup", first, **there))
    with (
        psycopg.connect(other_server, autocommit=True) as watcher,
        subprocess.Popen([*COMMAND, "restore", RELEASE], env=environment(**there)) as restoring,
    ):
        keys = "SELECT FROM pg_stat_activity WHERE query LIKE 'ALTER TABLE%DROP CONSTRAINT%' OR query LIKE 'COPY%'"
        eventually(lambda: watcher.execute(keys).rowcount, 120)
        restoring.kill()
        restoring.wait()
        assert not watcher.execute("SELECT FROM pg_tables WHERE schemaname = 'public'").rowcount

    assert "Brought up to date" in done(run("restore", RELEASE, **here))
    done(run("backup", first, **here))
    done(run("restore", first, **there))
    assert "never overwrites" in refusal(run("restore", first, **there))
    done(run("backup", second, **there))
    done(run("restore", second, "--data-dir", tmp_path / "back"))
    done(run("backup", third, "--data-dir", tmp_path / "back"))
    assert held(first) == held(second) == held(third)
    assert "none tampered with" in done(run("verify", "--against", RELEASE, **there))
    with psycopg.connect(other_server) as editor:
        editor.execute("UPDATE projects_change SET body = body || ' ' WHERE number IN (7, 9)")
    result = run("verify", **there)
    assert (result.returncode, f"({PROJECT})\n  BROKEN: entry 7 was altered" in result.stdout) == (3, True)
