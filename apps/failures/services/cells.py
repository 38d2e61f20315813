"""Writes cell values to the records that rows share: items, functions, modes, effects and causes.

An edit changes the shared record, and so every row that shows it. It changes only the rows named where the request
asks for that, or gives one record different values. Rows that come to agree in full are joined to one record.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from apps.functions.models import Function, Item, Node
from apps.functions.services import links_for, named

from ..fields import FIELDS
from ..models import Effect, Mode, Row
from .graph import SHARED, Graph

#: Clean values by row id and field key.
Values = dict[UUID, dict[str, Any]]

_NODES: dict[str, type[Node]] = {"item": Item, "function": Function}
#: The cells that name a record.
NAMES = (*_NODES, "failure_mode", "effect", "cause")


@dataclass
class _Group:
    """Rows that show one record, or none, and are to get the same values in it."""

    record: Any
    rows: list[Row]
    values: dict[str, Any]
    #: Whether every other row that shows the record changes with them.
    shared: bool


def write_cells(graph: Graph, values: Values, *, shared: bool) -> None:
    if not shared or len(values) > 1 or any(_rewires(graph.rows[pk], cells) for pk, cells in values.items()):
        graph.load_modes(graph.rows[pk].mode_id for pk in values)
    at_mode = _at("mode", values)
    for level, model in _NODES.items():
        for pk, node_id in _resolve_names(graph, level, model, values, shared).items():
            at_mode.setdefault(pk, {})[level] = node_id
    _write_modes(graph, list(_groups(graph, "mode", at_mode, shared)))
    at_effect = _divert_own_severities(graph, _at("effect", values))
    for level, wanted in (("effect", at_effect), ("cause", _at("cause", values))):
        _write_children(graph, level, list(_groups(graph, level, wanted, shared)))


def relink(graph: Graph, rows: list[Row], ends: dict[str, UUID | None]) -> None:
    """Gives just these rows another item, function or both."""
    _write_modes(graph, list(_groups(graph, "mode", {row.pk: dict(ends) for row in rows}, shared=False)))


def _rewires(row: Row, cells: dict[str, Any]) -> bool:
    """Whether these edits could give the row other records. One rating, the commonest edit, cannot."""
    return any(key in cells for key in NAMES) or not (row.effect_id and row.cause_id)


def _at(level: str, values: Values) -> Values:
    """The edits of one kind of record, by its attribute names."""
    attributes = {key: field.attribute for key, field in FIELDS.items() if field.holder == level}
    found = {pk: {attributes[key]: cells[key] for key in cells if key in attributes} for pk, cells in values.items()}
    return {pk: cells for pk, cells in found.items() if cells}


def _resolve_names(
    graph: Graph, level: str, model: type[Node], values: Values, shared: bool
) -> dict[UUID, UUID | None]:
    """Renames items or functions, and gives, by row, the one that it is to have.

    A name that the project already has means that item, so typing it moves the mode there and renames nothing.
    """
    typed = {pk: cells[level] for pk, cells in values.items() if level in cells}
    if not typed:
        return {}
    project = graph.worksheet.project_id
    now = {pk: getattr(graph[graph.of(graph.rows[pk], "mode").link_id], f"{level}_id") for pk in typed}
    current = model._default_manager.in_bulk(filter(None, now.values()))
    existing = named(model, project, typed.values())
    names_for = defaultdict(set)
    for pk, name in typed.items():
        names_for[now[pk]].add(name)
    asked_for = set(typed.values())
    chosen: dict[UUID, UUID | None] = {}
    for pk, name in typed.items():
        node = current.get(now[pk])
        if name and (node is None or node.name != name):
            if name in existing:
                node = existing[name]
            elif node and shared and len(names_for[node.pk]) == 1 and node.name not in asked_for:
                existing[name] = graph.writer.update(node, name=name)
            else:
                node = existing[name] = graph.writer.create(model(project_id=project, name=name))
        chosen[pk] = node.pk if node and name else None
    return chosen


def _groups(graph: Graph, level: str, wanted: Values, shared: bool) -> Iterator[_Group]:
    by_record: dict[UUID, list[Row]] = defaultdict(list)
    for pk, cells in wanted.items():
        row = graph.rows[pk]
        if record := graph.of(row, level):
            by_record[record.pk].append(row)
        else:
            yield _Group(None, [row], cells, shared=False)
    for pk, rows in by_record.items():
        together = {name: value for row in rows for name, value in wanted[row.pk].items()}
        if shared and all(wanted[row.pk].items() <= together.items() for row in rows):
            yield _Group(graph[pk], rows, together, shared=True)
            continue
        alike: dict[frozenset[tuple[str, Any]], list[Row]] = defaultdict(list)
        for row in rows:
            alike[frozenset(wanted[row.pk].items())].append(row)
        # Reversed, so that the first rows are the last to leave, and keep the record and its history.
        yield from (_Group(graph[pk], some, dict(cells), shared=False) for cells, some in reversed(alike.items()))


def _write_modes(graph: Graph, groups: list[_Group]) -> None:
    def cell(group: _Group) -> tuple[Any, Any]:
        link = graph[group.record.link_id]
        return group.values.get("item", link.item_id), group.values.get("function", link.function_id)

    relinked = [(group, cell(group)) for group in groups if group.values.keys() & _NODES]
    links = links_for(graph.writer, (ends for _, ends in relinked))
    graph.hold(links.values())
    for group, ends in relinked:
        group.values = {name: value for name, value in group.values.items() if name not in _NODES}
        group.values["link_id"] = links[ends].pk

    names = {_identity(group) for group in groups if _renames(group)}
    siblings: dict[tuple[UUID, str], list[Any]] = defaultdict(list)
    if names:
        graph.writer.flush()
        found = Mode.objects.filter(worksheet=graph.worksheet, link__in={link for link, _ in names})
        found = found.filter(text__in={text for _, text in names if text}).order_by("id")
        ids = [pk for pk, *identity in found.values_list("pk", "link", "text") if tuple(identity) in names]
        graph.load_modes(ids)
        for pk in ids:
            siblings[graph[pk].link_id, graph[pk].text].append(graph[pk])
    for group in groups:
        alike = siblings[_identity(group)]
        alike.append(_settle(graph, group, alike, graph.move))


def _write_children(graph: Graph, level: str, groups: list[_Group]) -> None:
    def point(rows: list[Row], record: Any) -> None:
        for row in rows:
            graph.point(row, level, record)

    siblings: dict[tuple[UUID, str], list[Any]] = defaultdict(list)
    for mode_id in {group.rows[0].mode_id for group in groups}:
        for record in dict.fromkeys(filter(None, (graph.of(row, level) for row in graph.showing(graph[mode_id])))):
            siblings[mode_id, record.text].append(record)
    for group in groups:
        mode_id = group.rows[0].mode_id
        alike = siblings[mode_id, group.values.get("text", group.record.text if group.record else "")]
        if group.record is None:
            if not any(group.values.values()) and "severity" not in group.values:
                continue
            group.record = graph.create(SHARED[level], mode_id=mode_id)
            point(group.rows, group.record)
        alike.append(_settle(graph, group, alike, point))


def _identity(group: _Group) -> tuple[UUID, str]:
    return group.values.get("link_id", group.record.link_id), group.values.get("text", group.record.text)


def _changes(group: _Group) -> dict[str, Any]:
    return {name: value for name, value in group.values.items() if getattr(group.record, name) != value}


def _renames(group: _Group) -> bool:
    return not group.shared or bool(_changes(group).keys() & {"text", "link_id"})


def _settle(graph: Graph, group: _Group, alike: list[Any], assign: Callable[[list[Row], Any], None]) -> Any:
    """Gives the group's rows its values: by joining an equal record, changing their own, or leaving it for a copy."""
    record, changes = group.record, _changes(group)
    if not changes:
        return record
    showing = graph.showing(record)
    rows = showing if group.shared else group.rows
    twin = next((each for each in alike if _agrees(graph, each, group)), None) if _renames(group) else None
    if twin is None and len(rows) == len(showing):
        return graph.writer.update(record, **changes)
    target = twin or graph.copy(record, **changes)
    assign(rows, target)
    return target


def _agrees(graph: Graph, other: Any, group: _Group) -> bool:
    """Whether `other` has every value that the group has. What the group has left empty, it may take from `other`."""
    if other is group.record or not other.text or not graph.showing(other):
        return False
    for field in other.logged_fields().values():
        name = field.attname
        value = group.values.get(name, getattr(group.record, name))
        takes_over = value in (None, "") and name not in group.values and (group.shared or not group.record.text)
        if value != getattr(other, name) and not takes_over:
            return False
    return True


def _divert_own_severities(graph: Graph, wanted: Values) -> Values:
    """Writes the S of rows that keep their own, and gives the edits that are left for effects."""
    left: Values = {}
    for pk, cells in wanted.items():
        row = graph.rows[pk]
        if row.effect_id is None and cells.get("text"):
            if row.severity:  # the row's own S becomes that of its first effect
                cells.setdefault("severity", row.severity)
                graph.writer.update(row, severity=None)
        elif "severity" in cells and (row.effect_id is None or row.severity):
            graph.writer.update(row, severity=cells["severity"])
            # With no effect and no S, the row would take the mode's worst; an empty effect keeps the cell empty.
            if cells["severity"] or row.effect_id or not _has_rated_effect(graph, row):
                del cells["severity"]
        if cells:
            left[pk] = cells
    return left


def _has_rated_effect(graph: Graph, row: Row) -> bool:
    effects: Iterator[Effect | None] = (graph.of(each, "effect") for each in graph.showing(graph[row.mode_id]))
    return any(effect and effect.severity for effect in effects)
