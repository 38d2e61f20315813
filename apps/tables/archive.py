"""Unpacks the zip container of xlsx and ods files, within the limits."""

import io
import zipfile
from collections.abc import Iterator

from django.utils.translation import gettext as _

from .workbook import MAX_UNPACKED_BYTES, TableError, damaged

_CHUNK = 2 * 1024 * 1024


def protected() -> TableError:
    return TableError(
        _("The file is protected by a password. Open it, remove the password and save it again."), "password"
    )


def open_archive(data: bytes) -> zipfile.ZipFile:
    # Listing the parts of an archive takes time and memory of its own.
    if data.count(b"PK\x01\x02") > 50_000:
        raise damaged()
    archive = zipfile.ZipFile(io.BytesIO(data))
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise protected()
    check_unpacked(sum(part.file_size for part in archive.infolist()))
    return archive


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise TableError(
            _("The file unpacks to more than %(limit)d MB, which is the limit. Split the file.")
            % {"limit": MAX_UNPACKED_BYTES // 2**20},
            "too_large",
        )


def chunks(archive: zipfile.ZipFile, part: str, boundary: bytes = b">") -> Iterator[bytes]:
    """The part in pieces that end on `boundary`. One that is longer than the archive declares fails its checksum."""
    rest = b""
    with archive.open(part) as file:
        while piece := file.read(_CHUNK):
            head, found, rest = (rest + piece).rpartition(boundary)
            if len(rest) > 16 * _CHUNK:
                raise damaged()
            if found:
                yield head + found
    yield rest


def small_part(archive: zipfile.ZipFile, part: str) -> bytes:
    """A part that describes the file, and so is never large."""
    if archive.getinfo(part).file_size > 16 * _CHUNK:
        raise damaged()
    with archive.open(part) as file:
        return file.read(16 * _CHUNK)
