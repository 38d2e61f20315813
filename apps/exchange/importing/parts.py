"""The stored pieces of a preview: its summary, each page of rows, and each group of findings."""

import zlib
from collections.abc import Iterable
from typing import Any

import orjson
from django.http import Http404
from django.utils.translation import gettext as _

from ..models import Import, Part

PREVIEW = "preview"


def rows_key(sheet: int, page: int) -> str:
    return f"rows/{sheet}/{page}"


def findings_key(sheet: int, group: int) -> str:
    return f"findings/{sheet}/{group}"


def replace(record: Import, pieces: Iterable[tuple[str, Any]]) -> None:
    packed = [Part(of=record, key=key, content=zlib.compress(_json(value), 1)) for key, value in pieces]
    Part.objects.filter(of=record).delete()
    Part.objects.bulk_create(packed, 200)


def read(record: Import, key: str) -> Any:
    for content in Part.objects.filter(of=record, key=key).values_list("content", flat=True):
        return orjson.loads(zlib.decompress(content))
    raise Http404(_("The preview has no such part."))


def preview(record: Import) -> dict[str, Any]:
    return read(record, PREVIEW)


def _json(value: Any) -> bytes:
    try:
        return orjson.dumps(value, default=str)
    except TypeError:  # a cell may hold half a surrogate pair, or an integer of more than 64 bits
        return orjson.dumps(_encodable(value), default=str)


def _encodable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _encodable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_encodable, value))
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    return str(value) if isinstance(value, int) and abs(value) >= 2**63 else value
