"""Checks a JSON value against its field, and gives what COPY takes. Each check raises ValueError or TypeError."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import orjson
from django.db import models
from django.utils.dateparse import parse_datetime

from .contents import stored_as

Check = Callable[[Any], Any]

_UUID = re.compile("[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}")
_DECIMAL = re.compile(r"-?[0-9]{1,40}(\.[0-9]{1,40})?")


def uuid(value: Any) -> str:
    if not _UUID.fullmatch(value):
        raise ValueError(value)
    return value


def text(value: Any) -> str:
    if type(value) is not str or "\0" in value:
        raise ValueError(value)
    return value


def moment(value: Any) -> datetime:
    found = parse_datetime(value)
    # A day's margin, so that every time zone can show it.
    if found is None or found.tzinfo is None or not 1 < found.year < 9999:
        raise ValueError(value)
    return found


def _of_type(*types: type) -> Check:
    def check(value: Any) -> Any:
        if type(value) not in types:
            raise TypeError(value)
        return value

    return check


def _decimal(value: Any) -> Decimal:
    if not _DECIMAL.fullmatch(value):
        raise ValueError(value)
    return Decimal(value)


def as_json(value: Any) -> str:
    return orjson.dumps(value).decode()


#: A subclass stands before its base. A binary field's value is the digest of a file of the archive.
CHECKS: dict[type[models.Field], Check] = {
    models.UUIDField: uuid,
    models.CharField: text,
    models.TextField: text,
    models.BinaryField: text,
    models.BooleanField: _of_type(bool),
    models.IntegerField: _of_type(int),
    models.FloatField: _of_type(int, float),
    models.DecimalField: _decimal,
    models.DateTimeField: moment,
    models.DateField: date.fromisoformat,
    models.JSONField: as_json,
}


def check_for(field: models.Field) -> Check:
    """Lengths, signs and ranges are left to the database, whose staging tables have the real ones' constraints."""
    typed = next(check for kind, check in CHECKS.items() if isinstance(stored_as(field), kind))
    choices = {"", *(value for value, _label in field.flatchoices)} if field.choices else None
    shape = field.default if field.default in (dict, list) else None

    def check(value: Any) -> Any:
        if value is None and field.null:
            return None
        if (choices and value not in choices) or (shape and type(value) is not shape):
            raise ValueError(value)
        return typed(value)

    return check if field.null or choices or shape else typed


def default_of(field: models.Field) -> Any:
    """For a field that was added after the archive was made, or that does not travel."""
    constant = field.has_db_default() and not field.has_default()
    value = field.db_default if constant else field.get_default()
    return as_json(value) if isinstance(field, models.JSONField) and value is not None else value
