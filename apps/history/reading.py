"""The history of a cell, a row and a worksheet, newest first. Call these under `ledger.consistent_read`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet, TextChoices
from django.http import Http404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.failures.fields import CUSTOM_PREFIX, FIELDS, Field
from apps.failures.models import Worksheet
from apps.failures.numbering import row_numbers
from apps.failures.services.undoing import undoable
from apps.projects import activity
from apps.projects.models import Change

from .differences import IMPORT, Route, RowChange, column_field, row_change
from .past import POINTERS, Body, Operation, Past
from .reach import rows_reached

#: A list of changes shows this many rows of each, and looks for them in this many of its operations.
PREVIEW_ROWS = 6
_PREVIEW_OPERATIONS = 24
#: An operation that touches none of these, nor a cell's own attribute, cannot alter that cell.
_REWIRING = {"position", "status", *POINTERS}


class Kind(TextChoices):
    EDIT = "edit", gettext_lazy("Cell edits")
    ADD = "add", gettext_lazy("Added rows")
    MOVE = "move", gettext_lazy("Moved rows")
    DELETE = "delete", gettext_lazy("Deletions")
    ACTION = "action", gettext_lazy("Actions")
    UNDO = "undo", gettext_lazy("Undone and restored")
    OTHER = "other", gettext_lazy("Other")


_ACTIONS: dict[str, tuple[str, ...]] = {
    Kind.EDIT: ("cells.edit", "worksheet.merge"),
    Kind.ADD: ("rows.add", "rows.duplicate", IMPORT),
    Kind.MOVE: ("rows.move",),
    Kind.DELETE: ("rows.delete", "column.delete", "action.delete"),
    Kind.ACTION: tuple(f"action.{verb}" for verb in ("add", "update", "batch", "move", "delete", "attach", "detach")),
    Kind.UNDO: ("change.undo",),
}


@dataclass
class Entry:
    """One change. See `HistoryEntrySerializer`."""

    number: int
    at: datetime
    author: dict[str, str]
    action: str
    label: str
    source: str | None
    undoes: int | None
    rows: list[RowChange]
    more: bool = False
    rows_added: int = 0
    rows_deleted: int = 0
    restorable: bool = False
    settings: list[activity.Line] = field(default_factory=list)


@dataclass(frozen=True)
class Page:
    entries: list[Entry]
    #: What to pass as `before` for the next page, where there is one.
    before: int | None


def changes_of(worksheet: Worksheet, author: UUID | None = None, kind: str | None = None) -> QuerySet[Change]:
    changes = Change.objects.filter(project=worksheet.project_id, scope=worksheet.pk).order_by("-number")
    if author:
        changes = changes.filter(author=author)
    if kind == Kind.OTHER:
        return changes.exclude(action__in=[action for actions in _ACTIONS.values() for action in actions])
    return changes.filter(action__in=_ACTIONS[kind]) if kind else changes


def worksheet_history(worksheet: Worksheet, *, limit: int, before: int | None = None, **filters: Any) -> Page:
    changes = changes_of(worksheet, **filters)
    numbers = list(
        (changes.filter(number__lt=before) if before else changes).values_list("number", flat=True)[: limit + 1]
    )
    past, bodies = open_changes(worksheet, numbers[:limit])
    samples = {body["number"]: _sample(body["operations"]) for body in bodies}
    reached = rows_reached(past, samples)
    load_for_showing(past, [pk for rows in reached.values() for pk in rows[:PREVIEW_ROWS]])
    entries = []
    for body in bodies:
        rows = reached[body["number"]]
        entry = entry_of(past, body, rows[:PREVIEW_ROWS])
        entry.rows = _without_repeats(entry.rows)
        entry.more = len(rows) > PREVIEW_ROWS or (bool(rows) and len(body["operations"]) > _PREVIEW_OPERATIONS)
        entries.append(entry)
    return Page(numbered(worksheet, entries), numbers[limit - 1] if len(numbers) > limit else None)


def one_change(worksheet: Worksheet, number: int, *, offset: int, limit: int) -> tuple[Entry, int]:
    """A change with some of its rows, and how many rows it reaches in all."""
    if not changes_of(worksheet).filter(number=number).exists():
        raise Http404(_("This worksheet has no such change."))
    past, [body] = open_changes(worksheet, [number])
    rows = rows_reached(past, {number: body["operations"]})[number]
    load_for_showing(past, rows[offset : offset + limit])
    entry = entry_of(past, body, rows[offset : offset + limit])
    entry.more = offset + limit < len(rows)
    return numbered(worksheet, [entry])[0], len(rows)


def row_history(worksheet: Worksheet, row: UUID, key: str | None, *, limit: int, before: int | None = None) -> Page:
    """Of the whole row, or of its cell in the column `key`. The row may be a deleted one."""
    pk = str(row)
    first = changes_of(worksheet).values_list("number", "action").last() or (0, "")
    past = Past(worksheet, first[0])
    past.load("row", [pk])
    if not past.states(pk):
        raise Http404(_("This worksheet has no such row."))
    past.read_pointing_at([("row", pk), *(("mode", mode) for mode in past.ever([pk], "mode"))])
    records = load_for_showing(past, [pk])
    only = _field(past, key) if key else None
    numbers = {
        number
        for record in records
        for number, operation in past.operations_on(record).items()
        if only is None or _may_alter(operation, only)
    }
    if first[1] == IMPORT:  # an import logs no row
        past.read(changes_of(worksheet).filter(number=first[0]))
        numbers.add(first[0])

    def entries() -> Iterator[Entry]:
        for number in sorted((each for each in numbers if not before or each < before), reverse=True):
            if change := row_change(past, pk, past.changes[number], only):
                entry = _bare_entry(past.changes[number], [change])
                entry.restorable = entry.action == "action.delete" and _can_restore(past, past.changes[number])
                yield entry

    found = list(islice(entries(), limit + 1))
    return Page(numbered(worksheet, found[:limit]), found[limit - 1].number if len(found) > limit else None)


def open_changes(worksheet: Worksheet, numbers: list[int]) -> tuple[Past, list[Body]]:
    past = Past(worksheet, min(numbers, default=worksheet.project.revision + 1))
    past.read_worksheet()
    return past, [past.changes[number] for number in numbers]


def load_for_showing(past: Past, rows: list[str]) -> set[str]:
    """`Past.load_rows`, and the rows' siblings, which tell whether a value was shared."""
    records = past.load_rows(rows)
    past.load_children("row", "mode", past.ever(rows, "mode"))
    return records


def entry_of(past: Past, body: Body, rows: Iterable[str]) -> Entry:
    entry = _bare_entry(body, [change for pk in rows if (change := row_change(past, pk, body))])
    of_rows = [operation for operation in body["operations"] if operation["type"] == "row"]
    entry.rows_added = body["detail"]["rows"] if entry.action == IMPORT else sum(not each["old"] for each in of_rows)
    entry.rows_deleted = sum(not each["new"] for each in of_rows)
    entry.restorable = _can_restore(past, body)
    if entry.action.startswith(("worksheet.update", "column.", "view.", "finding.")) or (
        entry.undoes and not entry.rows
    ):
        operations = body["operations"][:PREVIEW_ROWS]
        entry.settings = [line for each in operations for line in activity.lines_of(each, past.worksheet.project)]
    if entry.action.startswith(("finding.", "net.")):  # their records hold ids alone
        entry.settings.insert(0, activity.Line(_("Concerning"), "", body["detail"].get("name", "")))
    return entry


def numbered(worksheet: Worksheet, entries: list[Entry]) -> list[Entry]:
    rows = [row for entry in entries for row in entry.rows]
    numbers = row_numbers([worksheet.pk], (row.id for row in rows))
    for row in rows:
        row.number = numbers.get(row.id)
    return entries


def _bare_entry(body: Body, rows: list[RowChange]) -> Entry:
    action, detail = body["action"], body["detail"]
    return Entry(
        number=body["number"],
        at=datetime.fromisoformat(body["at"]),
        author=body["author"],
        action=action,
        label=str(activity.action_labels.get(action, action)),
        source=(detail.get("source") or {}).get("name") if action == IMPORT else None,
        undoes=detail.get("undoes"),
        rows=rows,
    )


def _can_restore(past: Past, body: Body) -> bool:
    """Whether it deleted rows, a column or an action that are still gone."""
    kinds = ("row", "column", "action") if body["action"] in ("action.delete", "change.undo") else ("row", "column")
    gone = next((each for each in body["operations"] if each["type"] in kinds and each["new"] is None), None)
    return bool(gone and body["action"] in undoable and max(past.operations_on(gone["id"])) == body["number"])


def _sample(operations: list[Operation]) -> list[Operation]:
    return sorted(operations, key=lambda each: each["type"] != "row")[:_PREVIEW_OPERATIONS]


def _without_repeats(rows: list[RowChange]) -> list[RowChange]:
    """A shared value stands once, under the first row that shows it."""
    seen: set[tuple[str | None, str]] = set()
    kept = []
    for row in rows:
        cells = [cell for cell in row.cells if cell.route != Route.SHARED or (cell.record, cell.field) not in seen]
        seen.update((cell.record, cell.field) for cell in cells)
        if cells or not row.cells:
            row.cells = cells
            kept.append(row)
    return kept


def _field(past: Past, key: str) -> Field:
    if key in FIELDS:
        return FIELDS[key]
    try:
        pk = str(UUID(key.removeprefix(CUSTOM_PREFIX)))
    except ValueError:
        pk = None
    if pk is None or not past.load("column", [pk]) or not past.states(pk):
        raise ValidationError({"field": _("This worksheet has no column “%(name)s”.") % {"name": key[:60]}})
    return column_field(past, pk)


def _may_alter(operation: Operation, cell: Field) -> bool:
    if cell.holder == "derived" or not (operation["old"] and operation["new"]):
        return True
    return ("custom" if cell.holder == "row" else cell.attribute) in operation["new"] or not _REWIRING.isdisjoint(
        operation["new"]
    )
