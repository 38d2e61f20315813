"""What was changed in a file: its lines, paired with those that were sent out.

A row takes one line for each of its actions, all under its ID.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

Cells = dict[str, Any]

#: The texts that tell one row from another.
CHAIN = ("item", "function", "failure_mode", "effect", "cause")
#: An action's cells, as they stand where there is no action.
NO_ACTION: Cells = {"action": "", "owner": "", "due_date": None, "status": "open", "evidence": ""} | dict.fromkeys(
    ("severity_after", "occurrence_after", "detection_after")
)
_OWN = (*CHAIN, "severity", "occurrence", "detection")
_OF_MODE = ("category", "severity_class", "beta", "alpha", "failure_rate", "operating_time")
#: What a new row may have in common with the row above it: each level, with the cells that belong to it.
_PARENTS = (("item",), ("function",), ("failure_mode", *_OF_MODE), ("effect", "severity"))
#: Past this many pairs of lines under one ID, those that are not equal are paired in order.
_MOST_PAIRS = 10_000


@dataclass(slots=True)
class Line:
    #: In the sheet, from 1.
    number: int
    id: str
    #: By field. A column that the file lacks and a cell that cannot be read are left out, and so count as unchanged.
    cells: Cells


class Edit(NamedTuple):
    sent: Any
    value: Any
    line: int


@dataclass(slots=True)
class FileRow:
    #: Empty for a new row.
    id: str
    line: int
    #: All but those of actions.
    cells: Cells
    edits: dict[str, Edit] = field(default_factory=dict)
    #: By the place of the line among the row's sent ones; None for an action that was taken out.
    action_edits: dict[int, dict[str, Edit] | None] = field(default_factory=dict)
    new_actions: list[Line] = field(default_factory=list)
    #: (field, line) of each cell that the row's lines change in different ways.
    torn: list[tuple[str, int]] = field(default_factory=list)


def is_empty(value: Any) -> bool:
    return value is None or value == ""


def same(one: Any, other: Any) -> bool:
    return one == other or (is_empty(one) and is_empty(other))


def chain(cells: Cells, keys: Iterable[str] = CHAIN) -> tuple[Any, ...]:
    return tuple(cells.get(key) or "" for key in keys)


def action_of(cells: Cells) -> Cells:
    """Empty where the cells hold no action."""
    action = {key: cells[key] for key in NO_ACTION if key in cells}
    return {} if action.items() <= NO_ACTION.items() else action


def by_id(lines: Iterable[Line]) -> dict[str, list[Line]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[line.id].append(line)
    return dict(grouped)


def file_rows(sent: Sequence[Line], lines: Sequence[Line]) -> list[FileRow]:
    """The file's rows in its order. Lines of one row may stand apart, as they do after sorting."""
    originals = by_id(sent)
    rows: dict[int, FileRow] = {}
    spare: list[Line] = []
    #: The row that each line has gone to.
    owners: dict[int, FileRow] = {}
    for pk, own in by_id(lines).items():
        if not pk or pk not in originals:
            spare += own
            continue
        pairs = _pair(originals[pk], own)
        row = _known_row(pk, originals[pk], pairs)
        rows[row.line] = row
        owners.update((line.number, row) for line in pairs.values())
        spare += (line for line in own if line.number not in owners)
    known = {row.id: row for row in rows.values()}
    actions: dict[int, set[Any]] = defaultdict(set)
    for line in lines if spare else ():
        if line.number in owners:
            actions[owners[line.number].line].add(chain(line.cells, NO_ACTION))
    above = {line.number: before.number for before, line in pairwise(lines)}
    for line in sorted(spare, key=lambda each: each.number):
        neighbour = owners.get(above.get(line.number, 0))
        hosts = filter(None, (neighbour, known.get(line.id)))
        host = next((each for each in hosts if _continues(line, each, actions[each.line])), None)
        if host is None:
            host = rows[line.number] = FileRow("", line.number, _row_cells(line))
        owners[line.number] = host
        actions[host.line].add(chain(line.cells, NO_ACTION))
        if action := action_of(line.cells):
            host.new_actions.append(Line(line.number, "", action))
    return [rows[number] for number in sorted(rows)]


def _row_cells(line: Line) -> Cells:
    return {key: value for key, value in line.cells.items() if key not in NO_ACTION}


def _continues(line: Line, row: FileRow, actions: set[Any]) -> bool:
    """Whether the line only gives the row one more action. A copy that repeats an action is a new row."""
    if not action_of(line.cells) or chain(line.cells, NO_ACTION) in actions:
        return False
    if row.id and line.id not in ("", row.id):
        return False
    own = chain(line.cells, _OWN)
    return not any(own) or own == chain(row.cells, _OWN)


def _edits(sent: Line, line: Line) -> dict[str, Edit]:
    if sent.cells == line.cells:
        return {}
    was = NO_ACTION | sent.cells
    return {
        key: Edit(was.get(key), value, line.number)
        for key, value in line.cells.items()
        if not same(was.get(key), value)
    }


def _pair(sent: list[Line], lines: list[Line]) -> dict[int, Line]:
    """The line that each sent one has become, by its place: the most alike first, then the nearest."""
    if len(sent) == 1 == len(lines) or len(sent) * len(lines) > _MOST_PAIRS:
        return dict(enumerate(lines[: len(sent)]))

    def distance(old: Line, new: Line) -> tuple[int, bool, int]:
        edited = _edits(old, new).keys()
        return len(edited & CHAIN), "action" in edited, len(edited)

    ranked = sorted((distance(old, new), abs(i - j), i, j) for i, old in enumerate(sent) for j, new in enumerate(lines))
    places: dict[int, int] = {}
    for _distance, _apart, i, j in ranked:
        if i not in places and j not in places.values():
            places[i] = j
    texts = chain(lines[ranked[0][-1]].cells)

    def replaced(i: int, j: int) -> bool:
        """Another action is no edit of this one where it has another place, or other texts than the row's lines."""
        edited = _edits(sent[i], lines[j]).keys()
        moved = len(edited & NO_ACTION.keys()) > 1 and any((k < i) != (m < j) for k, m in places.items())
        return "action" in edited and (moved or chain(lines[j].cells) != texts)

    kept = {i: j for i, j in places.items() if not replaced(i, j)} or places
    return {i: lines[j] for i, j in sorted(kept.items())}


def _known_row(pk: str, sent: list[Line], pairs: dict[int, Line]) -> FileRow:
    first = min(pairs.values(), key=lambda line: line.number)
    row = FileRow(pk, first.number, _row_cells(first))
    for place, old in enumerate(sent):
        if place not in pairs:
            row.action_edits[place] = None
            continue
        line = pairs[place]
        edits = _edits(old, line)
        of_action = {key: edits.pop(key) for key in NO_ACTION if key in edits}
        for key, edit in edits.items():
            if row.edits.setdefault(key, edit).value != edit.value:
                row.torn.append((key, line.number))
        if of_action:
            emptied = not action_of(line.cells) and line.cells.keys() >= old.cells.keys() & NO_ACTION.keys()
            row.action_edits[place] = None if emptied else of_action
    for key, _line in row.torn:
        row.edits.pop(key, None)
    row.cells |= {key: edit.value for key, edit in row.edits.items()}
    return row


def inherit(cells: Cells, above: Cells) -> list[str]:
    """Fills a new row's leading blanks from the row above. Gives the fields of the parents that the two share."""
    shared: list[str] = []
    leading = True
    for depth, (name, *others) in enumerate(_PARENTS):
        leading = leading and is_empty(cells.get(name)) and any(chain(cells, CHAIN[depth + 1 :]))
        if leading and name in above:
            cells[name] = above[name]
        if not same(cells.get(name), above.get(name)):
            break
        shared.append(name)
        for key in others:
            # An empty severity under a written effect means unrated; a mode's cells are seldom written out again.
            if key in above and is_empty(cells.get(key)) and (leading or key in _OF_MODE):
                cells[key] = above[key]
            if key in above and same(cells.get(key), above[key]):
                shared.append(key)
    return shared


def ids_came_apart(sent: Sequence[Line], lines: Sequence[Line]) -> bool:
    """Whether rows stand beside each other's IDs, as after sorting or shifting cells without the hidden column."""
    keys = [key for key in CHAIN if lines and key in lines[0].cells]
    was = {line.id: chain(line.cells, keys) for line in sent}
    now = {(line.id, chain(line.cells, keys)) for line in lines if line.id in was}
    left = {texts for pk, texts in was.items() if (pk, texts) not in now}
    return len({pk for pk, texts in now if texts != was[pk] and texts in left}) > 1


def identify(sent: Sequence[Line], lines: Sequence[Line]) -> list[Line]:
    """For a file with no base: gives each line that has no known ID that of the row with its texts, if there is one."""
    rows = {line.id: line.cells for line in reversed(sent)}
    found = [Line(line.number, line.id if line.id in rows else "", line.cells) for line in lines]
    present = [key for key in CHAIN if lines and key in lines[0].cells]
    for keys, only_unique in ((present, False), (("failure_mode", "cause"), True)):
        taken = {line.id for line in found}
        free = defaultdict(list)
        for line in reversed(sent):
            if line.id not in taken:
                free[chain(line.cells, keys)].append(line.id)
        wanted = Counter(chain(line.cells, keys) for line in found if not line.id)
        for line in found:
            texts = chain(line.cells, keys)
            if (
                not line.id
                and any(texts)
                and free[texts]
                and not (only_unique and wanted[texts] * len(free[texts]) > 1)
            ):
                line.id = free[texts].pop()
    return found
