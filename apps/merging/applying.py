"""Writes the chosen proposals, as one change."""

from collections import defaultdict
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.failures.drafts import MAX_COLUMNS, MAX_ROWS
from apps.failures.fields import FIELDS, clean
from apps.failures.models import Action, Column, Mode, Row
from apps.failures.rows import ordered, read_rows
from apps.failures.services.actions import ActionWriter, EvidenceNeeded
from apps.failures.services.cells import Values, write_cells
from apps.failures.services.graph import Graph
from apps.failures.services.structure import remove_rows
from apps.functions.services import links_for
from apps.projects import positions
from apps.projects.records import merged
from apps.web.ids import uuid7

from .methods.lines import NO_ACTION, Cells
from .methods.proposals import CUSTOM, NEW, Proposal


class Applier:
    def __init__(self, graph: Graph, taken: list[Proposal]) -> None:
        self.graph, self.writer, self.worksheet = graph, graph.writer, graph.worksheet
        self.actions = ActionWriter(graph)
        self.taken: dict[tuple[str, bool], list[Proposal]] = defaultdict(list)
        for each in taken:
            self.taken[each.kind, each.on_action].append(each)
        self._columns: dict[str, str] = {}

    def apply(self) -> None:
        graph = self.graph
        deleted = [UUID(each.row) for each in self.taken["deleted", False]]
        added = self.taken["added", False]
        for each in self.taken["order", False]:
            self._reorder([UUID(pk) for pk in each.theirs])
        values: Values = defaultdict(dict)
        for each in self.taken["changed", False]:
            values[UUID(each.row)][each.key] = each.theirs
        # Rows are made beside their neighbours before any of those go. Rows that go are gone before a shared value
        # changes, or they would hold on to its record.
        new_rows = self._make_rows(added, len(deleted)) if added else []
        anchors = {UUID(each.after) for each in added if each.follows}
        before = read_rows(self.worksheet, anchors & set(deleted), also=FIELDS)
        if deleted:
            remove_rows(graph, deleted)
        graph.load_rows({*values, *anchors}.difference(deleted))
        self._rename(values)
        self._write(values)
        self.writer.flush()
        parents = {row["id"]: row for row in (*before, *read_rows(self.worksheet, anchors, also=FIELDS))}
        self._fill_rows(added, new_rows, parents)
        self._edit_actions()
        self.actions.announce()
        graph.sweep()

    def _reorder(self, ids: list[UUID]) -> None:
        """The file's rows swap places among themselves, so rows that it does not know stay where they are."""
        places = [row.position for row in self.graph.load_rows(ids)]
        for pk, position in zip(ids, places, strict=True):
            if self.graph.rows[pk].position != position:
                self.writer.update(self.graph.rows[pk], position=position)

    def _make_rows(self, added: list[Proposal], going: int) -> list[Row]:
        graph = self.graph
        self.writer.flush()
        standing = {str(pk): position for pk, position in ordered(self.worksheet).values_list("pk", "position")}
        if len(standing) + len(added) - going > MAX_ROWS:
            raise ValidationError(_("A worksheet holds at most %(most)s rows.") % {"most": f"{MAX_ROWS:,}"})
        keys = list(dict.fromkeys(standing.values()))
        following = dict(zip([None, *keys], [*keys, None], strict=True))
        after: dict[str | None, int] = defaultdict(int)
        for each in added:
            after[standing.get(each.after)] += 1
        free = {low: iter(positions.between(low, following[low], count)) for low, count in after.items()}
        link = links_for(self.writer, [(None, None)])[None, None]
        graph.hold([link])
        return [
            graph.create(
                Row,
                id=UUID(each.row) if each.row else uuid7(),
                mode_id=graph.create(Mode, link_id=link.pk).pk,
                position=next(free[standing.get(each.after)]),
            )
            for each in added
        ]

    def _fill_rows(self, added: list[Proposal], rows: list[Row], parents: dict[str, Cells]) -> None:
        graph = self.graph
        values: Values = {}
        for each, row in zip(added, rows, strict=True):
            cells = each.theirs | {key: parents[each.after][key] for key in each.follows}
            values[row.pk] = {key: value for key, value in cells.items() if key != "actions"}
            # Two items may have one name. Starting from the neighbour's link keeps the row under the right one.
            if "item" in each.follows and (anchor := graph.rows.get(UUID(each.after))):
                self.writer.update(graph[row.mode_id], link_id=graph[anchor.mode_id].link_id)
            own: list[Action] = []
            for action in cells["actions"]:
                self._append(row.pk, own, action, action.get("id", ""))
        self._write(values)

    def _rename(self, values: Values) -> None:
        """An item or a function that gets one new name wherever the project's worksheets show it is renamed."""
        graph = self.graph
        for level in ("item", "function"):
            asked: dict[UUID, dict[UUID, str]] = defaultdict(dict)
            for pk, cells in values.items():
                if level in cells and (node := getattr(graph[graph[graph.rows[pk].mode_id].link_id], f"{level}_id")):
                    asked[node][pk] = cells[level]
            self.writer.flush()
            path = f"mode__link__{level}"
            showing = Row.objects.filter(**{f"{path}__in": list(asked)}).values_list(path, "pk")
            partly = {node for node, pk in showing if pk not in asked[node]}
            whole = [names for node, names in asked.items() if node not in partly and len(set(names.values())) == 1]
            renamed = {pk: {level: values[pk].pop(level)} for names in whole for pk in names}
            if renamed:
                write_cells(graph, renamed, shared=True)

    def _write(self, values: Values) -> None:
        own = {pk: {key: cells[key] for key in cells if key in FIELDS} for pk, cells in values.items()}
        write_cells(self.graph, {pk: cells for pk, cells in own.items() if cells}, shared=False)
        for pk, cells in values.items():
            if custom := {self._column(key): text or None for key, text in cells.items() if key not in FIELDS}:
                self.writer.update(self.graph.rows[pk], custom=merged(self.graph.rows[pk].custom, custom))

    def _column(self, key: str) -> str:
        """The id of a custom column, which is made with its first cell."""
        if key.startswith(CUSTOM):
            return key.removeprefix(CUSTOM)
        if key not in self._columns:
            self.writer.flush()
            taken = list(self.worksheet.columns.values_list("position", flat=True))
            if len(taken) >= MAX_COLUMNS:
                raise ValidationError(_("A worksheet holds at most %(most)d custom columns.") % {"most": MAX_COLUMNS})
            position = positions.after(max(taken, default=None))
            self._columns[key] = str(self.graph.create(Column, name=key.removeprefix(NEW), position=position).pk)
        return self._columns[key]

    def _edit_actions(self) -> None:
        changed, added, deleted = (self.taken[kind, True] for kind in ("changed", "added", "deleted"))
        rows = self.graph.load_rows(UUID(each.row) for each in (*changed, *added, *deleted))
        of_row = self.graph.actions(rows)
        by_id = {str(action.pk): action for own in of_row.values() for action in own}
        edits: dict[str, list[Proposal]] = defaultdict(list)
        for each in changed:
            edits[each.action].append(each)
        for pk, own in edits.items():
            try:
                self.actions.update(by_id[pk], self._attributes({each.key: each.theirs for each in own}))
            except EvidenceNeeded:
                message = _("Row %(number)d: these choices would leave a completed action without evidence.")
                raise ValidationError(message % {"number": own[0].number}) from None
        for each in added:
            self._append(UUID(each.row), of_row[UUID(each.row)], each.theirs, each.action)
        for each in deleted:
            self.writer.delete(by_id[each.action])

    def _append(self, row: UUID, earlier: list[Action], cells: Cells, pk: str) -> None:
        """An action that was deleted here comes back under its old id, and so with its history."""
        position = positions.after(earlier[-1].position if earlier else None)
        earlier.append(self.graph.create(Action, id=UUID(pk) if pk else uuid7(), row_id=row, position=position))
        self.actions.update(earlier[-1], self._attributes(cells))

    def _attributes(self, cells: Cells) -> dict[str, Any]:
        fields = (FIELDS[key] for key in cells if key in NO_ACTION)
        return {field.attribute: clean(field, cells[field.key], self.worksheet.scale) for field in fields}
