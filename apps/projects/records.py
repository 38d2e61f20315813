"""Records: the models whose every change goes through the ledger, and their form in the change log."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar
from uuid import UUID

from django.db import models

from apps.web.ids import uuid7

#: Models by the name under which the log stores them. A released name never changes.
RECORD_TYPES: dict[str, type["Record"]] = {}


class Record(models.Model):
    """Foreign keys between records are DO_NOTHING: whatever goes with a record is deleted, and so logged, by name."""

    record_type: ClassVar[str]
    #: Fields left out of the log, such as secrets. A record that has any cannot be restored from it.
    unlogged: ClassVar[tuple[str, ...]] = ()
    #: Dictionaries whose keys change independently; an update logs only the keys that it touches.
    keyed: ClassVar[tuple[str, ...]] = ()
    #: Undoing the change that made this record leaves it in place if something else has come to use it.
    outlives_undo: ClassVar[bool] = False

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)

    class Meta:
        abstract = True

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "record_type" in vars(cls):
            RECORD_TYPES[cls.record_type] = cls

    @classmethod
    def logged_fields(cls) -> dict[str, models.Field]:
        return {
            field.name: field
            for field in cls._meta.concrete_fields
            if not field.primary_key and field.name not in cls.unlogged
        }

    def logged_state(self) -> dict[str, Any]:
        """The record as JSON values; a foreign key is its target's id."""
        return {name: plain(getattr(self, field.attname)) for name, field in self.logged_fields().items()}

    def attributes_for(self, state: dict[str, Any]) -> dict[str, Any]:
        """The attribute values that would give this record the logged values in `state`."""
        fields = self.logged_fields()
        return {
            fields[name].attname: merged(getattr(self, name), value)
            if name in self.keyed
            else fields[name].to_python(value)
            for name, value in state.items()
            if name in fields
        }


def plain(value: Any) -> Any:
    if isinstance(value, UUID):
        return str(value)
    if isinstance(value, Decimal):  # the same text before and after the database pads it with zeros
        return format(value.normalize(), "f")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value


def merged(values: dict[str, Any], patch: dict[str, Any]) -> dict[str, Any]:
    """`values` with `patch` laid over it; None removes a key."""
    return {key: value for key, value in {**values, **patch}.items() if value is not None}


def difference(
    old: dict[str, Any], new: dict[str, Any], keyed: Iterable[str] = ()
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Both states, cut down to what differs."""
    names = sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))
    before, after = {name: old.get(name) for name in names}, {name: new.get(name) for name in names}
    for name in keyed:
        if name in before:
            before[name], after[name] = difference(old[name], new[name])
    return before, after
