"""A row's actions, as the cells of the worksheet show them."""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from apps.projects import positions
from apps.projects.models import Change
from apps.projects.records import Record
from apps.web.errors import Conflict

from ..choices import Status
from ..fields import FIELDS
from ..methods.ratings import RATINGS
from ..models import Action
from ..owners import members_by_name
from .cells import Values
from .graph import Graph

#: Each is called once in a change that gives actions a new assignee, with those actions. Higher apps add theirs.
assignment_listeners: list[Callable[[Graph, list[Action]], None]] = []


class EvidenceNeeded(Exception):
    def __init__(self, row_id: UUID) -> None:
        self.row_id = row_id


class ActionWriter:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._assigned: dict[UUID, Action] = {}

    @cached_property
    def _members(self) -> dict[str, UUID]:
        return members_by_name(self.graph.worksheet.project_id)

    def append(self, row_id: UUID, earlier: list[Action]) -> Action:
        position = positions.after(earlier[-1].position if earlier else None)
        earlier.append(self.graph.create(Action, row_id=row_id, position=position))
        return earlier[-1]

    def update(self, action: Action, values: dict[str, Any]) -> None:
        """Raises EvidenceNeeded where this would complete an action with nothing to show for it."""
        was_unproven = _unproven(action)
        # Giving the same text again assigns the action to a member who has joined since it was written.
        if "owner" in values and (values["owner"] != action.owner or action.assignee_id is None):
            values = {**values, "assignee_id": self._members.get(values["owner"].casefold())}
            if values["assignee_id"] not in (None, action.assignee_id):
                self._assigned[action.pk] = action
        self.graph.writer.update(action, **values)
        if _unproven(action) and not was_unproven:
            raise EvidenceNeeded(action.row_id)

    def announce(self) -> None:
        """Call it at the end of the change."""
        for listener in assignment_listeners if self._assigned else ():
            listener(self.graph, list(self._assigned.values()))

    def write_cells(self, values: Values) -> None:
        """The cells show a row's last action. A rating goes to the last one that is not dropped, where it counts."""
        edits = {
            pk: {FIELDS[key].attribute: value for key, value in cells.items() if key in _ACTION_KEYS}
            for pk, cells in values.items()
            if cells.keys() & _ACTION_KEYS
        }
        actions = self.graph.actions(self.graph.rows[pk] for pk in edits) if edits else {}
        for pk, cells in edits.items():
            own = actions[pk]
            ratings = {name: cells.pop(name) for name in RATINGS if name in cells}
            if cells and (own or any(value and value != Status.OPEN for value in cells.values())):
                self.update(own[-1] if own else self.append(pk, own), cells)
            for name, rating in ratings.items():
                self._rerate(pk, own, name, rating)
            if own and is_blank(own[-1]):
                self.graph.writer.delete(own.pop())

    def _rerate(self, row_id: UUID, actions: list[Action], name: str, rating: int | None) -> None:
        live = [action for action in actions if action.status != Status.NOT_IMPLEMENTED]
        if rating:
            self.update(live[-1] if live else self.append(row_id, actions), {name: rating})
        elif giving := [action for action in live if getattr(action, name)]:
            self.update(giving[-1], {name: None})


_PROOF = {"status", "evidence", "attachments"}
_ACTION_KEYS = {key for key, field in FIELDS.items() if field.holder == "action"}


def check_evidence_after_undo(change: Change, restored: list[Record]) -> None:
    """Refuses an undo that leaves an action completed without evidence, unless it stood so before `change`.

    An imported action may have, and bringing that state back claims nothing new.
    """
    operations = change.as_dict()["operations"]
    touched = {each["id"] for each in operations if each["new"] and _PROOF & each["new"].keys()}
    bare = {
        str(each.pk): copy(each)
        for each in restored
        if isinstance(each, Action) and str(each.pk) in touched and _unproven(each)
    }
    if not bare:
        return
    since = Change.objects.filter(project=change.project_id, number__gte=change.number, records__overlap=list(bare))
    for later in since.order_by("-number"):
        for operation in later.as_dict()["operations"]:
            if (action := bare.get(operation["id"])) and operation["old"]:
                vars(action).update(action.attributes_for(operation["old"]))
    if not all(map(_unproven, bare.values())):
        raise Conflict(_("This cannot be undone, because a completed action would be left without evidence."))


def _unproven(action: Action) -> bool:
    return action.status == Status.COMPLETED and not (action.evidence or action.attachments)


def is_blank(action: Action) -> bool:
    values = (action.text, action.owner, action.due_date, action.evidence, action.attachments)
    return action.status == Status.OPEN and not any(values) and not any(getattr(action, name) for name in RATINGS)
