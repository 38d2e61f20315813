"""What a merge takes and gives."""

import hashlib
from dataclasses import dataclass, field
from typing import Any, Literal

import orjson

from .lines import NO_ACTION, Cells, Line

#: The prefix of a custom column's key, and of one that the worksheet does not have yet, which its name follows.
CUSTOM, NEW = "custom:", "new:"
OURS, THEIRS = "ours", "theirs"

Kind = Literal["changed", "added", "deleted", "order"]


@dataclass(slots=True)
class Row:
    #: Empty cells of custom columns may be left out.
    cells: Cells
    #: By id, in order.
    actions: dict[str, Cells] = field(default_factory=dict)
    #: The actions that have a file as evidence.
    attached: frozenset[str] = frozenset()

    def whole(self) -> Cells:
        return self.cells | {"actions": list(self.actions.values())}


@dataclass
class Sheet:
    #: By id, in order.
    rows: dict[str, Row]
    #: The name of each custom column, by key.
    columns: dict[str, str] = field(default_factory=dict)
    scale: int = 10

    def lines(self) -> list[Line]:
        """As a file that loses nothing would hold them."""
        cells = [
            (pk, row.cells | each) for pk, row in self.rows.items() for each in row.actions.values() or [NO_ACTION]
        ]
        return [Line(number, *line) for number, line in enumerate(cells, 1)]


@dataclass(slots=True)
class Proposal:
    """One thing that the file would do: to a cell, or to a whole row or action, whose sides are then dictionaries."""

    kind: Kind
    row: str = ""
    #: Whether it is about one of the row's actions. `action` is that one's id, unless it is new.
    on_action: bool = False
    action: str = ""
    key: str = ""
    base: Any = None
    ours: Any = None
    theirs: Any = None
    conflict: bool = False
    #: In the file; 0 for what the file no longer has.
    line: int = 0
    #: An added row goes after this one, and takes from it the fields in `follows`.
    after: str = ""
    follows: tuple[str, ...] = ()
    #: Stands for the file's wish alone, so that it is known again when the file comes a second time.
    mark: str = ""
    #: Stands for the wish and for what it would replace. A choice holds for as long as this does.
    id: str = ""
    #: The row's number in the worksheet, if it is there, and its texts.
    number: int = 0
    subject: str = ""
    #: An earlier merge has taken or declined it.
    earlier: bool = False
    #: OURS or THEIRS; empty where the user must say.
    default: str = ""


@dataclass(slots=True)
class Refusal:
    """A cell of the file that cannot be taken."""

    code: Literal["torn", "scale", "evidence"]
    key: str
    line: int


def fingerprint(*values: Any) -> str:
    return hashlib.blake2b(orjson.dumps(values, option=orjson.OPT_SORT_KEYS), digest_size=10).hexdigest()
