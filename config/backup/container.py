"""The backup file: a zip of `manifest.json` and one `tables/NAME.copy` for each table. It needs no database."""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from config.runtime import StartupError

KIND = "faultsheet-backup"
#: Readers must go on reading every format that was ever released.
FORMAT = 1
MANIFEST = "manifest.json"
_MAX_MANIFEST_BYTES = 8 * 2**20
_BLOCK_BYTES = 2**20
# Between them, what zipfile raises for cut, garbled, encrypted and strangely packed files.
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


@dataclass(frozen=True)
class Table:
    name: str
    columns: list[str]
    rows: int
    size: int
    sha256: str


@dataclass(frozen=True)
class Manifest:
    release: str
    postgresql: str
    created_at: str
    #: Each as "app.name".
    migrations: list[str]
    tables: list[Table]

    def rows(self, name: str) -> int:
        return sum(table.rows for table in self.tables if table.name == name)


class Writer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def add_table(self, name: str, columns: list[str], lines: Iterable[bytes | memoryview]) -> Table:
        digest, rows, size = hashlib.sha256(), 0, 0
        with self._archive.open(_member(name), "w", force_zip64=True) as member:
            for block in _gathered(lines):
                member.write(block)
                digest.update(block)
                rows += block.count(b"\n")  # COPY escapes those within a value.
                size += len(block)
        return Table(name, columns, rows, size, digest.hexdigest())

    def add_manifest(self, manifest: Manifest) -> None:
        self._archive.writestr(MANIFEST, json.dumps({"kind": KIND, "format": FORMAT, **asdict(manifest)}, indent=1))


class Reader:
    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path = path
        self._archive = archive
        self.manifest = self._read_manifest()

    def blocks(self, table: Table) -> Iterator[bytes]:
        """The table's text. Its checksum is known, and damage raised, only once all of it has been read."""
        digest, size = hashlib.sha256(), 0
        try:
            with self._archive.open(_member(table.name)) as member:
                while size <= table.size and (block := member.read(_BLOCK_BYTES)):
                    digest.update(block)
                    size += len(block)
                    yield block
        except _UNREADABLE as error:
            raise self.damaged(f"the table {table.name} cannot be read") from error
        if (size, digest.hexdigest()) != (table.size, table.sha256):
            raise self.damaged(f"the table {table.name} does not match its checksum")

    def check(self) -> None:
        for table in self.manifest.tables:
            for _block in self.blocks(table):
                pass

    def damaged(self, cause: str) -> StartupError:
        return StartupError(f"{self.path} is damaged: {cause}.")

    def _read_manifest(self) -> Manifest:
        if MANIFEST not in self._archive.namelist():
            raise _not_a_backup(self.path)
        try:
            with self._archive.open(MANIFEST) as member:
                stated = json.loads(member.read(_MAX_MANIFEST_BYTES))
            if not isinstance(stated, dict) or stated.get("kind") != KIND:
                raise _not_a_backup(self.path)
            if _typed(stated["format"], int) > FORMAT:
                raise StartupError(f"{self.path} has format {stated['format']}, of a newer Faultsheet. Upgrade first.")
            return _manifest(stated)
        except (*_UNREADABLE, TypeError) as error:
            raise self.damaged("its manifest cannot be read") from error


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    try:
        archive = zipfile.ZipFile(path)
    except OSError as error:
        raise StartupError(f"Cannot read {path}: {error.strerror}.") from error
    except _UNREADABLE as error:
        raise StartupError(f"{path} is not a Faultsheet backup, or was cut short.") from error
    with archive:
        yield Reader(path, archive)


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """The file takes its name once it is whole, on the disk and read back. Only this user can read it."""
    partial = None
    try:
        descriptor, name = tempfile.mkstemp(prefix=".faultsheet-", suffix=".partial", dir=path.parent)
        partial = Path(name)
        with os.fdopen(descriptor, "wb") as file:
            # Most of a large installation is uploaded files, on which harder packing gains nothing.
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                yield Writer(archive)
            file.flush()
            os.fsync(file.fileno())
        with reading(partial) as written:
            written.check()
        partial.replace(path)
        _sync_folder(path.parent)
    except OSError as error:
        raise StartupError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        if partial:
            partial.unlink(missing_ok=True)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some network shares cannot.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _member(table: str) -> str:
    return f"tables/{table}.copy"


def _not_a_backup(path: Path) -> StartupError:
    return StartupError(f"{path} is not a Faultsheet backup. A project's archive is imported, not restored.")


def _gathered(lines: Iterable[bytes | memoryview]) -> Iterator[bytearray]:
    """COPY gives a row at a time, and zlib is slow on pieces so small."""
    block = bytearray()
    for line in lines:
        block += line
        if len(block) >= _BLOCK_BYTES:
            yield block
            block = bytearray()
    yield block


def _manifest(stated: dict[str, Any]) -> Manifest:
    tables = [
        Table(
            _typed(each["name"], str),
            _texts(each["columns"]),
            _typed(each["rows"], int),
            _typed(each["size"], int),
            _typed(each["sha256"], str),
        )
        for each in _typed(stated["tables"], list)
    ]
    datetime.fromisoformat(stated["created_at"])
    release, postgresql = _texts([stated["release"], stated["postgresql"]])
    return Manifest(release, postgresql, stated["created_at"], _texts(stated["migrations"]), tables)


def _texts(values: Any) -> list[str]:
    return [_typed(value, str) for value in _typed(values, list)]


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind or (isinstance(value, str) and not value.isprintable()):
        raise TypeError(f"expected {kind.__name__}")
    return value
