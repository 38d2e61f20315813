"""Adds, edits, reorders and deletes a row's actions, and keeps their files."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures import fields
from apps.failures.models import Action, Worksheet
from apps.failures.services.actions import ActionWriter, EvidenceNeeded, is_blank
from apps.failures.services.graph import Graph
from apps.failures.services.worksheets import changing, find_worksheet
from apps.projects import access, files, positions
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Change, Role
from apps.projects.records import plain
from apps.web.errors import Conflict

#: The worksheet's column for each value of an action.
COLUMNS = {field.attribute: field for field in fields.FIELDS.values() if field.holder == "action"}
#: What a reviewer may change in an action of their own.
PROGRESS = frozenset({"status", "evidence", "attachments"})
MAX_ACTIONS_A_ROW = 100
MAX_FILES = 20


def worksheet_of(user: User, action_id: UUID) -> Worksheet:
    """Also of a deleted action, so that a late edit is a conflict, and a repeated deletion gets its first answer."""
    found = Action.objects.filter(pk=action_id).values_list("worksheet", flat=True).first()
    if found is None:
        changes = access.visible(Change.objects.filter(records__contains=[action_id]), user)
        found = changes.values_list("scope", flat=True).first()
    if found is None:
        raise Http404(_("Not found, or not in one of your projects."))
    return find_worksheet(user, found)


def add_action(
    user: User, worksheet: Worksheet, row: UUID, values: dict[str, Any], *, once: Idempotency | None = None
) -> Writer:
    """Adds an action after the row's others."""
    with changing(user, worksheet, "action.add", once=once) as (writer, worksheet):
        if not writer.repeated:
            actions = ActionWriter(graph := Graph(writer, worksheet))
            append(actions, row, graph.actions(graph.load_rows([row]))[row], values)
            actions.announce()
    return writer


def append(actions: ActionWriter, row: UUID, earlier: list[Action], values: dict[str, Any]) -> None:
    cleaned = _clean(values, actions.graph.worksheet)
    if len(earlier) >= MAX_ACTIONS_A_ROW:
        raise ValidationError({"row": _("A row holds at most %(most)d actions.") % {"most": MAX_ACTIONS_A_ROW}})
    action = actions.append(row, earlier)
    _set(actions, action, cleaned)
    if is_blank(action):
        raise ValidationError({"text": _("Say what is to be done.")})


def change(actions: ActionWriter, action: Action, values: dict[str, Any], expected: dict[str, Any]) -> None:
    cleaned = _clean(values, actions.graph.worksheet)
    _compare(action, cleaned, expected)
    _set(actions, action, cleaned)


def update_action(
    user: User, pk: UUID, values: dict[str, Any], expected: dict[str, Any], *, once: Idempotency | None = None
) -> Writer:
    """All or none. `expected` holds what the user saw, for each of `values`."""
    with _changing(user, pk, "action.update", once, progress=values.keys() <= PROGRESS) as (graph, action):
        if action:
            actions = ActionWriter(graph)
            change(actions, action, values, expected)
            actions.announce()
    return graph.writer


def move_action(user: User, pk: UUID, before: UUID | None, *, once: Idempotency | None = None) -> Writer:
    """Puts an action just before another of its row, or last."""
    with _changing(user, pk, "action.move", once) as (graph, action):
        if action:
            siblings = graph.actions(graph.load_rows([action.row_id]))[action.row_id]
            others = [each for each in siblings if each != action]
            places = [*(each.pk for each in others), None]
            if before not in places:
                raise ValidationError({"before": _("Name another action of the same row.")})
            order = others.copy()
            order.insert(places.index(before), action)
            if order != siblings:
                _place(graph.writer, order, action)
    return graph.writer


def _place(writer: Writer, order: list[Action], moved: Action) -> None:
    keys = [None, *(each.position for each in order), None]
    at = order.index(moved)
    low, high = keys[at], keys[at + 2]
    if low is None or low != high:
        writer.update(moved, position=positions.between(low, high)[0])
        return
    # A restored action can share its position with one that was added meanwhile.
    for action, position in zip(order, positions.series(len(order)), strict=True):
        writer.update(action, position=position)


def delete_action(user: User, pk: UUID, *, once: Idempotency | None = None) -> Writer:
    with _changing(user, pk, "action.delete", once) as (graph, action):
        if action:
            graph.writer.delete(action)
    return graph.writer


def attach(user: User, pk: UUID, name: str, content: bytes, *, once: Idempotency | None = None) -> Writer:
    with _changing(user, pk, "action.attach", once, progress=True) as (graph, action):
        if action:
            if len(action.attachments) >= MAX_FILES:
                raise ValidationError({"file": _("An action holds at most %(most)d files.") % {"most": MAX_FILES}})
            file = files.store(graph.worksheet.project_id, user, name, content)
            entry = {"id": str(file.pk), "name": file.name, "size": file.size}
            _update(graph, action, {"attachments": [*action.attachments, entry]})
    return graph.writer


def detach(user: User, pk: UUID, file_id: UUID, *, once: Idempotency | None = None) -> Writer:
    """The file itself stays stored, since the log names it and an undo brings it back."""
    with _changing(user, pk, "action.detach", once, progress=True) as (graph, action):
        if action:
            kept = [each for each in action.attachments if each["id"] != str(file_id)]
            if kept == action.attachments:
                raise Http404(_("This action has no such file."))
            _update(graph, action, {"attachments": kept})
    return graph.writer


@contextmanager
def _changing(
    user: User, pk: UUID, name: str, once: Idempotency | None, *, progress: bool = False
) -> Iterator[tuple[Graph, Action | None]]:
    """Gives the action as it stands under the lock, or None for a request that was carried out before."""
    role = Role.REVIEWER if progress else Role.EDITOR
    with changing(user, worksheet_of(user, pk), name, once=once, role=role) as (writer, worksheet):
        action = None if writer.repeated else Action.objects.filter(pk=pk).first()
        if action is None and not writer.repeated:
            raise Conflict(_("This action has been deleted."), [{"action": str(pk), "reason": "deleted"}])
        # Never the owner text: people choose their own names, and could take the one that it holds.
        if action and action.assignee_id != user.pk and access.role_of(user, worksheet.project_id) == Role.REVIEWER:
            raise PermissionDenied(_("A reviewer can update only the actions that are assigned to them."))
        yield Graph(writer, worksheet), action


def _clean(values: dict[str, Any], worksheet: Worksheet) -> dict[str, Any]:
    cleaned, errors = {}, {}
    for name, value in values.items():
        try:
            cleaned[name] = fields.clean(COLUMNS[name], value, worksheet.scale)
        except ValidationError as error:
            errors[name] = error
    if errors:
        raise ValidationError(errors)
    return cleaned


def _compare(action: Action, values: dict[str, Any], expected: dict[str, Any]) -> None:
    if missing := sorted(values.keys() - expected.keys()):
        raise ValidationError(
            {"expected": _("Give the value that you saw for: %(names)s.") % {"names": ", ".join(missing)}}
        )
    conflicts = []
    for name, value in values.items():
        current = plain(getattr(action, name))
        if _as_text(expected[name]) != _as_text(current):
            shown = action.get_status_display() if name == "status" else _as_text(current)
            sent = {"action": str(action.pk), "field": name, "value": plain(value), "expected": expected[name]}
            conflicts.append({**sent, "current": current, "current_text": shown, "reason": "changed"})
    if conflicts:
        raise Conflict(_("Someone changed this first. Nothing was saved."), conflicts)


def _as_text(value: Any) -> str:
    return "" if value is None else str(value)


def _update(graph: Graph, action: Action, values: dict[str, Any]) -> None:
    actions = ActionWriter(graph)
    _set(actions, action, values)
    actions.announce()


def _set(actions: ActionWriter, action: Action, values: dict[str, Any]) -> None:
    try:
        actions.update(action, values)
    except EvidenceNeeded:
        message = _("To complete an action, give its evidence: a note, a link or a file.")
        if "status" not in values:
            message = _("A completed action keeps its evidence. Add other evidence first, or reopen the action.")
        raise ValidationError({"evidence": message}) from None
