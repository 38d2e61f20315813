"""Compares a reading with the worksheet as it stands, and stores the outcome."""

import zlib
from dataclasses import dataclass, field, replace
from typing import Any

import orjson
from django.utils.translation import gettext as _

from apps.failures.fields import FIELDS
from apps.failures.frozen import unpack
from apps.failures.models import Worksheet
from apps.failures.rows import FlatRow, read_rows
from apps.failures.services.undoing import undone_since

from .methods.lines import NO_ACTION, Line, identify
from .methods.merge import merge
from .methods.proposals import CUSTOM, NEW, Proposal, Refusal, Row, Sheet
from .models import Merge

_ROW_KEYS = [key for key, each in FIELDS.items() if each.holder not in ("action", "derived")]


@dataclass
class Reading:
    lines: list[Line]
    #: As they went out; empty where there is no base.
    sent: list[Line] = field(default_factory=list)
    #: The letter of each field's column.
    letters: dict[str, str] = field(default_factory=dict)
    #: {cell, message} of what was not understood.
    problems: list[dict[str, str]] = field(default_factory=list)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Reading":
        lines, sent = ([Line(**line) for line in stored[side]] for side in ("lines", "sent"))
        return cls(lines, sent, stored["letters"], stored["problems"])


@dataclass
class Preview:
    #: The project's revision that it was made at.
    revision: int
    proposals: list[Proposal]
    problems: list[dict[str, str]]
    letters: dict[str, str]
    #: The names of the custom columns, by key.
    columns: dict[str, str]


def compressed(value: Reading | Preview) -> bytes:
    return zlib.compress(orjson.dumps(value), 1)


def _stored(content: bytes | memoryview) -> dict[str, Any]:
    return orjson.loads(zlib.decompress(content))


def reading_of(record: Merge) -> Reading:
    return Reading.from_json(_stored(record.reading))


def preview_of(record: Merge) -> Preview:
    stored = _stored(record.preview)
    stored["proposals"] = [Proposal(**each) for each in stored["proposals"]]
    return Preview(**stored)


def compare(record: Merge, reading: Reading, worksheet: Worksheet) -> Preview:
    """Call it under `ledger.consistent_read`, or in a write."""
    names = worksheet.columns.values_list("pk", "name")
    rows = read_rows(worksheet, also=reading.letters)  # its kind may have changed since the file went out
    ours = sheet_of(rows, {str(pk): name for pk, name in names}, worksheet.scale)
    if record.export and not record.obstacle:
        frozen = unpack(bytes(record.export.base.content), record.export.base_id)
        base = sheet_of(frozen.rows, {each["id"]: each["name"] for each in frozen.columns}, frozen.scale)
        proposals, refusals = merge(base, ours, reading.sent, reading.lines, _decided(record))
    else:
        base = ours
        proposals, refusals = _two_way(ours, reading)
    letters = reading.letters | {
        key: reading.letters[NEW + name] for key, name in ours.columns.items() if NEW + name in reading.letters
    }
    problems = reading.problems + [_worded(each, letters, ours.scale) for each in refusals]
    return Preview(worksheet.project.revision, proposals, problems, letters, base.columns | ours.columns)


def _two_way(ours: Sheet, reading: Reading) -> tuple[list[Proposal], list[Refusal]]:
    """With no base, nothing says which side a difference comes from, so the user must choose every one."""
    named = {NEW + name: key for key, name in reversed(ours.columns.items())}
    lines = [
        Line(line.number, line.id, {named.get(key, key): value for key, value in line.cells.items()})
        for line in reading.lines
    ]
    sent = ours.lines()
    if reading.letters.keys().isdisjoint(NO_ACTION):
        sent = list({line.id: line for line in sent}.values())
    proposals, refusals = merge(ours, ours, sent, identify(sent, lines))
    return [each if each.kind == "order" else replace(each, base=None, default="") for each in proposals], refusals


def sheet_of(rows: list[FlatRow], columns: dict[str, str], scale: int) -> Sheet:
    def plain(row: FlatRow) -> Row:
        cells = {key: row[key] for key in _ROW_KEYS if key in row}
        cells |= {CUSTOM + pk: text for pk, text in row["custom"].items() if pk in columns}
        actions = {each["id"]: {key: each[FIELDS[key].attribute] for key in NO_ACTION} for each in row["actions"]}
        return Row(cells, actions, frozenset(each["id"] for each in row["actions"] if each["attachments"]))

    return Sheet({row["id"]: plain(row) for row in rows}, {CUSTOM + pk: name for pk, name in columns.items()}, scale)


def _decided(record: Merge) -> set[str]:
    """What earlier merges of this export have taken or declined, unless they were undone."""
    applied = Merge.objects.filter(export=record.export, worksheet=record.worksheet, obstacle="").exclude(
        applied_at=None
    )
    earlier = list(applied.values_list("change", "decided"))
    first = min((number for number, _marks in earlier if number), default=0)
    undone = undone_since(record.project_id, record.worksheet, first) if first else set()
    return {mark for number, marks in earlier if number not in undone for mark in marks}


def _worded(refusal: Refusal, letters: dict[str, str], scale: int) -> dict[str, str]:
    messages = {
        "torn": _("The lines of this row change the cell in different ways, so it is not merged."),
        "scale": _("The worksheet's scale now ends at %(top)d, so this rating is not merged.") % {"top": scale},
        "evidence": _("A completed action needs evidence, and this one would have none. The rest of it can be merged."),
    }
    return {"cell": f"{letters.get(refusal.key, 'A')}{refusal.line}", "message": messages[refusal.code]}
