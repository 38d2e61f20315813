"""Writes to a worksheet's DVP&R."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.failures.rows import read_rows
from apps.failures.services.worksheets import changing
from apps.projects import access, edits
from apps.projects.ledger import Idempotency, Writer, consistent_read
from apps.projects.models import Role
from apps.tables.cells import to_date
from apps.web.errors import Conflict

from .models import Verification
from .plan import TYPED, Line, derive, is_blank, with_entries

#: An entry remembers this many of its test's rows and actions: enough to follow it, and few enough for the log.
_MOST_SOURCES = 100


@contextmanager
def _changing(
    user: User, worksheet: Worksheet, action: str, once: Idempotency | None
) -> Iterator[tuple[Writer, dict[UUID, Line]]]:
    access.require(user, worksheet.project_id, Role.EDITOR)
    # Read before the lock, so that editors do not wait. An entry follows a rewording that comes in between.
    with consistent_read():
        lines = derive(worksheet, read_rows(worksheet))
    with changing(user, worksheet, action, once=once) as (writer, worksheet):
        yield writer, {line.id: line for line in with_entries(worksheet, lines)}


def _sources(line: Line) -> list[str]:
    return list(islice(line.sources, _MOST_SOURCES))


def edit(
    user: User,
    worksheet: Worksheet,
    changes: Sequence[dict[str, Any]],
    *,
    once: Idempotency | None = None,
    source: dict[str, Any] | None = None,
) -> Writer:
    """`source` describes, for the log, the file that the changes come from."""
    with _changing(user, worksheet, "verification.update", once) as (writer, lines):
        if writer.repeated:
            return writer
        edited = [lines[pk] for pk in dict.fromkeys(each["id"] for each in changes) if pk in lines]
        for line in edited:
            if line.entry is None:
                line.entry = writer.create(Verification(id=line.id, worksheet=worksheet, test=line.test))
            if line.rows:
                writer.update(line.entry, sources=_sources(line))
        writer.flush()
        among = Verification.objects.filter(pk__in=[line.id for line in edited])
        edits.apply(writer, among, changes, TYPED, _cleaned)
        if writer.operations():
            writer.detail = source or {"name": ", ".join(line.test for line in edited[:5])[:300]}
    return writer


def _cleaned(entry: Verification, values: dict[str, Any]) -> dict[str, Any]:
    dates = {name: values[name] for name in ("planned_date", "actual_date") if values.get(name) not in (None, "")}
    read = {name: to_date(value) if isinstance(value, str) else None for name, value in dates.items()}
    if wrong := [name for name, day in read.items() if day is None]:
        raise ValidationError(dict.fromkeys(wrong, _("Enter a date with its year first, such as 2027-03-31.")))
    return edits.clean_fields(entry, values | read)


def move(user: User, worksheet: Worksheet, pk: UUID, to: UUID, *, once: Idempotency | None = None) -> Writer:
    """Gives line `pk`'s entry to the test of line `to`. Giving it to its own line confirms a rewording."""
    with _changing(user, worksheet, "verification.move", once) as (writer, lines):
        if writer.repeated:
            return writer
        entry, target = _entry(lines, pk), lines.get(to)
        if target is None or not target.rows:
            raise Conflict(_("The worksheet no longer names that test."))
        if target.entry and target.entry is not entry:
            if not is_blank(target.entry):
                raise Conflict(_("“%(test)s” has entries of its own. Clear them first.") % {"test": target.test})
            writer.delete(target.entry)
        writer.update(entry, test=target.test, sources=_sources(target))
    return writer


def clear(user: User, worksheet: Worksheet, pk: UUID, *, once: Idempotency | None = None) -> Writer:
    """Deletes what the team added to a line. An orphaned line goes with it."""
    with _changing(user, worksheet, "verification.delete", once) as (writer, lines):
        if not writer.repeated:
            writer.delete(_entry(lines, pk))
            writer.detail = {"name": lines[pk].test[:300]}
    return writer


def _entry(lines: dict[UUID, Line], pk: UUID) -> Verification:
    if pk not in lines or (entry := lines[pk].entry) is None:
        raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."))
    return entry
