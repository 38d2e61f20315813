"""The records behind some rows, held in memory for the length of one change."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.projects.ledger import Writer
from apps.projects.records import Record
from apps.web.errors import Conflict

from ..models import Action, Cause, Effect, Mode, Row, Worksheet

R = TypeVar("R", bound=Record)

#: The fields of `Row` that point at a record which rows can share, and the model of each.
SHARED: dict[str, type[Mode | Effect | Cause]] = {"mode": Mode, "effect": Effect, "cause": Cause}
#: Told of modes that go because their rows have joined others: the ids of those others, by the id of each.
join_listeners: list[Callable[[Writer, dict[UUID, list[UUID]]], None]] = []


class Graph:
    """One object for each record, reached by id: a foreign key's cached object would go stale as rows are rewired."""

    def __init__(self, writer: Writer, worksheet: Worksheet) -> None:
        self.writer = writer
        self.worksheet = worksheet
        self.rows: dict[UUID, Row] = {}
        self._records: dict[UUID, Any] = {}
        #: The loaded rows that show each mode, effect and cause: all of them, after `load_modes` of its mode.
        self._shown_by: dict[UUID, dict[UUID, Row]] = defaultdict(dict)
        self._whole_modes: set[UUID] = set()
        self._left: set[UUID] = set()
        #: The mode that each moved row had before this change.
        self._first_mode: dict[UUID, UUID] = {}

    def __getitem__(self, pk: UUID) -> Any:
        return self._records[pk]

    def load_rows(self, ids: Iterable[UUID]) -> list[Row]:
        """The rows, in worksheet order. A row that is not in this worksheet is a conflict: someone has deleted it."""
        wanted = set(ids)
        if missing := wanted - self.rows.keys():
            self._load(Row.objects.filter(pk__in=missing))
        if gone := wanted - self.rows.keys():
            conflicts = [{"row": str(pk), "reason": "deleted"} for pk in sorted(gone)]
            raise Conflict(_("A row is no longer in this worksheet."), conflicts)
        return sorted((self.rows[pk] for pk in wanted), key=lambda row: (row.position, row.pk))

    def load_modes(self, ids: Iterable[UUID]) -> None:
        """Every row of these modes, which is needed before a row is given another mode, effect or cause."""
        if missing := set(ids) - self._whole_modes:
            self._load(Row.objects.filter(mode__in=missing))
            self._whole_modes |= missing

    def _load(self, rows: QuerySet[Row]) -> None:
        self.writer.flush()
        for row in rows.filter(worksheet=self.worksheet).select_related("mode__link", "effect", "cause"):
            if row.pk not in self.rows:
                self.hold(filter(None, (row.mode, row.mode.link, row.effect, row.cause)))
                self._register(row)

    def hold(self, records: Iterable[Record]) -> None:
        for record in records:
            self._records.setdefault(record.pk, record)

    def _register(self, row: Row) -> None:
        self.rows[row.pk] = row
        for pk in filter(None, (row.mode_id, row.effect_id, row.cause_id)):
            self._shown_by[pk][row.pk] = row

    def of(self, row: Row, level: str) -> Any:
        """The row's mode, effect or cause, or None."""
        return self._records.get(getattr(row, f"{level}_id"))

    def showing(self, record: Record) -> list[Row]:
        return list(self._shown_by[record.pk].values())

    def actions(self, rows: Iterable[Row]) -> dict[UUID, list[Action]]:
        self.writer.flush()
        by_row: dict[UUID, list[Action]] = defaultdict(list)
        for action in Action.objects.filter(row__in=[row.pk for row in rows]).order_by("position", "id"):
            by_row[action.row_id].append(action)
        return by_row

    def create(self, model: type[R], **values: Any) -> R:
        record = self.writer.create(model(worksheet_id=self.worksheet.pk, **values))
        self._records[record.pk] = record
        if isinstance(record, Row):
            self._register(record)
        elif isinstance(record, Mode):
            self._whole_modes.add(record.pk)
        return record

    def copy(self, record: R, **changes: Any) -> R:
        fields = (field for name, field in record.logged_fields().items() if name != "worksheet")
        return self.create(
            type(record), **{field.attname: getattr(record, field.attname) for field in fields} | changes
        )

    def point(self, row: Row, level: str, record: Record) -> None:
        """Gives the row another effect or cause of its mode."""
        self._leave(row, level)
        self.writer.update(row, **{f"{level}_id": record.pk})
        self._shown_by[record.pk][row.pk] = row

    def move(self, rows: list[Row], mode: Mode) -> None:
        """Gives rows another mode. An effect or a cause never changes its mode, so the rows get equal ones there."""
        for level in ("effect", "cause"):
            there = [each for row in self.showing(mode) if (each := self.of(row, level)) and each.text]
            by_values = {_values(each): each for each in there}
            counterparts: dict[UUID, Record] = {}
            for row in rows:
                if (old := self.of(row, level)) and old.mode_id != mode.pk:
                    if old.pk not in counterparts:
                        counterparts[old.pk] = by_values.get(_values(old)) or self.copy(old, mode_id=mode.pk)
                    self.point(row, level, counterparts[old.pk])
        for row in rows:
            self._first_mode.setdefault(row.pk, row.mode_id)
            self.point(row, "mode", mode)

    def remove(self, row: Row) -> None:
        for level in SHARED:
            self._leave(row, level)
        self.writer.delete(self.rows.pop(row.pk))

    def _leave(self, row: Row, level: str) -> None:
        if old := self.of(row, level):
            assert (old.pk if level == "mode" else old.mode_id) in self._whole_modes
            del self._shown_by[old.pk][row.pk]
            self._left.add(old.pk)

    def sweep(self) -> None:
        """Deletes the modes, effects and causes that no row shows any more. Call it at the end of the change."""
        for pk in sorted(self._left):
            if not self._shown_by[pk]:
                self.writer.delete(self._records[pk])
        self._left.clear()
        heirs: dict[UUID, set[UUID]] = defaultdict(set)
        for pk, mode in self._first_mode.items():
            if pk in self.rows and not self._shown_by[mode]:
                heirs[mode].add(self.rows[pk].mode_id)
        self._first_mode.clear()
        for listener in join_listeners if heirs else ():
            listener(self.writer, {mode: sorted(others) for mode, others in heirs.items()})


def _values(record: Record) -> tuple[Any, ...]:
    return tuple(getattr(record, field.attname) for field in record.logged_fields().values() if not field.is_relation)
