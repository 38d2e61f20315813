"""Works out what a batch of lots and fault records would change. It writes nothing, so a preview can show it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any, NamedTuple
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import TextField
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from apps.projects.edits import clean_text

from . import cells
from .assessing import rows_of
from .models import COUNTS, Fault, Lot, Subject
from .sources import Names, key_of, names_key, read_inputs

FIELDS = ("lot", "lot_date", "units", "lot_item", "record", "date", "row", "item", "failure_mode", *COUNTS)
MOST_RECORDS, MOST_LOTS, MOST_SUBJECTS, MOST_ERRORS = 200_000, 20_000, 20_000, 200
_LONGEST = {"lot": 100, "record": 100, "row": 100, "lot_item": 1000, "item": 1000, "failure_mode": 1000}
_OF_LOT = {"lot_date": "date", "units": "units", "lot_item": "item"}


class Entry(NamedTuple):
    """A fault record. Its ids are text, since making UUIDs of them all would take longer than the rest."""

    lot: str
    subject: str
    record: str
    date: date | None
    counts: tuple[int, ...]

    @property
    def key(self) -> tuple[Any, ...]:
        return (self.lot, key_of(self.record)) if self.record else (self.lot, self.subject, self.date)


class Replacement(NamedTuple):
    id: str
    old: Entry
    new: Entry
    #: In the batch.
    place: int


@dataclass
class Batch:
    #: By index and field. A batch that has any must not be stored.
    errors: dict[int, dict[str, list[str]]] = field(default_factory=dict)
    new_lots: list[Lot] = field(default_factory=list)
    #: Each with its new values, and the place in the batch that gave them.
    changed_lots: list[tuple[Lot, dict[str, Any], int]] = field(default_factory=list)
    new_subjects: list[Subject] = field(default_factory=list)
    added: list[Entry] = field(default_factory=list)
    replaced: list[Replacement] = field(default_factory=list)
    unchanged: int = 0
    #: The places of records that repeat an earlier one of the batch, and of the first of each unmatched name.
    repeats: list[int] = field(default_factory=list)
    unmatched: list[int] = field(default_factory=list)
    #: The names of the lots and subjects that it concerns, by id.
    names: dict[str, str] = field(default_factory=dict)

    def refuse(self, place: int, name: str, message: str) -> None:
        if len(self.errors) < MOST_ERRORS or place in self.errors:
            self.errors.setdefault(place, {}).setdefault(name, []).append(message)


def plan(project_id: UUID, records: Sequence[dict[str, Any]]) -> Batch:
    batch = Batch()
    lines = _cleaned(records, batch)
    lots, subjects = _lots(project_id, lines, batch), _Subjects(project_id, batch)
    entries: dict[tuple[Any, ...], tuple[int, Entry]] = {}
    for place, line in lines.items():
        counts = tuple(line.get(name, 0) for name in COUNTS)
        named = (line.get("row", ""), line.get("item", ""), line.get("failure_mode", ""))
        if not (named[0] or named[2]):
            if any(counts) or "record" in line:
                batch.refuse(place, "failure_mode", _("Name the failure mode, or give the row's code."))
            continue
        subject = subjects.find(place, *named)
        if subject and line["lot"] in lots:
            entry = Entry(lots[line["lot"]], subject, line.get("record", ""), line.get("date"), counts)
            first, earlier = entries.setdefault(entry.key, (place, entry))
            if earlier != entry:
                message = _("An earlier line is the same record with other values. Give each its own record number.")
                batch.refuse(place, "record" if entry.record else "failure_mode" if named[2] else "row", message)
            elif first != place:
                batch.repeats.append(place)
    stored = _stored(project_id, set(lots.values())) if entries and not batch.errors else {}
    for key, (place, entry) in entries.items():
        if key not in stored:
            batch.added.append(entry)
        elif stored[key][1] == entry:
            batch.unchanged += 1
        else:
            batch.replaced.append(Replacement(*stored[key], entry, place))
    return batch


def _cleaned(records: Sequence[dict[str, Any]], batch: Batch) -> dict[int, dict[str, Any]]:
    readers: dict[str, Callable[[Any], Any]] = {"units": cells.units, "date": cells.day, "lot_date": cells.day}
    readers |= dict.fromkeys(COUNTS, cells.count)
    # A large batch has few distinct values.
    seen: dict[tuple[str, type, Any], Any] = {}
    lines = {}
    for place, record in enumerate(records):
        line, sound = {}, True
        for name, value in record.items():
            if value is None or value == "":
                continue
            try:
                if name not in FIELDS:
                    raise ValidationError(_("Choose one of: %(fields)s.") % {"fields": ", ".join(FIELDS)})
                if isinstance(value, list | dict):
                    raise ValidationError(_("This cell cannot hold that value."))
                if (key := (name, type(value), value)) not in seen:
                    seen[key] = readers[name](value) if name in readers else clean_text(value, _LONGEST[name])
                if seen[key] != "":
                    line[name] = seen[key]
            except ValidationError as error:
                sound = False
                batch.refuse(place, cells.quoted(name), error.messages[0])
        if sound and "lot" not in line:
            batch.refuse(place, "lot", _("Name the lot."))
        elif sound:
            lines[place] = line
        if len(batch.errors) >= MOST_ERRORS:
            break
    return lines


def _lots(project_id: UUID, lines: dict[int, dict[str, Any]], batch: Batch) -> dict[str, str]:
    """The id of each lot, by every spelling that the batch has for it."""
    stored = {key_of(lot.name): lot for lot in Lot.objects.filter(project=project_id)}
    places, key_for = defaultdict(list), cache(key_of)
    for place, line in lines.items():
        places[key_for(line["lot"])].append(place)
    if len(stored.keys() | places.keys()) > MOST_LOTS:
        raise ValidationError({"records": _("A project has at most 20,000 lots.")})
    ids: dict[str, str] = {}
    for key, own in places.items():
        given: dict[str, Any] = {}
        for place in own:
            for name, attribute in _OF_LOT.items():
                if name in lines[place] and given.setdefault(attribute, lines[place][name]) != lines[place][name]:
                    message = _("An earlier line gives this lot %(value)s. A lot has one value here.")
                    batch.refuse(place, name, message % {"value": given[attribute]})
        if lot := stored.get(key):
            if changed := {name: value for name, value in given.items() if getattr(lot, name) != value}:
                batch.changed_lots.append((lot, changed, own[0]))
        else:
            given.setdefault("date", min((lines[at]["date"] for at in own if "date" in lines[at]), default=None))
            if "units" not in given:
                batch.refuse(own[0], "units", _("This lot is new, so it needs its number of units."))
            if not given["date"]:
                batch.refuse(own[0], "lot_date", _("This lot is new, so it needs its date."))
            batch.new_lots.append(lot := Lot(project_id=project_id, name=lines[own[0]]["lot"], **given))
        batch.names[pk := str(lot.pk)] = lot.name
        ids |= {lines[place]["lot"]: pk for place in own}
    return ids


class _Subjects:
    """Gives a failure one subject, whether a record names it or gives its row's code."""

    def __init__(self, project_id: UUID, batch: Batch) -> None:
        self.project_id, self.batch = project_id, batch
        inputs, stored = read_inputs(project_id), list(Subject.objects.filter(project=project_id))
        self.names = Names(inputs)
        self.by_code = {key_of(each.row.reference): each for each in inputs}
        self.by_key = {each.key: each for each in stored}
        self.row_of = rows_of(stored, inputs, self.names)
        self.by_row = {self.row_of[each.pk]: each for each in reversed(stored) if each.pk in self.row_of}
        self.found: dict[tuple[str, str, str], str] = {}

    def find(self, place: int, code: str, item: str, mode: str) -> str | None:
        if known := self.found.get((code, item, mode)):
            return known
        key = names_key(item, mode)
        subject, row = self.by_key.get(key), self.names.only(key)
        if code:
            if not (inputs := self.by_code.get(key_of(code))):
                self.batch.refuse(place, "row", _("No production row has the code “%(code)s”.") % {"code": code})
                return None
            row, item, mode = inputs.row.pk, inputs.item, inputs.failure_mode
            subject = subject if subject and self.row_of.get(subject.pk) == row else None
            key = names_key(item, mode)
            key = key if self.names.only(key) == row and key not in self.by_key else str(row)
        subject = subject or (self.by_row.get(row) if row else None) or self._new(key, item, mode, row)
        if subject.pk not in self.row_of:
            self.batch.unmatched.append(place)
        self.found[code, item, mode] = pk = str(subject.pk)
        self.batch.names[pk] = f"{subject.item} {subject.failure_mode}".strip()
        return pk

    def _new(self, key: str, item: str, mode: str, row: UUID | None) -> Subject:
        if len(self.by_key) >= MOST_SUBJECTS:
            raise ValidationError({"records": _("A project's records name at most 20,000 different failure modes.")})
        self.by_key[key] = subject = Subject(project_id=self.project_id, key=key, item=item, failure_mode=mode, row=row)
        self.batch.new_subjects.append(subject)
        if row:
            self.by_row[row], self.row_of[subject.pk] = subject, row
        return subject


def _stored(project_id: UUID, lots: set[str]) -> dict[tuple[Any, ...], tuple[str, Entry]]:
    ids = (Cast(name, TextField()) for name in ("id", "lot", "subject"))
    found = Fault.objects.filter(project=project_id, lot__in=[*map(UUID, lots)]).values_list(
        *ids, "record", "date", *COUNTS
    )
    entries = ((each[0], Entry(each[1], each[2], each[3], each[4], each[5:])) for each in found)
    return {entry.key: (pk, entry) for pk, entry in entries}
