"""What a foundation's release offers its child.

The base is the foundation as the child last saw it: the revision that it started from, with every decided value laid
over it. So an offer that was accepted or declined is no difference any more, until the foundation changes it again.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from apps.failures.methods.comparison import Difference, changed_cells, compare
from apps.merging.methods.lines import NO_ACTION, Cells, chain, same
from apps.merging.methods.proposals import Proposal, Sheet, fingerprint

#: {id, cells, actions, records} of a foundation's row, or {id, cells} of an action. `records` names, by field, the
#: record that holds the cell, and that other rows may share.
Thing = dict[str, Any]


class Seen(NamedTuple):
    """A value of the foundation, under its own ids. With no `key` it is a whole row or action, or None for its end."""

    row: str
    action: str
    key: str
    value: Any


@dataclass
class Offer:
    """One change. A value that rows share is one offer, with a proposal for each of them."""

    id: str
    proposals: list[Proposal] = field(default_factory=list)
    seen: list[Seen] = field(default_factory=list)

    @property
    def first(self) -> Proposal:
        return self.proposals[0]


def as_seen(start: Iterable[Thing], decided: Iterable[Seen]) -> list[Thing]:
    """Changes the rows of `start` in place."""
    rows = {row["id"]: row for row in start}
    for pk, action, key, value in decided:
        if action or key:  # a row that the child kept when it was deleted, and that has come back, has no base yet
            rows.setdefault(pk, {"id": pk, "cells": {}, "actions": []})
        things = {each["id"]: each for each in rows[pk]["actions"]} if action else rows
        own = action or pk
        if key:
            things.setdefault(own, {"id": own, "cells": {}})["cells"][key] = value
        elif value is None:
            things.pop(own, None)
        else:
            things[own] = value
        if action:
            rows[pk]["actions"] = list(things.values())
    return list(rows.values())


class Offering:
    """`ours` is the child. `local` gives its id for a foundation's, and `keys` its key for each field that carries."""

    def __init__(self, ours: Sheet, local: Callable[[str], str], keys: Mapping[str, str]) -> None:
        self.ours, self.local, self.keys = ours, local, keys
        self.numbers = {pk: number for number, pk in enumerate(ours.rows, 1)}
        self.offers: dict[str, Offer] = {}

    def between(self, base: list[Thing], theirs: list[Thing]) -> list[Offer]:
        old, new = ({row["id"]: row for row in side} for side in (base, theirs))
        above: dict[str, Thing | None] = {}
        anchor = None
        for row in theirs:
            above[row["id"]] = anchor
            anchor = row if self.local(row["id"]) in self.ours.rows else anchor
        for found in compare(base, theirs, self._carried, ("actions", self._carried)):
            was, now = old.get(found.id), new.get(found.id)
            if not (found.cells or _real(found.parts) or was is None or now is None):
                continue
            if self.local(found.id) not in self.ours.rows:
                # A renamed item is no reason to ask again about a row that the child did not want.
                if now and (not was or found.parts or {each.field for each in found.cells} - {"item", "function"}):
                    anchor = above[found.id]
                    self._add_row(was, now, anchor, anchor and old.get(anchor["id"]))
            elif now:
                self._change_row(found, was, now)
            elif was:
                self._delete_row(was)
        return list(self.offers.values())

    def _carried(self, thing: Mapping[str, Any]) -> Cells:
        return {key: value for key, value in thing["cells"].items() if key in self.keys}

    def _bare(self, thing: Thing) -> Thing:
        """What is remembered of a row or an action. A field that does not carry today is offered once it does."""
        actions = {"actions": list(map(self._bare, thing["actions"]))} if "actions" in thing else {}
        return {"id": thing["id"], "cells": self._carried(thing), **actions}

    def _whole(self, thing: Thing) -> Cells:
        """A row or an action as the child would hold it."""
        cells = {self.keys[key]: value for key, value in self._carried(thing).items()}
        if "actions" not in thing:
            return NO_ACTION | cells
        return cells | {"actions": [self._whole(each) | {"id": self.local(each["id"])} for each in thing["actions"]]}

    def _offer(self, proposal: Proposal, seen: Seen, record: str = "") -> None:
        row = self.ours.rows.get(proposal.row)
        texts = chain(row.cells if row else proposal.theirs, ("item", "failure_mode", "cause"))
        proposal.subject = " › ".join(text[:80] for text in texts if text)
        proposal.number = self.numbers.get(proposal.row, 0)
        sides = (proposal.base, proposal.ours, proposal.theirs, proposal.conflict)
        pk = fingerprint(proposal.kind, record or seen[:2], seen.key, *sides)
        offer = self.offers.setdefault(pk, Offer(pk))
        offer.proposals.append(proposal)
        offer.seen.append(seen)

    def _add_row(self, was: Thing | None, now: Thing, anchor: Thing | None, anchor_was: Thing | None) -> None:
        cells = self._whole(now)
        after = self.local(anchor["id"]) if anchor else ""
        # It joins the parents that it shares with its neighbour as the child has reworded them.
        for key, record in now["records"].items():
            shared = anchor and anchor_was and key in self.keys and anchor["records"].get(key) == record
            if shared and anchor_was and same(anchor_was["cells"].get(key), now["cells"][key]):
                cells[key] = self.ours.rows[after].cells[key]
        sides: Cells = {"base": was and self._whole(was), "theirs": cells, "conflict": was is not None}
        self._offer(
            Proposal("added", self.local(now["id"]), after=after, **sides), Seen(now["id"], "", "", self._bare(now))
        )

    def _delete_row(self, was: Thing) -> None:
        pk = self.local(was["id"])
        ours, base = self.ours.rows[pk], self._whole(was)
        actions = {self.local(each["id"]): self._whole(each) for each in was["actions"]}
        conflict = bool(changed_cells(base | {"actions": None}, ours.cells) or actions != ours.actions or ours.attached)
        self._offer(
            Proposal("deleted", pk, base=base, ours=ours.whole(), conflict=conflict), Seen(was["id"], "", "", None)
        )

    def _change_row(self, found: Difference, was: Thing | None, now: Thing) -> None:
        pk = self.local(found.id)
        ours = self.ours.rows[pk]
        self._change_cells(found, now, ours.cells, Seen(found.id, "", "", None))
        old, new = ({each["id"]: each for each in side["actions"]} if side else {} for side in (was, now))
        for part in _real(found.parts):
            before, after, action = old.get(part.id), new.get(part.id), self.local(part.id)
            own, seen = ours.actions.get(action), Seen(found.id, part.id, "", after and self._bare(after))
            base = before and self._whole(before)
            if after and own:
                self._change_cells(part, after, own, seen)
            elif after:
                theirs = self._whole(after)
                self._offer(Proposal("added", pk, True, action, base=base, theirs=theirs, conflict=bool(base)), seen)
            elif own:
                conflict = base != own or action in ours.attached
                self._offer(Proposal("deleted", pk, True, action, base=base, ours=own, conflict=conflict), seen)

    def _change_cells(self, found: Difference, now: Thing, ours: Cells, place: Seen) -> None:
        about: Cells = {"on_action": bool(place.action), "action": place.action and self.local(place.action)}
        for name, old, _new in found.cells:
            key, value = self.keys[name], now["cells"].get(name, "")
            if not same(ours.get(key), value):
                sides = {"base": old, "ours": ours.get(key), "theirs": value, "conflict": not same(old, ours.get(key))}
                proposal = Proposal("changed", self.local(place.row), key=key, **about, **sides)
                self._offer(proposal, place._replace(key=name, value=value), now.get("records", {}).get(name, ""))


def _real(parts: Iterable[Difference]) -> list[Difference]:
    return [part for part in parts if part.kind != "moved"]
