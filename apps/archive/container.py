"""The archive as a file: a zip whose manifest gives the SHA-256 of every part. Nothing is unpacked to the disk."""

import hashlib
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import orjson
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import serializers

KIND = "faultsheet-project"
#: Readers must go on reading every format that was ever released.
FORMAT = 1
EXTENSION = ".faultsheet"
MANIFEST, LOG, PEOPLE = "manifest.json", "log.jsonl", "people.jsonl"

MB = 2**20
MAX_PARTS = 100_000
#: Of one record, one change or one stored file.
MAX_PIECE_BYTES = 128 * MB
MAX_MANIFEST_BYTES = MB
#: An archive unpacks to `MAX_RATIO` times its size at most, or to `ALWAYS_ALLOWED` if that is more.
MAX_RATIO = 40
ALWAYS_ALLOWED = 64 * MB

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError, OverflowError)


def refusal(message: str) -> ValidationError:
    return ValidationError({"file": message})


def damaged(place: str) -> ValidationError:
    return refusal(_("The archive is damaged or was altered, in %(place)s. Export it again.") % {"place": place[:200]})


def too_new(what: str) -> ValidationError:
    message = _("A later release of Faultsheet made this archive (%(what)s). Upgrade this installation to import it.")
    return refusal(message % {"what": what[:100]})


def table_part(label: str) -> str:
    return f"tables/{label}.jsonl"


def sha256_of(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    file.seek(0)
    while block := file.read(MB):
        digest.update(block)
    return digest.hexdigest()


class _Manifest(serializers.Serializer):
    project = serializers.UUIDField()
    name = serializers.CharField(max_length=200, allow_blank=True, trim_whitespace=False)
    revision = serializers.IntegerField(min_value=1, max_value=2**62)
    head = serializers.RegexField("^[0-9a-f]{64}$")
    exported_at = serializers.DateTimeField()
    exported_by = serializers.CharField(max_length=150, allow_blank=True)
    tables = serializers.DictField(child=serializers.ListField(child=serializers.CharField()))
    sha256 = serializers.DictField(child=serializers.CharField())


class Packer:
    def __init__(self, target: IO[bytes], *, compress: bool = True) -> None:
        self.zip = zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED, True, 3)
        self._digests: dict[str, str] = {}
        self._files: set[str] = set()

    def add_lines(self, part: str, lines: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self.zip.open(part, "w", force_zip64=True) as out:
            for line in lines:
                _check_piece(part, len(line) + 1)
                digest.update(ended := line + b"\n")
                out.write(ended)
        self._digests[part] = digest.hexdigest()

    def add_file(self, content: bytes) -> None:
        """Named by its digest, so that a file attached twice travels once. Most are compressed already."""
        part = f"files/{hashlib.sha256(content).hexdigest()}"
        _check_piece(part, len(content))
        if part not in self._files:
            self._files.add(part)
            self.zip.writestr(part, content, zipfile.ZIP_STORED)

    def add_manifest(self, about: dict[str, Any]) -> None:
        manifest = {"kind": KIND, "format": FORMAT, **about, "sha256": self._digests}
        self.zip.writestr(MANIFEST, orjson.dumps(manifest, option=orjson.OPT_INDENT_2))


def _check_piece(part: str, size: int) -> None:
    if size > MAX_PIECE_BYTES:
        message = _("A record or a file in %(place)s is larger than the limit of %(limit)d MB.")
        raise refusal(message % {"place": part, "limit": MAX_PIECE_BYTES // MB})


class Swollen(ValidationError):
    """The archive unpacks to more than its size allows."""


class Archive:
    """An archive to read. Opening it reads only its directory and its manifest."""

    def __init__(self, file: IO[bytes]) -> None:
        self._allowance = self._limit = max(ALWAYS_ALLOWED, MAX_RATIO * file.seek(0, 2))
        foreign = refusal(_("This is not a Faultsheet project archive, or only a part of one was copied."))
        try:
            self._zip = zipfile.ZipFile(file)
        except _ZIP_ERRORS as error:
            raise foreign from error
        parts = self._zip.infolist()
        if len(parts) > MAX_PARTS:
            raise refusal(_("An archive holds at most %(limit)d files.") % {"limit": MAX_PARTS})
        if MANIFEST not in self._zip.NameToInfo:
            raise foreign
        self._spend(sum(part.file_size for part in parts))
        with self._open(MANIFEST) as part:
            about = orjson.loads(part.read(MAX_MANIFEST_BYTES))
        if not isinstance(about, dict) or about.get("kind") != KIND or type(about.get("format")) is not int:
            raise foreign
        if about["format"] > FORMAT:
            raise too_new(f"format {about['format']}")
        checked = _Manifest(data=about)
        if not checked.is_valid():
            raise damaged(f"{MANIFEST} ({', '.join(checked.errors)})")
        self.manifest: dict[str, Any] = checked.validated_data
        self._read: set[str] = set()

    def _spend(self, size: int) -> None:
        self._allowance -= size
        if self._allowance < 0:
            message = _("The archive unpacks to more than %(limit)d MB, which is too much for a file of its size.")
            raise Swollen({"file": message % {"limit": self._limit // MB}})

    @contextmanager
    def _open(self, name: str) -> Iterator[IO[bytes]]:
        """`zipfile` gives no more than the size that the directory states, for these two methods alone."""
        part = self._zip.NameToInfo.get(name)
        if not part or part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or part.flag_bits & 1:
            raise damaged(name)
        try:
            with self._zip.open(part) as opened:
                yield opened
        except _ZIP_ERRORS as error:
            raise damaged(name) from error

    def lines(self, name: str) -> Iterator[bytes]:
        """The digest is checked after the last line, so nothing may be kept of a part that is not read to its end."""
        digest = hashlib.sha256()
        with self._open(name) as part:
            while line := part.readline(MAX_PIECE_BYTES + 1):
                _check_piece(name, len(line))
                digest.update(line)
                yield line.removesuffix(b"\n")
        if digest.hexdigest() != self.manifest["sha256"].get(name):
            raise damaged(name)

    def file(self, digest: str) -> bytes:
        name = f"files/{digest}"
        with self._open(name) as part:
            content = part.read(MAX_PIECE_BYTES + 1)
        _check_piece(name, len(content))
        if hashlib.sha256(content).hexdigest() != digest:
            raise damaged(name)
        if name in self._read:  # each use is stored
            self._spend(len(content))
        self._read.add(name)
        return content

    def check_packed(self, content: bytes, place: str) -> None:
        """For content that Faultsheet itself inflates later, such as a frozen worksheet."""
        stream, size = zlib.decompressobj(wbits=32 + zlib.MAX_WBITS), 0
        try:
            while not stream.eof and size <= 4 * MAX_PIECE_BYTES and (piece := stream.decompress(content, 4 * MB)):
                size, content = size + len(piece), stream.unconsumed_tail
        except zlib.error as error:
            raise damaged(place) from error
        if not stream.eof or stream.unused_data:
            raise damaged(place)
