"""A worksheet at one moment, as plain data that needs no other table to be read.

The stored form is gzip of JSON Lines: a line about the worksheet, then one for each row, so that a page of rows can be
read without parsing the rest. Its digest is the SHA-256 of the lines, which no compressor's version can change.
"""

import gzip
import hashlib
import zlib
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields
from operator import itemgetter
from typing import Any, NamedTuple

import orjson
from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from apps.web.errors import Conflict

from .methods.priority import PriorityTable, read_bands
from .methods.ratings import Summary
from .models import Worksheet
from .rows import FlatRow, read_rows, summary_of
from .scales import criteria

#: Raise it when the form changes, and go on reading every earlier one.
FORMAT = 2
#: What format 2 adds, with the values that format 1 implies. A worksheet that has just these is written in format 1.
_ADDED = {"kind": "design", "design_life": None, "mission_time": None}

Criteria = dict[str, list[dict[str, Any]]]


@dataclass(frozen=True, kw_only=True)
class Frozen:
    worksheet: str
    name: str
    project_name: str
    marking: str
    #: The number of the last entry of the project's change log that it includes.
    up_to_change: int
    scale: int
    #: By language, as `scales.criteria` gives them.
    criteria: dict[str, Criteria]
    table: PriorityTable | None
    #: By language: why there is no table, where there is none.
    ap_withheld: dict[str, str | None]
    #: {label, value} of each field.
    title_block: list[dict[str, str]]
    #: {id, name} of each custom column.
    columns: list[dict[str, str]]
    summary: Summary
    #: As `rows.read_rows` gives them.
    rows: list[FlatRow]
    kind: str = "design"
    #: In hours.
    design_life: float | None = None
    mission_time: float | None = None


class Packed(NamedTuple):
    content: bytes
    digest: str


#: Each says, for a report or an export of today's worksheet, which release it follows. Higher apps add theirs.
standing_sources: list[Callable[[Frozen], str]] = []


def standing(today: Frozen) -> str:
    return " ".join(filter(None, (source(today) for source in standing_sources)))


def spoken(by_language: dict[str, Any]) -> Any:
    """The entry for the active language."""
    return by_language.get(translation.get_language() or "en", by_language["en"])


def freeze(worksheet: Worksheet) -> Frozen:
    """Find the worksheet and call this under one `ledger.consistent_read`. It takes no lock."""
    columns = [{"id": str(pk), "name": name} for pk, name in worksheet.columns.values_list("pk", "name")]
    shown = {column["id"] for column in columns}
    rows = read_rows(worksheet)
    for row in rows:
        if not shown.issuperset(row["custom"]):  # a deleted column leaves its cells behind
            row["custom"] = {key: text for key, text in row["custom"].items() if key in shown}
    scales, withheld = {}, {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            scales[language], withheld[language] = criteria(worksheet), worksheet.ap_withheld
    return Frozen(
        worksheet=str(worksheet.pk),
        name=worksheet.name,
        project_name=worksheet.project.name,
        marking=worksheet.project.marking,
        up_to_change=worksheet.project.revision,
        scale=worksheet.scale,
        criteria=scales,
        table=worksheet.table,
        ap_withheld=withheld,
        title_block=[{"label": each["label"], "value": each["value"]} for each in worksheet.title_block],
        columns=columns,
        summary=summary_of(rows, worksheet),
        rows=rows,
        **{name: getattr(worksheet, name) for name in _ADDED},
    )


def describe(frozen: Frozen) -> dict[str, Any]:
    """All but the rows, as JSON values."""
    about = {each.name: getattr(frozen, each.name) for each in fields(frozen) if each.name != "rows"}
    return about | {"table": frozen.table and asdict(frozen.table), "summary": asdict(frozen.summary)}


def pack(frozen: Frozen) -> Packed:
    keys = list(frozen.rows[0]) if frozen.rows else []
    about = {"format": FORMAT, **describe(frozen)}
    if _ADDED.items() <= about.items():
        about = {name: value for name, value in about.items() if name not in _ADDED} | {"format": 1}
    lines = [orjson.dumps(about | {"row_fields": keys})]
    if keys:
        values = itemgetter(*keys)
        # orjson gives each result a large buffer; a copy of the right size keeps 100,000 of them small.
        lines += [bytes(memoryview(orjson.dumps(values(row)))) for row in frozen.rows]
    text = b"\n".join(lines)
    return Packed(gzip.compress(text, compresslevel=3, mtime=0), hashlib.sha256(text).hexdigest())


def unpack(content: bytes, digest: str, rows: slice = slice(None)) -> Frozen:
    """Refuses content that is not what was packed. With `rows`, only those are read; the summary still covers all."""
    try:
        text = gzip.decompress(content)
    except (OSError, EOFError, zlib.error):
        text = b""
    if hashlib.sha256(text).hexdigest() != digest:
        raise Conflict(_("This frozen worksheet is damaged: it does not match its SHA-256. Restore it from a backup."))
    first, *lines = text.split(b"\n")
    about = orjson.loads(first)
    if about.pop("format") > FORMAT:
        raise Conflict(_("This worksheet was frozen by a later release of Faultsheet. Upgrade to open it."))
    keys, table = about.pop("row_fields"), about["table"]
    if table:
        about["table"] = PriorityTable(**table | {"bands": read_bands(table["bands"])})
    about["summary"] = Summary(**about["summary"])
    return Frozen(**about, rows=[dict(zip(keys, orjson.loads(line), strict=True)) for line in lines[rows]])
