"""The three-way merge of a worksheet with a file that was exported from it and edited.

What the file changed is found against the lines that were sent, and what the worksheet changed against the base, so
nothing that a form or a reader does to a value counts as a change.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from .lines import NO_ACTION, Cells, Edit, FileRow, Line, action_of, chain, file_rows, inherit, is_empty, same
from .proposals import CUSTOM, NEW, OURS, THEIRS, Proposal, Refusal, Row, Sheet, fingerprint

_RATINGS = {f"{name}{stage}" for name in ("severity", "occurrence", "detection") for stage in ("", "_after")}


def merge(
    base: Sheet, ours: Sheet, sent: Sequence[Line], lines: Sequence[Line], earlier: Collection[str] = ()
) -> tuple[list[Proposal], list[Refusal]]:
    """`earlier` holds the marks of what has been decided before, which is then not taken unless the user asks."""
    merger = _Merger(base, ours, sent)
    merger.run(file_rows(sent, lines))
    numbers = {pk: number for number, pk in enumerate(ours.rows, 1)}
    seen: Counter[str] = Counter()
    for each in merger.proposals:
        wish = fingerprint(each.kind, each.row, each.action, each.key, each.theirs)
        seen[wish] += 1
        each.mark = each.mark or wish
        each.id = fingerprint(wish, seen[wish], each.base, each.ours, each.conflict)
        each.earlier = each.mark in earlier
        each.default = OURS if each.earlier or each.kind == "order" else "" if each.conflict else THEIRS
        each.number = numbers.get(each.row, 0)
        known = ours.rows.get(each.row)
        if each.kind != "order":
            texts = chain(known.cells if known else each.theirs, ("item", "failure_mode", "cause"))
            each.subject = " › ".join(text[:80] for text in texts if text)
    return merger.proposals, merger.refusals


def _filled(row: Row) -> Cells:
    return {key: value for key, value in row.whole().items() if not is_empty(value)}


def _faithful(sent: Any, base: Any) -> bool:
    """A form may put two fields in one cell. An edit to such a cell says too little to be taken unseen."""
    return is_empty(base) or str(sent).split() == str(base).split()


def _unproven(action: Cells) -> bool:
    return action["status"] == "completed" and not action["evidence"]


class _Merger:
    def __init__(self, base: Sheet, ours: Sheet, sent: Sequence[Line]) -> None:
        self.base, self.ours = base, ours
        #: How many lines each row was sent in.
        self.sent = Counter(line.id for line in sent)
        self.proposals: list[Proposal] = []
        self.refusals: list[Refusal] = []
        self.named = {name: key for key, name in reversed(ours.columns.items())}
        #: The rows that the worksheet has gained, by their texts. The file may bring them again.
        self.gained: dict[tuple[Any, ...], list[str]] = defaultdict(list)
        for pk, row in ours.rows.items():
            if pk not in base.rows:
                self.gained[chain(row.cells)].append(pk)

    def run(self, rows: list[FileRow]) -> None:
        anchor = ""
        anchor_cells: Cells = {}
        above: Cells = {}
        for row in rows:
            self.refusals += (Refusal("torn", key, line) for key, line in row.torn)
            pk = row.id
            if not pk:
                inherit(row.cells, above)
                pk = self._new_row(row, anchor, inherit(dict(row.cells), anchor_cells) if anchor else [])
            elif pk not in self.ours.rows:
                self._deleted_here(row, anchor, inherit(dict(row.cells), anchor_cells) if anchor else [])
            elif row.edits or row.action_edits or row.new_actions:
                self._edited_row(row)
            above = row.cells
            if pk in self.ours.rows:
                anchor, anchor_cells = pk, row.cells
        kept = dict.fromkeys(row.id for row in rows if row.id in self.ours.rows)
        for pk in self.sent:
            if pk not in kept and pk in self.ours.rows:
                self._deleted_row(pk)
        if all(list(kept) != [pk for pk in side if pk in kept] for side in (self.sent, self.ours.rows)):
            self.proposals.append(Proposal("order", theirs=list(kept)))

    def _key(self, key: str) -> str:
        """The worksheet's key for a column of the file. One that was deleted here is a new one."""
        if key in self.ours.columns or not key.startswith((CUSTOM, NEW)):
            return key
        name = self.base.columns.get(key) or key.removeprefix(NEW)
        return self.named.get(name, NEW + name)

    def _fits(self, key: str, value: Any, line: int) -> bool:
        if key in _RATINGS and value and value > self.ours.scale:
            self.refusals.append(Refusal("scale", key, line))
            return False
        return True

    def _usable(self, cells: Cells, line: int) -> Cells:
        return {
            self._key(key): value
            for key, value in cells.items()
            if self._fits(key, value, line) and (value or not key.startswith((CUSTOM, NEW)))
        }

    def _cells(self, edits: dict[str, Edit], base: Cells, ours: Cells, **about: Any) -> None:
        for key, edit in edits.items():
            was, now = base.get(key), ours.get(self._key(key))
            if not same(now, edit.value) and self._fits(key, edit.value, edit.line):
                conflict = not (same(was, now) and _faithful(edit.sent, was))
                sides = {"base": was, "ours": now, "theirs": edit.value, "conflict": conflict}
                self.proposals.append(Proposal("changed", key=self._key(key), line=edit.line, **sides, **about))

    def _action_cells(self, edits: dict[str, Edit], base: Cells, pk: str, action: str, mark: str = "") -> None:
        row = self.ours.rows[pk]
        now = row.actions[action]
        then = now | {key: edit.value for key, edit in edits.items()}
        if _unproven(then) and not _unproven(now) and action not in row.attached:
            key = "status" if now["status"] != "completed" else "evidence"
            self.refusals.append(Refusal("evidence", key, edits[key].line))
            edits = {name: edit for name, edit in edits.items() if name != key}
        self._cells(edits, base, now, row=pk, on_action=True, action=action, mark=mark)

    def _new_action(self, cells: Cells, line: int) -> Cells:
        action = NO_ACTION | self._usable(cells, line)
        if _unproven(action):
            self.refusals.append(Refusal("evidence", "status", line))
            action["status"] = "implementation_pending"
        return action

    def _actions_of(self, row: FileRow) -> tuple[dict[str, dict[str, Edit] | None], list[Line]]:
        """The edits by action id, and the new actions. Where a form shows only some actions, they are the last."""
        ids = list(self.base.rows[row.id].actions)[-self.sent[row.id] :]
        edited, new = {}, []
        for place, edits in row.action_edits.items():
            if place < len(ids):
                edited[ids[place]] = edits
            elif edits and (cells := action_of({key: edit.value for key, edit in edits.items()})):
                new.append(Line(next(iter(edits.values())).line, "", cells))
        return edited, new + row.new_actions

    def _edited_row(self, row: FileRow) -> None:
        pk, base, ours = row.id, self.base.rows[row.id], self.ours.rows[row.id]
        self._cells(row.edits, base.cells, ours.cells, row=pk)
        edited, new = self._actions_of(row)
        for action, edits in edited.items():
            was, now = base.actions[action], ours.actions.get(action)
            about: Cells = {"row": pk, "on_action": True, "action": action, "base": was, "ours": now}
            if edits is None:
                if now:
                    touched = was != now or (action in ours.attached) != (action in base.attached)
                    self.proposals.append(Proposal("deleted", conflict=touched, **about))
            elif now:
                self._action_cells(edits, was, pk, action)
            else:
                line = next(iter(edits.values())).line
                theirs = self._new_action(was | {key: edit.value for key, edit in edits.items()}, line)
                self.proposals.append(Proposal("added", theirs=theirs, conflict=True, line=line, **about))
        self._new_actions(pk, new, [action for action in ours.actions if action not in base.actions])

    def _new_actions(self, pk: str, lines: list[Line], gained: list[str], mark: str = "") -> None:
        actions = self.ours.rows[pk].actions
        for line in lines:
            own_mark = mark or fingerprint(pk, line.cells)
            twin = next((each for each in gained if actions[each]["action"] == line.cells.get("action", "")), None)
            if twin:
                gained.remove(twin)
                self._action_cells(_as_edits(line.cells, line.number), NO_ACTION, pk, twin, own_mark)
            else:
                theirs = self._new_action(line.cells, line.number)
                self.proposals.append(Proposal("added", pk, True, theirs=theirs, line=line.number, mark=own_mark))

    def _new_row(self, row: FileRow, anchor: str, follows: list[str]) -> str:
        """Gives the row's id where the worksheet has it already."""
        mark = fingerprint(row.cells, [line.cells for line in row.new_actions])
        followed = row.cells | {key: self.ours.rows[anchor].cells[key] for key in follows}
        for cells in (row.cells, followed):
            if twins := self.gained.get(chain(cells)):
                pk = twins.pop(0)
                ours = self.ours.rows[pk]
                self._cells(_as_edits(cells, row.line), {}, ours.cells, row=pk, mark=mark)
                self._new_actions(pk, row.new_actions, list(ours.actions), mark)
                return pk
        actions = [self._new_action(line.cells, line.number) for line in row.new_actions]
        theirs = self._usable(row.cells, row.line) | {"actions": actions}
        self.proposals.append(
            Proposal("added", theirs=theirs, line=row.line, after=anchor, follows=tuple(follows), mark=mark)
        )
        return ""

    def _deleted_here(self, row: FileRow, anchor: str, follows: list[str]) -> None:
        edited, new = self._actions_of(row)
        if not (row.edits or edited or new):
            return
        base = self.base.rows[row.id]
        actions = [
            self._new_action(was | {key: edit.value for key, edit in edits.items()}, row.line) | {"id": action}
            for action, was in base.actions.items()
            if (edits := edited.get(action, {})) is not None
        ]
        actions += (self._new_action(line.cells, line.number) for line in new)
        cells = base.cells | {key: edit.value for key, edit in row.edits.items()}
        kept = {key: value for key, value in cells.items() if key in row.edits or self._key(key) == key}
        theirs = self._usable(kept, row.line) | {"actions": actions}
        about: Cells = {"line": row.line, "after": anchor, "follows": tuple(follows), "conflict": True}
        self.proposals.append(Proposal("added", row.id, base=base.whole(), theirs=theirs, **about))

    def _deleted_row(self, pk: str) -> None:
        base, ours = self.base.rows[pk], self.ours.rows[pk]
        was = {key: value for key, value in _filled(base).items() if self._key(key) == key}
        conflict = was != _filled(ours) or base.attached != ours.attached
        self.proposals.append(Proposal("deleted", pk, base=base.whole(), ours=ours.whole(), conflict=conflict))


def _as_edits(cells: Cells, line: int) -> dict[str, Edit]:
    """What a new row or action says. Its blanks say nothing."""
    return {key: Edit(None, value, line) for key, value in cells.items() if not same(value, NO_ACTION.get(key))}
