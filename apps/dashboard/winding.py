"""Winds the ratings back through the change log, loading only the failure modes that it touches."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

import orjson
from django.db import connection
from django.db.models import Q
from django.utils import timezone

from apps.failures.choices import Status
from apps.failures.methods.ratings import RATINGS, Rating, rerate
from apps.projects.models import Change

from .methods.tally import place, places

State = dict[str, Any]

#: The fields that a row's ratings depend on, and those that say which rows count, under which AP table.
OF_ROWS = {
    "row": {"worksheet", "mode", "effect", "cause", "severity"},
    "effect": {"mode", "severity"},
    "cause": {"mode", "occurrence", "detection"},
    "action": {"row", "position", "status", *RATINGS},
}
OF_SETUP = {
    "project": {"ap_table"},
    "worksheet": {"archived", "scale", "ap_table"},
    "ap_table": {"scale", "bands", "action_severity"},
}
_FIELDS = OF_ROWS | OF_SETUP

_MODES = """
    SELECT mode_id FROM failures_effect WHERE id = ANY(%(effect)s::uuid[])
    UNION SELECT mode_id FROM failures_cause WHERE id = ANY(%(cause)s::uuid[])
    UNION SELECT mode_id FROM failures_row WHERE id = ANY(%(row)s::uuid[])
    UNION SELECT r.mode_id FROM failures_action a JOIN failures_row r ON r.id = a.row_id
        WHERE a.id = ANY(%(action)s::uuid[])
    UNION SELECT unnest(%(mode)s::uuid[])
"""


def _as_json(kind: str) -> str:
    columns = {name: f"{name}_id" if name in ("worksheet", "mode", *OF_ROWS) else name for name in OF_ROWS[kind]}
    pairs = ", ".join(f"'{name}', t.{column}" for name, column in sorted(columns.items()))
    return f"SELECT '{kind}', t.id::text, json_build_object({pairs})::text FROM failures_{kind} t"


_RECORDS = " UNION ALL ".join(
    [
        *(f"{_as_json(kind)} WHERE mode_id = ANY(%(modes)s::uuid[])" for kind in ("row", "effect", "cause")),
        f"{_as_json('action')} JOIN failures_row r ON r.id = t.row_id WHERE r.mode_id = ANY(%(modes)s::uuid[])",
    ]
)


@dataclass(slots=True)
class Undo:
    """How to take one operation back. `old` is None for a creation, and whole for a deletion."""

    kind: str
    id: str
    old: State | None

    def apply(self, records: dict[str, State]) -> None:
        if self.old is None:
            records.pop(self.id, None)
        else:
            records[self.id] = records.get(self.id, {}) | self.old


@dataclass(slots=True)
class Step:
    """A change that may have moved a total."""

    number: int
    #: In local time.
    at: datetime
    undos: list[Undo]


def mentions(kinds: Iterable[str]) -> Q:
    """Changes that touch a record of one of these types. A quote in anyone's text is escaped, so it cannot match."""
    return Q(*(Q(body__contains=f'"type":"{kind}"') for kind in kinds), _connector=Q.OR)


def read_steps(project_id: UUID, after: int) -> list[Step]:
    """Oldest first."""
    log = Change.objects.filter(mentions(_FIELDS), project=project_id, number__gt=after).order_by("number")
    steps = []
    for text in log.values_list("body", flat=True).iterator(500):
        body, undos = orjson.loads(text), []
        for each in body["operations"]:
            if names := _FIELDS.get(each["type"]):
                old = each["old"] and {name: value for name, value in each["old"].items() if name in names}
                if old != {}:
                    undos.append(Undo(each["type"], each["id"], old))
        if undos:
            steps.append(Step(body["number"], timezone.localtime(datetime.fromisoformat(body["at"])), undos))
    return steps


class Modes:
    """The rows, effects, causes and actions of every mode that some steps touch, starting as they are today.

    A row's ratings depend on nothing outside its mode, so the rest of a worksheet need not be read.
    """

    def __init__(self, steps: Iterable[Step]) -> None:
        self._records: dict[str, State] = {}
        #: By type and parent, the records that are under it in the state that has been wound to, or were earlier.
        self._under: dict[tuple[str, str], set[str]] = defaultdict(set)
        named: dict[str, set[str]] = {kind: set() for kind in (*OF_ROWS, "mode")}
        for undo in (undo for step in steps for undo in step.undos if undo.kind in OF_ROWS):
            named[undo.kind].add(undo.id)
            if parent := (undo.old or {}).get(_parent(undo.kind)):
                named[_parent(undo.kind)].add(parent)
                self._under[undo.kind, parent].add(undo.id)
        with connection.cursor() as cursor:
            cursor.execute(_MODES, {kind: list(ids) for kind, ids in named.items()})
            cursor.execute(_RECORDS, {"modes": [pk for (pk,) in cursor.fetchall()]})
            for kind, pk, text in cursor.fetchall():
                self._records[pk] = state = orjson.loads(text)
                self._under[kind, state[_parent(kind)]].add(pk)

    def wind_back(self, steps: Sequence[Step]) -> Counter[tuple[str, int]]:
        """Takes the latest steps back, and gives what they had added to each place of each worksheet's tally."""
        undos = [undo for step in reversed(steps) for undo in step.undos if undo.kind in OF_ROWS]
        states = [(undo.kind, each) for undo in undos for each in (self._records.get(undo.id), undo.old) if each]
        rows = (self._records.get(state.get("row", "")) for kind, state in states if kind == "action")
        modes = {state["mode"] for state in (*(each for _kind, each in states), *rows) if state and "mode" in state}
        added = self._count(modes)
        for undo in undos:
            undo.apply(self._records)
        added.subtract(self._count(modes))
        return added

    def _children(self, kind: str, parent: str) -> dict[str, State]:
        found = ((pk, self._records.get(pk)) for pk in self._under.get((kind, parent), ()))
        return {pk: state for pk, state in found if state and state.get(_parent(kind)) == parent}

    def _count(self, modes: set[str]) -> Counter[tuple[str, int]]:
        counts = Counter[tuple[str, int]]()
        for mode in modes:
            worst = max((each["severity"] or 0 for each in self._children("effect", mode).values()), default=0)
            for pk, row in self._children("row", mode).items():
                shared = self._records.get(row["effect"], {}).get("severity") if row["effect"] else worst
                cause = self._records.get(row["cause"], {})
                initial = Rating(row["severity"] or shared, cause.get("occurrence"), cause.get("detection"))
                actions = sorted(self._children("action", pk).items(), key=lambda each: (each[1]["position"], each[0]))
                given = [(each["status"], Rating(*(each[name] for name in RATINGS))) for _pk, each in actions]
                planned = rerate(initial, (rating for status, rating in given if status != Status.NOT_IMPLEMENTED))
                achieved = rerate(initial, (rating for status, rating in given if status == Status.COMPLETED))
                counts.update((row["worksheet"], at) for at in places(place(initial), place(planned), place(achieved)))
        return counts


def _parent(kind: str) -> str:
    return "row" if kind == "action" else "mode"
