"""`faultsheet backup`, `restore` and `verify`. Only `restore` migrates; the others take the data as it is."""

import json
import os
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from config import paths
from config.runtime import StartupError, console, memory, startup
from config.runtime.database import EmbeddedDatabase

from . import catalog, container, dumping, restoring
from .container import Manifest

if TYPE_CHECKING:
    from .verifying import Verdict

TAMPERED = 3
_CAUSES = {
    "missing": "is missing",
    "altered": "was altered: its text does not match its hash",
    "replaced": "was replaced: its hash is not the one recorded after it",
    "malformed": "is not an entry of this place in this log",
    "misfiled": "is filed under another action, worksheet or record than its text names",
    "uncounted": "lies beyond the project's latest change",
    "rewritten": "differs from the one in the backup",
}


def backup(target: Path, *, replace: bool) -> int:
    path = destination(target, replace=replace)
    with _existing_data():
        manifest = dumping.back_up(path)
    print(f"Backed up {_contents(manifest)} to {path} ({path.stat().st_size / 2**20:,.1f} MB)")
    return 0


def restore(path: Path, *, upgrade: bool, check_only: bool) -> int:
    with container.reading(path.expanduser()) as file:
        file.check()  # Before anything is created.
        summary = f"{_contents(file.manifest)}, as of {file.manifest.created_at}"
        if check_only:
            print(f"{path} is whole. It was written by Faultsheet {file.manifest.release} and holds {summary}")
            return 0
        with startup.django_ready(startup.data_folder(), migrate=False):
            memory.calm_collector()
            applied = restoring.restore(file, upgrade=upgrade)
    print(f"Restored {summary}")
    if applied:
        print(f"Brought up to date with {_count(applied, 'migration')}")
    return 0


def verify(project: str | None, against: Path | None, *, as_json: bool) -> int:
    with container.reading(against.expanduser()) if against else nullcontext() as file, _existing_data():
        from . import verifying  # It imports models.

        verdicts = verifying.verify(project, file)
    faulty = sum(not verdict.intact for verdict in verdicts)
    if as_json:
        console.keep_json_exact()
        projects = [{**asdict(verdict), "intact": verdict.intact} for verdict in verdicts]
        print(json.dumps({"intact": not faulty, "projects": projects}, indent=2, ensure_ascii=False))
    else:
        for verdict in verdicts:
            print(*describe(verdict), sep="\n")
        print(f"{_count(len(verdicts), 'project')} checked, {faulty or 'none'} tampered with or damaged")
    return TAMPERED if faulty else 0


def describe(verdict: "Verdict") -> list[str]:
    # Names are users' text, and must not be able to forge a line or steer the terminal.
    lines = [f"{_printable(verdict.name)} ({verdict.id})"]
    if verdict.broken:
        lines.append(f"  BROKEN: entry {verdict.broken.number} {_CAUSES[verdict.broken.cause]}")
    else:
        lines.append(f"  The log is intact up to its last entry, {verdict.entries}, with the hash {verdict.head}")
    for file in verdict.altered_files:
        lines.append(f"  BROKEN: the file {_printable(file['name'])} ({file['id']}) does not match its checksum")
    return lines


def destination(target: Path, *, replace: bool) -> Path:
    path = Path(os.path.realpath(target.expanduser()))
    try:
        if path.is_dir():
            path /= f"faultsheet-{dumping.stamp()}.zip"
        if not path.parent.is_dir():
            raise StartupError(f"There is no folder {path.parent}.")
        if path.exists() and not path.is_file():
            raise StartupError(f"{target} is not an ordinary file.")
        if path.exists() and path.stat().st_size and not replace:
            raise StartupError(f"{path} exists already. Choose another name, or add --replace.")
    except OSError as error:
        raise StartupError(f"Cannot write {path}: {error.strerror}.") from error
    return path


def _existing_data() -> AbstractContextManager[None]:
    """A mistyped folder must not become a new installation, with a flawless backup of nothing."""
    folder = paths.data_dir()
    with suppress(PermissionError):  # Opening the folder explains that one.
        if not os.environ.get("DATABASE_URL") and not EmbeddedDatabase(folder).cluster.exists():
            raise StartupError(f"There is no database in {folder}. Name the data folder with --data-dir.")
    return startup.django_ready(startup.data_folder(), migrate=False)


def _contents(manifest: Manifest) -> str:
    tables = {"project": catalog.PROJECTS, "user": catalog.USERS, "change": catalog.CHANGES, "file": catalog.FILES}
    return ", ".join(_count(manifest.rows(table), noun) for noun, table in tables.items())


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)
