"""Stores whole worksheets at once, by COPY, and takes the project's lock only when that work is done."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import orjson
from django.db import connection, transaction

from apps.accounts.models import User
from apps.functions.models import Function, Item, Link, Node
from apps.projects import access, positions
from apps.projects.ledger import writing
from apps.projects.models import Project, Role
from apps.projects.records import Record
from apps.web.ids import uuid7_series

from .drafts import RowDraft, WorksheetDraft
from .fields import EXTRAS, Field
from .methods.criticality import per_million_hours
from .models import Action, Cause, Column, Effect, Mode, Row, Worksheet
from .owners import members_by_name

_OF_MODE = [field for field in EXTRAS.values() if field.holder == "mode"]
_OF_CAUSE = [field for field in EXTRAS.values() if field.holder == "cause"]
_BLANK_MODE, _BLANK_CAUSE = (tuple(field.blank for field in fields) for fields in (_OF_MODE, _OF_CAUSE))
_COLUMNS: dict[type[Record], str] = {
    Item: "id project_id name",
    Function: "id project_id name",
    Link: "id project_id item_id function_id",
    Mode: "id worksheet_id link_id text category " + " ".join(field.attribute for field in _OF_MODE),
    Effect: "id worksheet_id mode_id text severity",
    Cause: "id worksheet_id mode_id text occurrence control_type prevention_control detection_control detection "
    + " ".join(field.attribute for field in _OF_CAUSE),
    Row: "id worksheet_id mode_id effect_id cause_id severity position custom",
    Action: "id worksheet_id row_id position text owner assignee_id due_date status evidence attachments "
    "severity occurrence detection",
}
#: From this many rows on, the planner's statistics are renewed at once, or the first reads would be planned blind.
_ANALYSE_FROM = 2000


@transaction.atomic
def load_worksheets(
    user: User,
    project: Project,
    drafts: Sequence[WorksheetDraft],
    *,
    source: dict[str, Any] | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> list[Worksheet]:
    """Adds the worksheets, all or none. `source` goes into the log: the name and digest of an imported file."""
    access.require(user, project.pk, Role.EDITOR)
    batch = _Batch(project)
    added = [batch.add(draft) for draft in drafts]
    total, done = sum(map(len, batch.tables.values())) or 1, 0
    with connection.cursor() as cursor:
        for model, records in batch.tables.items():
            columns = ", ".join(_COLUMNS[model].split())
            with cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy:
                for record in records:
                    copy.write_row(record)
            done += len(records)
            progress(0.7 * done / total)
        if len(batch.tables[Row]) >= _ANALYSE_FROM:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {', '.join(map(_keys, _COLUMNS))}")
        # Foreign keys would otherwise be checked at commit, with the editors waiting. A plan that this connection made
        # for such a check while the tables were small would scan a whole table for each record.
        cursor.execute("DISCARD PLANS; SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED")
    progress(0.95)
    for draft, (worksheet, columns_made) in zip(drafts, added, strict=True):
        with writing(project.pk, user, "worksheet.import", scope=worksheet.pk) as writer:
            writer.detail = {"name": worksheet.name, "bulk": True, "rows": len(draft.rows), "source": source}
            for made in (worksheet, *columns_made):
                writer.logged_creation(made)
    return [worksheet for worksheet, _ in added]


def _extras(cells: dict[str, Any], fields: list[Field]) -> tuple[Any, ...]:
    return tuple(cells.get(field.key, field.blank) for field in fields)


def _keys(model: type[Record]) -> str:
    """A table and the columns by which it is joined. Statistics of its texts would take far longer."""
    columns = (field.column for field in model._meta.concrete_fields if field.primary_key or field.is_relation)
    return f"{model._meta.db_table} ({', '.join(map(str, columns))})"


class _Batch:
    """Turns drafts into table rows. Rows share a record only where they name it and all its values agree."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.project_id = project.pk.hex
        self.tables: dict[type[Record], list[tuple[Any, ...]]] = {model: [] for model in _COLUMNS}
        self.ids: Iterator[str] = uuid7_series()
        self.members = members_by_name(project.pk)
        self.known: dict[type[Record], dict[tuple[Any, ...], str]] = {model: {} for model in _COLUMNS}
        for model in (Item, Function):
            nodes = model.objects.filter(project=project).order_by("-id").values_list("id", "name")
            self.known[model] = {(self.project_id, name): pk.hex for pk, name in nodes}
        rated = Item.objects.filter(project=project, failure_rate__isnull=False)
        self.rates = {item.pk.hex: per_million_hours(item.failure_rate, item.failure_rate_unit) for item in rated}
        for pk, *ends in Link.objects.filter(project=project).values_list("id", "item", "function"):
            self.known[Link][self.project_id, *(end and end.hex for end in ends)] = pk.hex

    def add(self, draft: WorksheetDraft) -> tuple[Worksheet, list[Column]]:
        worksheet = Worksheet.objects.create(
            project=self.project,
            name=draft.name[:200],
            kind=draft.kind,
            design_life=draft.design_life,
            mission_time=draft.mission_time,
            scale=draft.scale,
            ap_table=draft.ap_table,
            title_block=[{"label": label, "value": value} for label, value in draft.title_block],
        )
        keys = zip(draft.columns, positions.series(len(draft.columns)), strict=True)
        columns = Column.objects.bulk_create(
            Column(worksheet=worksheet, name=name[:200], position=at) for name, at in keys
        )
        sheet, column_ids = worksheet.pk.hex, [str(column.pk) for column in columns]
        modes = [self._mode(sheet, row) for row in draft.rows]
        with_rated_effect = {mode for mode, row in zip(modes, draft.rows, strict=True) if row.effect and row.severity}
        for row, mode, position in zip(draft.rows, modes, positions.series(len(modes)), strict=True):
            # A row with no effect would take the mode's worst S; an empty effect keeps it unrated, as in the file.
            has_effect = bool(row.effect) or (row.severity is None and mode in with_rated_effect)
            effect = self._record(Effect, (sheet, mode, row.effect, row.severity), row.effect) if has_effect else None
            custom = {column_ids[index]: text for index, text in row.custom.items()}
            own = (None if effect else row.severity, position, orjson.dumps(custom).decode())
            row_id = self._record(Row, (sheet, mode, effect, self._cause(sheet, mode, row), *own))
            if row.actions:
                self._actions(sheet, row_id, row)
        return worksheet, columns

    def _mode(self, sheet: str, row: RowDraft) -> str:
        ends = (self._node(Item, row.item), self._node(Function, row.function))
        link = self._record(Link, (self.project_id, *ends), shared=True)
        cells = row.extras
        # A file's rate in use stays that of the mode, unless the item here has the same.
        if "rate_used" in cells and cells["rate_used"] != self.rates.get(ends[0] or ""):
            cells = {"failure_rate": cells["rate_used"], **cells}
        extras = _extras(cells, _OF_MODE) if cells else _BLANK_MODE
        return self._record(Mode, (sheet, link, row.failure_mode, row.category, *extras), row.failure_mode)

    def _node(self, model: type[Node], name: str) -> str | None:
        return self._record(model, (self.project_id, name), shared=True) if name else None

    def _cause(self, sheet: str, mode: str, row: RowDraft) -> str | None:
        controls = (row.control_type, row.prevention_control, row.detection_control)
        extras = _extras(row.extras, _OF_CAUSE) if row.extras else _BLANK_CAUSE
        values = (row.cause, row.occurrence, *controls, row.detection, *extras)
        return self._record(Cause, (sheet, mode, *values), row.cause) if any(values) else None

    def _actions(self, sheet: str, row_id: str, row: RowDraft) -> None:
        for action, position in zip(row.actions, positions.series(len(row.actions)), strict=True):
            who = (action.owner, self.members.get(action.owner.casefold()))
            state = (action.due_date, action.status, action.evidence, "[]")
            self._record(Action, (sheet, row_id, position, action.text, *who, *state, *action.rating))

    def _record(self, model: type[Record], values: tuple[Any, ...], shared: object = False) -> str:
        if shared and (known := self.known[model].get(values)):
            return known
        pk = next(self.ids)
        self.tables[model].append((pk, *values))
        if shared:
            self.known[model][values] = pk
        return pk
