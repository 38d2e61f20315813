"""Edits to cells and new rows: checked, compared with what the editor saw, and written as one change."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Change
from apps.projects.records import merged, plain
from apps.web.errors import Conflict

from .. import fields
from ..fields import Field
from ..models import Worksheet
from ..rows import FlatRow, read_rows
from .actions import ActionWriter, EvidenceNeeded
from .cells import NAMES, Values, write_cells
from .graph import Graph
from .structure import Addition, add_rows
from .worksheets import changing

#: Where a value stands in the request, such as ("edits", 3, "value").
Path = tuple[str | int, ...]


@dataclass(frozen=True)
class Edit:
    row: UUID
    field: str
    value: Any
    #: What the editor saw in the cell.
    expected: Any


def edit_worksheet(
    user: User,
    worksheet: Worksheet,
    edits: list[Edit],
    *,
    add: Addition | None = None,
    shared: bool = True,
    once: Idempotency | None = None,
) -> Writer:
    """All of it or none. With `shared` off, a value that other rows show too changes in the named rows only."""
    with changing(user, worksheet, "cells.edit" if edits else "rows.add", once=once) as (writer, worksheet):
        if not writer.repeated:
            graph = Graph(writer, worksheet)
            apply_edits(graph, edits, add=add, shared=shared)
            graph.sweep()
    return writer


def apply_edits(graph: Graph, edits: list[Edit], *, add: Addition | None = None, shared: bool = True) -> None:
    """The work of `edit_worksheet`, for a change that does more besides."""
    form = _Form(graph.worksheet)
    values: Values = defaultdict(dict)
    for index, edit in enumerate(edits):
        form.read(
            values[edit.row], edit.row, edit.field, edit.value, ("edits", index, "value"), ("edits", index, "field")
        )
    new_values: Values = defaultdict(dict)
    for index, new in enumerate(add.rows if add else []):
        for key, value in new.values.items():
            path = ("add", "rows", index, "values", key)
            form.read(new_values[new.id], new.id, key, value, path, path)
    form.raise_errors()
    if edits:
        modes = _compare(graph, edits, form)
        if len(values) > 1 or any(edit.field in NAMES for edit in edits):
            graph.load_modes(modes)  # `write_cells` will want them whole, which would read these rows twice
        graph.load_rows(values)
    actions = ActionWriter(graph)
    try:
        _write(graph, actions, values, shared=shared)
        if add:
            add_rows(graph, add)
            _write(graph, actions, new_values, shared=False)
    except EvidenceNeeded as needed:
        message = _("To complete an action, give its evidence: a note, a link or a file.")
        form.refuse(form.paths.get((needed.row_id, "status")) or form.paths[needed.row_id, "evidence"], message)
        form.raise_errors()
    actions.announce()


def _write(graph: Graph, actions: ActionWriter, values: Values, *, shared: bool) -> None:
    write_cells(graph, values, shared=shared)
    actions.write_cells(values)
    for pk, cells in values.items():
        prefix = fields.CUSTOM_PREFIX
        if custom := {key.removeprefix(prefix): text or None for key, text in cells.items() if key.startswith(prefix)}:
            graph.writer.update(graph.rows[pk], custom=merged(graph.rows[pk].custom, custom))


class _Form:
    """Cleans values, and gathers every refusal under its place in the request."""

    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet = worksheet
        self.paths: dict[tuple[UUID, str], Path] = {}
        self._errors: dict[Any, Any] = {}
        self._custom: dict[str, Field] | None = None

    def field(self, key: str) -> Field | None:
        if not key.startswith(fields.CUSTOM_PREFIX):
            return fields.fields_for(self.worksheet.kind).get(key)
        if self._custom is None:
            columns = (fields.custom_field(column.pk, column.name) for column in self.worksheet.columns.all())
            self._custom = {field.key: field for field in columns}
        return self._custom.get(key)

    def read(self, into: dict[str, Any], row: UUID, key: str, value: Any, path: Path, key_path: Path) -> None:
        field = self.field(key)
        if field is None:
            return self.refuse(key_path, _("This worksheet has no column “%(name)s”.") % {"name": key[:60]})
        if key in into:
            return self.refuse(key_path, _("The request edits this cell twice."))
        try:
            into[key] = fields.clean(field, value, self.worksheet.scale)
            self.paths[row, key] = path
        except ValidationError as error:
            self.refuse(path, error.messages[0])

    def refuse(self, path: Path, message: str) -> None:
        place = self._errors
        for step in path[:-1]:
            place = place.setdefault(step, {})
        place[path[-1]] = [message]

    def raise_errors(self) -> None:
        if self._errors:
            raise exceptions.ValidationError(self._errors)


def _compare(graph: Graph, edits: list[Edit], form: _Form) -> set[UUID]:
    """Refuses edits that are stale, and gives the modes of the edited rows."""
    rows = {row["id"]: row for row in read_rows(graph.worksheet, {edit.row for edit in edits})}
    conflicts = []
    for edit in edits:
        row, field = rows.get(str(edit.row)), form.field(edit.field)
        assert field
        sent = {"row": str(edit.row), "field": edit.field, "value": edit.value, "expected": edit.expected}
        if row is None:
            conflicts.append({**sent, "current": None, "reason": "deleted"})
        elif not _saw(edit.expected, row, field):
            conflicts.append({**sent, "current": fields.cell_of(row, field), "reason": "changed"})
            if len(conflicts) <= 20:
                conflicts[-1] |= _last_change(graph.worksheet, row, field)
    if conflicts:
        raise Conflict(_("Someone changed this first. Nothing was saved."), conflicts)
    return {UUID(row["mode_id"]) for row in rows.values()}


def _saw(expected: Any, row: FlatRow, field: Field) -> bool:
    current = fields.cell_of(row, field)
    if expected in (None, ""):
        only_inherited = field.holder == "action" and field.kind == "rating" and field.attribute not in row["rerated"]
        return current in (None, "") or only_inherited
    if field.kind == "decimal":  # JSON writes 1.0 as 1
        return current is not None and (expected == current or expected == fields.figure_text(current))
    return current is not None and str(expected) == str(current)


def _last_change(worksheet: Worksheet, row: FlatRow, field: Field) -> dict[str, Any]:
    """Who last wrote the cell, and when, where one of the latest changes to its records shows it."""
    ids = {row["id"], row.get(f"{field.holder}_id"), *(action["id"] for action in row["actions"])} - {None}
    changes = Change.objects.filter(project=worksheet.project_id, records__overlap=list(ids)).order_by("-number")
    name, current = "custom" if field.holder == "row" else field.attribute, plain(fields.cell_of(row, field))
    for body in (change.as_dict() for change in changes[:10]):
        for operation in body["operations"]:
            new = operation["new"] or {}
            if operation["id"] in ids and name in new and (name == "custom" or new[name] == current):
                return {"by": body["author"]["name"], "at": body["at"]}
    return {}
