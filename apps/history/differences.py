"""What one change did to one row, in the words of the worksheet."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.failures.choices import Status
from apps.failures.fields import CUSTOM_PREFIX, FIELDS, Field, custom_field, figure_text

from .past import Body, Past, State
from .pictures import ACTION_FIELDS, Picture, picture

IMPORT = "worksheet.import"
_NOTHING = Picture("", {}, {}, {}, own_severity=False)


class Event(TextChoices):
    """What happened to a row as a whole."""

    IMPORTED = "imported", gettext_lazy("Imported")
    ADDED = "added", gettext_lazy("Added")
    RESTORED = "restored", gettext_lazy("Restored")
    DELETED = "deleted", gettext_lazy("Deleted")
    MOVED = "moved", gettext_lazy("Moved")
    CHANGED = "changed", gettext_lazy("Changed")


class Route(TextChoices):
    """How a value reached the row."""

    OWN = "own", ""
    SHARED = "shared", gettext_lazy("Changed in every row that shares it")
    SPLIT = "split", gettext_lazy("Split from the rows that shared it")
    JOINED = "joined", gettext_lazy("Joined to the rows that have this value")
    MOVED = "moved", gettext_lazy("Moved here; nothing was renamed")
    INHERITED = "inherited", gettext_lazy("Taken from the failure mode's worst effect")


@dataclass
class CellChange:
    field: str
    label: str
    old: Any
    new: Any
    old_text: str
    new_text: str
    #: Today's value, which an edit that restores `old` must expect.
    current: Any
    restorable: bool
    route: str = Route.OWN
    #: The record that held the value afterwards, where rows can share it.
    record: str | None = None
    #: For a value of one action among the row's: its id, and the value's name in it.
    action: str | None = None
    attribute: str | None = None
    current_text: str = ""

    @property
    def note(self) -> str:
        return str(Route(self.route).label)


@dataclass
class RowChange:
    id: str
    title: str
    event: str
    cells: list[CellChange]
    #: Today's number; None for a row that is no longer there.
    number: int | None = None

    @property
    def event_label(self) -> str:
        return "" if self.event == Event.CHANGED else str(Event(self.event).label)


def row_change(past: Past, pk: str, body: Body, only: Field | None = None) -> RowChange | None:
    """None where the change left the row, or its cell `only`, as it was."""
    number = body["number"]
    before = None if body["action"] == IMPORT else picture(past, pk, number - 1)
    after = picture(past, pk, number)
    if not (shown := after or before):
        return None
    event = _event(body, before, after)
    sides = _Sides(past, number, before or _NOTHING, after or _NOTHING, picture(past, pk, past.now))
    cells = list(sides.cell(only) if only else sides.row())
    if not cells and event in ((Event.CHANGED, Event.MOVED) if only else (Event.CHANGED,)):
        return None
    title = " › ".join(shown.cells[key][:80] for key in ("item", "failure_mode", "cause") if key in shown.cells)
    return RowChange(pk, title, event, cells)


def _event(body: Body, before: Picture | None, after: Picture | None) -> Event:
    if before and after:
        return Event.CHANGED if before.position == after.position else Event.MOVED
    if before:
        return Event.DELETED
    return {IMPORT: Event.IMPORTED, "change.undo": Event.RESTORED}.get(body["action"], Event.ADDED)


@dataclass(frozen=True)
class _Sides:
    past: Past
    number: int
    before: Picture
    after: Picture
    today: Picture | None

    @property
    def _edited(self) -> bool:
        return self.before is not _NOTHING and self.after is not _NOTHING

    def row(self) -> Iterator[CellChange]:
        """Every typed value. The cells show only the last action, so actions are compared one by one."""
        for field in FIELDS.values():
            if field.holder not in ("action", "derived"):
                yield from self.cell(field)
        for key in sorted(self.before.cells.keys() | self.after.cells.keys()):
            if key.startswith(CUSTOM_PREFIX):
                yield from self.cell(column_field(self.past, key))
        for pk in self.before.actions | self.after.actions:
            yield from self._action(pk)

    def cell(self, field: Field) -> Iterator[CellChange]:
        old, new = self.before.cells.get(field.key), self.after.cells.get(field.key)
        if old != new:
            current = self.today.cells.get(field.key) if self.today else None
            typed = field.holder != "derived" and (
                field.holder != "row" or self.past.at(field.attribute, self.past.now)
            )
            restorable = bool(self._edited and self.today and typed and old != current)
            texts = _text(field, old), _text(field, new)
            record = self.after.holders.get(field.holder)
            yield CellChange(
                field.key,
                str(field.label),
                old,
                new,
                *texts,
                current,
                restorable,
                self._route(field),
                record,
                current_text=_text(field, current),
            )

    def _route(self, field: Field) -> Route:
        level = field.holder
        if not self._edited or level not in self.after.holders:
            return Route.OWN
        was, now = self.before.holders[level], self.after.holders[level]
        if field.key == "severity" and (self.after.own_severity or self.before.own_severity or not now):
            return Route.OWN if now or self.after.own_severity else Route.INHERITED
        if level in ("item", "function"):
            return Route.SHARED if was == now else Route.MOVED if was and now else Route.OWN
        if not now:
            return Route.OWN
        if was == now:
            return Route.SHARED if len(self.past.under("row", level, now, self.number)) > 1 else Route.OWN
        if self.past.at(now, self.number - 1):
            return Route.JOINED
        return Route.SPLIT if self.past.at(was, self.number) else Route.OWN

    def _action(self, pk: str) -> Iterator[CellChange]:
        old, new = self.before.actions.get(pk, {}), self.after.actions.get(pk, {})
        today = self.today.actions.get(pk) if self.today else None
        among = list((self.after if new else self.before).actions)
        suffix = f" ({among.index(pk) + 1})" if len(among) > 1 else ""
        for field in ACTION_FIELDS:
            name = field.attribute
            was, now = old.get(name) or None, new.get(name) or None
            if was != now and ((old and new) or (was or now) != Status.OPEN):
                current = (today or {}).get(name) or None
                restorable = bool(old and new and today and was != current)
                values = (was, now, _text(field, was), _text(field, now))
                yield CellChange(
                    field.key,
                    f"{field.label}{suffix}",
                    *values,
                    current,
                    restorable,
                    action=pk,
                    attribute=name,
                    current_text=_text(field, current),
                )
        if old.get("attachments", []) != new.get("attachments", []):
            values = (old.get("attachments"), new.get("attachments"), _files(old, new), _files(new, old))
            yield CellChange("attachments", _("Files") + suffix, *values, None, restorable=False, action=pk)
        if old and new and old["position"] != new["position"]:
            first, then = list(self.before.actions).index(pk) + 1, among.index(pk) + 1
            label = _("Place of “%(action)s”") % {"action": new["text"][:40]}
            yield CellChange("order", label, first, then, str(first), str(then), None, restorable=False, action=pk)


def column_field(past: Past, key: str) -> Field:
    """A custom column, under the last name that it had."""
    pk = key.removeprefix(CUSTOM_PREFIX)
    states = past.states(pk)
    return custom_field(pk, states[-1]["name"] if states else _("Deleted column"))


def _files(action: State, other: State) -> str:
    return ", ".join(file["name"] for file in action.get("attachments", []) if file not in other.get("attachments", []))


def _text(field: Field, value: Any) -> str:
    if value is None:
        return ""
    if field.choices:
        return str(field.choices(value).label)
    return _("Yes") if value is True else figure_text(value)
