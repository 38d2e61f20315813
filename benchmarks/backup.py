"""Backing up, restoring and verifying 50,000 rows, 10,000 changes and 100 MB of files, beside PostgreSQL's own tools.

Run: .venv/bin/python -m benchmarks.backup
"""

import os
import random
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any

import psutil
import psycopg

from config.runtime import binaries

from .harness import ROOT, serving
from .history import make_changes

ROWS, FILES, FILE_BYTES = 50_000, 20, 5 * 2**20


def measure(name: str, command: list[Any], **variables: str) -> None:
    """The command's own CPU time and memory. The database server's are not counted for either side."""
    start, before, peak = time.perf_counter(), os.times(), 0
    with psutil.Popen(command, cwd=ROOT, env=os.environ | variables, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
    assert process.returncode == 0, name
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    print(f"{name}: {time.perf_counter() - start:.1f} s, {cpu:.1f} s of CPU, {peak / 2**20:.0f} MB", flush=True)


def empty_database(url: str, name: str) -> str:
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return url.replace("/faultsheet?", f"/{name}?")


def main() -> None:
    with serving() as server:
        from apps.projects import files

        user, _token = server.user("editor")
        worksheet = server.worksheet(user, ROWS)
        make_changes(user, worksheet, str(worksheet.causes.first().pk))
        for number in range(FILES):
            files.store(worksheet.project_id, user, f"{number}.pdf", random.Random(number).randbytes(FILE_BYTES))
        url, tools = os.environ["DATABASE_URL"], binaries.installed() / "bin"
        ours, theirs = server.folder / "backup.zip", server.folder / "baseline.dump"
        faultsheet = [sys.executable, "-m", "config"]
        measure("backup", [*faultsheet, "backup", ours])
        measure("baseline: pg_dump -Fc", [tools / "pg_dump", "-Fc", "-f", theirs, url])
        print(f"size: {ours.stat().st_size / 2**20:.0f} MB; baseline: {theirs.stat().st_size / 2**20:.0f} MB")
        measure("restore", [*faultsheet, "restore", ours], DATABASE_URL=empty_database(url, "ours"))
        measure("baseline: pg_restore", [tools / "pg_restore", "-1", "-d", empty_database(url, "theirs"), theirs])
        measure("verify", [*faultsheet, "verify"])


if __name__ == "__main__":
    main()
