"""Adds, moves, duplicates and deletes rows."""

from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import TextChoices
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.functions.models import Function, Item
from apps.functions.services import Cell, links_for
from apps.projects import positions
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Change
from apps.web.errors import Conflict
from apps.web.ids import uuid7

from ..choices import Status
from ..drafts import MAX_ROWS, MAX_TEXT
from ..models import Effect, Mode, Row, Worksheet
from ..rows import ordered
from .cells import relink
from .graph import Graph
from .worksheets import changing


class Level(TextChoices):
    """How far up the failure chain a command reaches."""

    ITEM = "item"
    FUNCTION = "function"
    MODE = "mode"
    EFFECT = "effect"
    CAUSE = "cause"


@dataclass(frozen=True)
class NewRow:
    id: UUID = field(default_factory=uuid7)
    values: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Place:
    """Just after a row, or just before one; with neither, the end of the worksheet."""

    after: UUID | None = None
    before: UUID | None = None


@dataclass(frozen=True)
class Addition:
    rows: list[NewRow]
    place: Place = Place()
    #: What is new in the rows. What stands above it in the chain they share with the row that `place` names.
    level: str = Level.ITEM


def add_rows(graph: Graph, addition: Addition) -> None:
    """Makes the rows, still without their values."""
    ids = {new.id for new in addition.rows}
    used = Change.objects.filter(project=graph.worksheet.project_id, records__overlap=list(ids))
    if len(ids) < len(addition.rows) or Row.objects.filter(pk__in=ids).exists() or used.exists():
        raise ValidationError({"add": _("Each new row needs an id that has never been used.")})
    anchor, keys = _make_room(graph, addition.place, len(ids), growing=True)
    level = addition.level if anchor else Level.ITEM
    if anchor and level in (Level.EFFECT, Level.CAUSE):
        for new, position in zip(addition.rows, keys, strict=True):
            effect = anchor.effect_id if level == Level.CAUSE else graph.create(Effect, mode_id=anchor.mode_id).pk
            severity = anchor.severity if level == Level.CAUSE else None
            graph.create(Row, id=new.id, mode_id=anchor.mode_id, effect_id=effect, severity=severity, position=position)
        return
    item, function = _cell(graph, anchor) if anchor else (None, None)
    cell = (item if level != Level.ITEM else None, function if level == Level.MODE else None)
    link = links_for(graph.writer, [cell])[cell]
    graph.hold([link])
    for new, position in zip(addition.rows, keys, strict=True):
        graph.create(Row, id=new.id, mode_id=graph.create(Mode, link_id=link.pk).pk, position=position)


def move_rows(
    user: User, worksheet: Worksheet, ids: list[UUID], place: Place, *, adopt: str = "", once: Idempotency | None = None
) -> Writer:
    """Reorders rows. With `adopt`, they also take the item, function or mode of the row that `place` names."""
    with changing(user, worksheet, "rows.move", once=once) as (writer, worksheet):
        if not writer.repeated:
            if {place.after, place.before} & set(ids):
                raise ValidationError({"rows": _("Rows cannot be moved next to one of themselves.")})
            graph = Graph(writer, worksheet)
            rows = graph.load_rows(ids)
            anchor, keys = _make_room(graph, place, len(rows))
            for row, position in zip(rows, keys, strict=True):
                writer.update(row, position=position)
            if anchor and adopt:
                _adopt(graph, rows, anchor, adopt)
            graph.sweep()
    return writer


def _adopt(graph: Graph, rows: list[Row], anchor: Row, level: str) -> None:
    graph.load_modes(row.mode_id for row in (*rows, anchor))
    if level == Level.MODE:
        graph.move(rows, graph[anchor.mode_id])
        return
    item, function = _cell(graph, anchor)
    relink(graph, rows, {"item": item} if level == Level.ITEM else {"item": item, "function": function})


def duplicate_rows(
    user: User, worksheet: Worksheet, ids: list[UUID], level: str, *, once: Idempotency | None = None
) -> Writer:
    """Copies rows to just after the last of them. The copies share what stands above `level` with their originals."""
    with changing(user, worksheet, "rows.duplicate", once=once) as (writer, worksheet):
        if not writer.repeated:
            graph = Graph(writer, worksheet)
            rows = graph.load_rows(ids)
            keys = _make_room(graph, Place(after=rows[-1].pk), len(rows), growing=True)[1]
            copies = _copy_chains(graph, rows, level)
            actions = graph.actions(rows)
            for row, position in zip(rows, keys, strict=True):
                parts = {name: copies.get(getattr(row, name), getattr(row, name)) for name in _PARTS}
                twin = graph.copy(row, position=position, **parts)
                for action in actions[row.pk]:  # what was done for the original has not been done for the copy
                    status = Status.OPEN if action.status == Status.COMPLETED else action.status
                    graph.copy(action, row_id=twin.pk, status=status, evidence="", attachments=[])
    return writer


_PARTS = ("mode_id", "effect_id", "cause_id")


def _copy_chains(graph: Graph, rows: list[Row], level: str) -> dict[UUID, UUID]:
    """Copies the rows' records from `level` down, and gives the id of each one's copy."""
    copies: dict[UUID, UUID] = {}
    links = _copy_links(graph, rows, level)
    parts = {Level.CAUSE: ("cause",), Level.EFFECT: ("effect", "cause")}.get(Level(level), ("mode", "effect", "cause"))
    for part in parts:
        for record in dict.fromkeys(filter(None, (graph.of(row, part) for row in rows))):
            if part == "mode":
                changes = {"link_id": links.get(record.link_id, record.link_id)}
            else:
                changes = {"mode_id": copies.get(record.mode_id, record.mode_id)}
            # Marked, or the copy would read as the same branch and be joined to it by the next edit.
            text = _marked(record.text) if part == level and record.text else record.text
            copies[record.pk] = graph.copy(record, text=text, **changes).pk
    return copies


def _copy_links(graph: Graph, rows: list[Row], level: str) -> dict[UUID, UUID]:
    if level not in (Level.ITEM, Level.FUNCTION):
        return {}
    cells = {graph[row.mode_id].link_id: _cell(graph, row) for row in rows}
    model: type[Item | Function] = Item if level == Level.ITEM else Function
    end = 0 if model is Item else 1
    twins: dict[UUID | None, UUID] = {}
    for node in model._default_manager.filter(pk__in={cell[end] for cell in cells.values()}):
        twin = model(project_id=node.project_id, parent_id=node.parent_id, name=_marked(node.name))
        twins[node.pk] = graph.writer.create(twin).pk
    wanted = {pk: (twins.get(item, item), twins.get(function, function)) for pk, (item, function) in cells.items()}
    links = links_for(graph.writer, wanted.values())
    return {pk: links[cell].pk for pk, cell in wanted.items()}


def _marked(text: str) -> str:
    return (_("%(name)s (copy)") % {"name": text})[:MAX_TEXT]


def delete_rows(
    user: User, worksheet: Worksheet, ids: list[UUID], *, seen: int | None = None, once: Idempotency | None = None
) -> Writer:
    """Deletes rows with their actions, and what only they show. `seen` is the revision that the user was looking at."""
    with changing(user, worksheet, "rows.delete", once=once) as (writer, worksheet):
        if not writer.repeated:
            graph = Graph(writer, worksheet)
            remove_rows(graph, ids)
            graph.sweep()
            if seen is not None:
                _refuse_unseen(writer, seen)
    return writer


def remove_rows(graph: Graph, ids: list[UUID]) -> None:
    """The work of `delete_rows`, for a change that does more besides."""
    rows = graph.load_rows(ids)
    graph.load_modes(row.mode_id for row in rows)
    for actions in graph.actions(rows).values():
        for action in actions:
            graph.writer.delete(action)
    for row in rows:
        graph.remove(row)


def _refuse_unseen(writer: Writer, seen: int) -> None:
    going = [operation["id"] for operation in writer.operations()]
    since = Change.objects.filter(project=writer.project, number__gt=seen, records__overlap=going)
    if change := since.exclude(author=writer.user).select_related("author").last():
        message = _("%(name)s has just changed these rows. Look at them again before you delete them.")
        raise Conflict(message % {"name": change.author})


def _cell(graph: Graph, row: Row) -> Cell:
    link = graph[graph[row.mode_id].link_id]
    return link.item_id, link.function_id


def _make_room(graph: Graph, place: Place, count: int, *, growing: bool = False) -> tuple[Row | None, list[str]]:
    """The row that `place` names, and `count` positions at that place."""
    graph.writer.flush()
    rows = ordered(graph.worksheet)
    if growing and rows.count() + count > MAX_ROWS:
        raise ValidationError(_("A worksheet holds at most %(most)s rows.") % {"most": f"{MAX_ROWS:,}"})
    keys = rows.values_list("position", flat=True)
    named = place.after or place.before
    if named is None:
        return None, positions.between(keys.last(), None, count)
    [anchor] = graph.load_rows([named])
    if place.after:
        return anchor, positions.between(anchor.position, keys.filter(position__gt=anchor.position).first(), count)
    return anchor, positions.between(keys.filter(position__lt=anchor.position).last(), anchor.position, count)
