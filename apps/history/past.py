"""A worksheet's records as they stood after any change: today's state, wound back through the log.

Only the records that are asked for are loaded, in a few queries however many they are.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import orjson
from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast

from apps.failures.models import Worksheet
from apps.projects.models import Change
from apps.projects.records import RECORD_TYPES, merged

State = dict[str, Any]
Operation = dict[str, Any]
#: An entry of the log, parsed.
Body = dict[str, Any]

#: For each type of record that a row shows, its fields that point at another. Each is named after its target's type.
POINTERS: dict[str, tuple[str, ...]] = {
    "item": (),
    "function": (),
    "link": ("item", "function"),
    "mode": ("link",),
    "effect": ("mode",),
    "cause": (),
    "row": ("mode", "effect", "cause"),
    "action": ("row",),
    "column": (),
}
#: These belong to the project, so a change to another worksheet can alter them.
_PROJECT_WIDE = ("item", "function", "link")


class Past:
    """Knows the states from just before change `floor` on. Use it under `ledger.consistent_read`."""

    def __init__(self, worksheet: Worksheet, floor: int) -> None:
        self.worksheet = worksheet
        self.now = worksheet.project.revision
        #: The changes that have been read, by number.
        self.changes: dict[int, Body] = {}
        self._log = Change.objects.filter(project=worksheet.project_id, number__gte=floor)
        self._read_all = False
        self._operations: dict[str, dict[int, Operation]] = defaultdict(dict)
        self._today: dict[str, State | None] = {}
        self._versions: dict[str, tuple[list[int], list[State | None]]] = {}
        #: By type and parent, the records that are known to have pointed at it at some time.
        self._children: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._searched: set[tuple[str, str]] = set()

    def read_worksheet(self) -> None:
        """Reads every change to the worksheet, which spares searching the log record by record."""
        self.read(self._log.filter(scope=self.worksheet.pk))
        self._read_all = True

    def read_pointing_at(self, parents: Iterable[tuple[str, str]]) -> None:
        """Reads the changes that point a record at, or away from, a (field, id). The log's index lacks those ids."""
        mentions = Q(*(Q(body__contains=f'"{field}":"{pk}"') for field, pk in parents), _connector=Q.OR)
        self.read(self._log.filter(mentions, scope=self.worksheet.pk))

    def read(self, changes: QuerySet[Change]) -> None:
        if self.changes:
            unread = [number for number in changes.values_list("number", flat=True) if number not in self.changes]
            changes = self._log.filter(number__in=unread)
        for number, text in changes.values_list("number", "body"):
            self.changes[number] = body = orjson.loads(text)
            for operation in body["operations"]:
                if operation["type"] in POINTERS:
                    self._operations[operation["id"]][number] = operation
                    if operation["old"]:
                        self._note_parents(operation["type"], operation["id"], operation["old"])

    def load(self, kind: str, ids: Iterable[str | None]) -> set[str]:
        """Makes these records known to `at`, and gives their ids."""
        wanted = {pk for pk in ids if pk}
        if missing := wanted - self._today.keys():
            self._fetch(kind, Q(pk__in=missing), missing)
        return wanted

    def load_children(self, kind: str, field: str, parents: set[str]) -> set[str]:
        """Loads the records that have ever pointed at one of `parents`, as far as the changes that were read tell."""
        if missing := {pk for pk in parents if (kind, pk) not in self._searched}:
            self._searched.update((kind, pk) for pk in missing)
            self._fetch(kind, Q(**{f"{field}__in": missing}), set())
        return self.load(kind, [child for pk in parents for child in self._children[kind, pk]])

    def load_rows(self, ids: Iterable[str]) -> set[str]:
        """Loads rows with all that they have ever shown, and gives the ids of all those records."""
        rows = self.load("row", ids)
        modes = self.load("mode", self.ever(rows, "mode"))
        links = self.load("link", self.ever(modes, "link"))
        # A row that has no effect takes the S of its mode's worst.
        bare = {state["mode"] for pk in rows for state in self.states(pk) if not state["effect"]}
        columns = {key for pk in rows for state in self.states(pk) for key in state["custom"]}
        self.load("column", columns)
        return rows.union(
            modes,
            links,
            *(self.load(kind, self.ever(rows, kind)) for kind in ("effect", "cause")),
            *(self.load(kind, self.ever(links, kind)) for kind in ("item", "function")),
            self.load_children("effect", "mode", bare),
            self.load_children("action", "row", rows),
        )

    def at(self, pk: str | None, number: int) -> State | None:
        """A loaded record just after change `number`; None where it did not exist."""
        if pk is None:
            return None
        numbers, states = self._history(pk)
        return states[bisect_right(numbers, number)]

    def under(self, kind: str, field: str, parent: str, number: int) -> dict[str, State]:
        """The loaded records that pointed at `parent` just after change `number`."""
        found = ((pk, self.at(pk, number)) for pk in self._children[kind, parent] if pk in self._today)
        return {pk: state for pk, state in found if state and state[field] == parent}

    def states(self, pk: str) -> list[State]:
        """Oldest first."""
        return [state for state in self._history(pk)[1] if state]

    def ever(self, ids: Iterable[str], field: str) -> set[str]:
        return {state[field] for pk in ids for state in self.states(pk) if state[field]}

    def operations_on(self, pk: str) -> dict[int, Operation]:
        return self._operations[pk]

    def _history(self, pk: str) -> tuple[list[int], list[State | None]]:
        """The numbers of a record's changes, and its state before the first and after each."""
        if pk not in self._versions:
            operations = self._operations[pk]
            numbers = sorted(operations)
            states = [self._today[pk]]
            for number in reversed(numbers):
                states.append(_before(states[-1], operations[number]))
            self._versions[pk] = numbers, states[::-1]
        return self._versions[pk]

    def _fetch(self, kind: str, condition: Q, expected: set[str]) -> None:
        model = RECORD_TYPES[kind]
        fields = model.logged_fields()
        names = [name for name in fields if name not in ("project", "worksheet")]
        columns: list[Any] = [Cast(name, TextField()) if _is_logged_as_text(fields[name]) else name for name in names]
        home = Q(project=self.worksheet.project_id) if kind in _PROJECT_WIDE else Q(worksheet=self.worksheet)
        found: dict[str, State | None] = dict.fromkeys(expected)
        for pk, *values in model._default_manager.filter(home, condition).values_list(
            Cast("id", TextField()), *columns
        ):
            if pk not in self._today:
                found[pk] = state = dict(zip(names, values, strict=True))
                self._note_parents(kind, pk, state)
        self._today.update(found)
        anywhere = kind in _PROJECT_WIDE or kind == "mode"  # merging two items moves the modes of any worksheet
        if found and (anywhere or not self._read_all):
            log = self._log if anywhere else self._log.filter(scope=self.worksheet.pk)
            self.read(
                (log.exclude(scope=self.worksheet.pk) if self._read_all else log).filter(records__overlap=list(found))
            )

    def _note_parents(self, kind: str, pk: str, state: State) -> None:
        for field in POINTERS[kind]:
            if state.get(field):
                self._children[kind, state[field]].add(pk)


def _is_logged_as_text(field: Any) -> bool:
    return field.is_relation or field.get_internal_type() == "DateField"


def _before(after: State | None, operation: Operation) -> State | None:
    old = operation["old"]
    if old is None or operation["new"] is None or after is None:
        return old if operation["new"] is None else None
    patch = {"custom": merged(after["custom"], old["custom"])} if "custom" in old else {}
    return after | old | patch
