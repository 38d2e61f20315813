"""Edits to cells of any kind of record, each with the value that its author saw. The table editor sends these.

with writing(project.pk, user, "requirement.update", once=once) as writer:
    if not writer.repeated:
        edits.apply(writer, Requirement.objects.filter(project=project), changes, {"text", "source"})
"""

from collections.abc import Callable, Collection, Sequence
from datetime import date
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers

from apps.tables.cells import to_date
from apps.web.errors import Conflict

from .ledger import Writer
from .records import Record, plain

R = TypeVar("R", bound=Record)

MOST_EDITS = 50_000
MOST_CHARACTERS = 10_000


class RecordEditSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    field = serializers.CharField(max_length=100)
    value = serializers.JSONField(allow_null=True)
    expected = serializers.JSONField(
        allow_null=True, required=False, help_text="The value that you saw. Without it, any value is overwritten."
    )


class RecordEditsSerializer(serializers.Serializer):
    edits = serializers.ListField(child=RecordEditSerializer(), min_length=1, max_length=MOST_EDITS)


def same(expected: Any, current: Any) -> bool:
    """Whether a value sent as JSON is the stored one. Null and empty text are one, and so are 2, 2.0 and "2"."""
    current = plain(current)
    if expected in (None, "") or current in (None, ""):
        return expected in (None, "") and current in (None, "")
    return expected == current or str(expected) == str(current)


def compare(records: dict[Any, R], edits: Sequence[dict[str, Any]]) -> None:
    """Refuses the lot if any edit's record is gone, or its cell holds neither what was expected nor the new value."""
    conflicts = []
    for edit in edits:
        place = {"id": str(edit["id"]), "field": edit["field"], "value": edit["value"]}
        if (record := records.get(edit["id"])) is None:
            conflicts.append({**place, "reason": "deleted"})
        elif "expected" in edit:
            current = record.serializable_value(edit["field"])
            if not same(edit["expected"], current) and not same(edit["value"], current):
                conflicts.append(
                    {**place, "reason": "changed", "expected": edit["expected"], "current": plain(current)}
                )
    if conflicts:
        raise Conflict(_("Someone changed this first. Nothing was saved."), conflicts)


def clean_text(value: Any, most: int = MOST_CHARACTERS) -> str:
    if isinstance(value, bool | dict | list):
        raise ValidationError(_("Enter text."))
    text = "" if value is None else str(value).replace("\r\n", "\n").replace("\0", "")
    if len(text := text.encode(errors="replace").decode().strip()) > most:
        raise ValidationError(_("Use at most %(most)s characters.") % {"most": f"{most:,}"})
    return text


def clean_fields(record: Record, values: dict[str, Any]) -> dict[str, Any]:
    """Values as the model's own fields check them. Not for foreign keys, which could lead out of the project."""
    cleaned, errors = {}, {}
    for name, value in values.items():
        field = record.logged_fields()[name]
        try:
            if isinstance(field, models.CharField | models.TextField):
                cleaned[name] = field.clean(clean_text(value), record)
            else:
                cleaned[name] = None if field.null and value in (None, "") else field.clean(value, record)
        except ValidationError as error:
            errors[name] = error.messages
        except (TypeError, OverflowError):
            errors[name] = [_("This cell cannot hold that value.")]
    if errors:
        raise ValidationError(errors)
    return cleaned


def apply(
    writer: Writer,
    among: models.QuerySet[R],
    edits: Sequence[dict[str, Any]],
    fields: Collection[str],
    clean: Callable[[R, dict[str, Any]], dict[str, Any]] = clean_fields,
) -> list[R]:
    """Writes all of `edits` or none, and gives their records.

    `clean` takes a record and all its new values, and gives those to store or raises a ValidationError keyed by field.
    Errors leave as `{"edits": {index: {"value": [message]}}}`, the shape that the serializer's own have.
    """
    unknown = [_("Choose one of: %(fields)s.") % {"fields": ", ".join(sorted(fields))}]
    errors: dict[int, Any] = {at: {"field": unknown} for at, edit in enumerate(edits) if edit["field"] not in fields}
    if errors:
        raise exceptions.ValidationError({"edits": errors})
    records = among.in_bulk({edit["id"] for edit in edits})
    compare(records, edits)
    places: dict[Any, dict[str, int]] = {}
    for at, edit in enumerate(edits):
        places.setdefault(edit["id"], {})[edit["field"]] = at
    for pk, cells in places.items():
        try:
            writer.update(records[pk], **clean(records[pk], {name: edits[at]["value"] for name, at in cells.items()}))
        except ValidationError as error:
            for name, messages in error.update_error_dict({}).items():
                errors[cells.get(name, min(cells.values()))] = {"value": ValidationError(messages).messages}
    if errors:
        raise exceptions.ValidationError({"edits": errors})
    return list(records.values())


def clean_date(value: Any) -> date | None:
    """In Korean 26.05.01 can only have its year first. Elsewhere it could be any of three days, and is refused."""
    written = clean_text(value, 40)
    try:
        found = to_date(written, "ymd" if get_language() == "ko" else "")
    except OverflowError:
        found = None
    if written and found is None:
        raise ValidationError(_("Enter a date with its year first, such as 2026-03-31."))
    return found
