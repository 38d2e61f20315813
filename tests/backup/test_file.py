"""The backup file, with no database."""

import errno
import os
import random
import stat
import sys
import zipfile

import pytest

from config.backup import commands, container
from config.runtime import StartupError
from tests.backup.helpers import members, rewritten
from tests.backup.making import FILES

KEPT = FILES / "release-39a207a.zip"
TEXT = [b"1\tpump\n", "2\t펌프\\nseal\n".encode()]


def write(path, lines=TEXT):
    with container.writing(path) as file:
        table = file.add_table("parts", ["id", "name"], lines)
        file.add_manifest(container.Manifest("0.1.0", "18.0", "2026-01-01T00:00:00+00:00", ["a.0001"], [table]))


def read(path):
    with container.reading(path) as file:
        return file.manifest, [b"".join(file.blocks(table)) for table in file.manifest.tables]


def test_it_is_private_and_holds_what_was_written(tmp_path):
    write(path := tmp_path / "백업 1.zip")
    manifest, texts = read(path)
    assert (manifest.rows("parts"), texts) == (2, [b"".join(TEXT)])
    assert sys.platform == "win32" or stat.S_IMODE(path.stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)), StartupError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_backup_leaves_the_earlier_one_and_nothing_else(tmp_path, failure, raised):
    def lines():
        yield b"3\tvalve\n"
        raise failure

    write(path := tmp_path / "backup.zip")
    before = path.read_bytes()
    with pytest.raises(raised):
        write(path, lines())
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_a_flipped_bit_or_a_cut_is_refused_or_harmless(tmp_path):
    write(path := tmp_path / "backup.zip")
    whole, expected, chance, refused = path.read_bytes(), read(path), random.Random(0), 0
    for place in range(len(whole)):
        flipped = whole[:place] + bytes([whole[place] ^ 1 << chance.randrange(8)]) + whole[place + 1 :]
        for damaged in (flipped, whole[:place]):
            path.write_bytes(damaged)
            try:
                assert read(path) == expected
            except StartupError:
                refused += 1
    assert refused > len(whole)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 2}, "newer Faultsheet"),
        ({"kind": "other"}, "not a Faultsheet backup"),
        ({"format": "1"}, "manifest cannot be read"),
        ({"migrations": [None]}, "manifest cannot be read"),
        ({"migrations": ["a\0"]}, "manifest cannot be read"),
        ({"created_at": 3}, "manifest cannot be read"),
        ({"tables": {"accounts_user": b""}, "sealed": False}, "accounts_user does not match its checksum"),
    ],
)
def test_a_wrong_file_is_refused_before_a_data_folder_is_made(tmp_path, monkeypatch, change, cause):
    monkeypatch.setenv("FAULTSHEET_DATA_DIR", str(tmp_path / "data"))
    with pytest.raises(StartupError, match=cause):
        commands.restore(rewritten(KEPT, tmp_path / "wrong.zip", **change), upgrade=True, check_only=False)
    assert not (tmp_path / "data").exists()


def test_other_files_are_named_for_what_they_are(tmp_path):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    for name, cause in [("book.xlsx", "not a Faultsheet backup"), ("absent", "Cannot read"), (".", "Cannot read")]:
        with pytest.raises(StartupError, match=cause):
            read(tmp_path / name)


def test_checking_says_what_it_holds(capsys):
    assert commands.restore(KEPT, upgrade=True, check_only=True) == 0
    changes = len(members(KEPT)["tables/projects_change.copy"].splitlines())
    assert f"1 project, 2 users, {changes} changes, 2 files" in capsys.readouterr().out


def test_where_a_backup_may_go(tmp_path):
    (taken := tmp_path / "taken").write_text("last night's")
    assert commands.destination(tmp_path, replace=False).match("faultsheet-2*Z.zip")
    assert commands.destination(taken, replace=True) == taken
    for target, cause in [(taken, "exists already"), (tmp_path / "no" / "file", "no folder")]:
        with pytest.raises(StartupError, match=cause):
            commands.destination(target, replace=False)


def test_a_mistyped_data_folder_is_not_backed_up(tmp_path, monkeypatch):
    monkeypatch.setenv("FAULTSHEET_DATA_DIR", str(tmp_path / "dta"))
    monkeypatch.delenv("DATABASE_URL", raising=False)
    with pytest.raises(StartupError, match="There is no database"):
        commands.backup(tmp_path / "backup.zip", replace=False)
    assert not list(tmp_path.iterdir())
