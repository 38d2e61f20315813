"""What differs between two ordered lists of things that have ids (rows, actions, columns), and between two texts."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any, Literal, NamedTuple

Thing = Mapping[str, Any]
Cells = Callable[[Thing], Mapping[str, Any]]
Kind = Literal["added", "deleted", "changed", "moved"]

#: Words, white space and single marks. Chinese and Japanese have no spaces, so each of their characters is a word.
_WORDS = re.compile(r"[^\W\u3040-\u30ff\u4e00-\u9fff]+|\s+|.", re.DOTALL)
#: Past this many pairs of words, matching them would hold up a page; all between the common ends is marked instead.
_MOST_PAIRS = 40_000


class CellChange(NamedTuple):
    """An empty cell is None."""

    field: str
    old: Any
    new: Any


@dataclass(frozen=True, slots=True)
class Difference:
    id: str
    #: Its place in each list, from 1. None where it is not in that list.
    old_number: int | None
    new_number: int | None
    #: Whether it left its order. A thing that is only pushed along by others has not moved.
    moved: bool
    cells: Sequence[CellChange]
    #: What differs among its own parts, such as a row's actions.
    parts: Sequence["Difference"] = ()

    @property
    def kind(self) -> Kind:
        if self.old_number is None:
            return "added"
        if self.new_number is None:
            return "deleted"
        return "changed" if self.cells or self.parts else "moved"


class Piece(NamedTuple):
    text: str
    changed: bool


def compare(
    old: Sequence[Thing], new: Sequence[Thing], cells: Cells, parts: tuple[str, Cells] | None = None
) -> list[Difference]:
    """In the new order, with each deleted thing where it used to be. As few things as possible are called moved.

    `cells` gives the values of a thing that count. `parts` is the key of a list within each thing, and its `cells`.
    """

    def differ(before: int | None, after: int | None, moved: bool = False) -> Difference:
        was, now = (None if before is None else old[before]), (None if after is None else new[after])
        inner = compare(was[parts[0]] if was else (), now[parts[0]] if now else (), parts[1]) if parts else []
        return Difference(
            (was or now or {})["id"],
            None if before is None else before + 1,
            None if after is None else after + 1,
            moved,
            changed_cells(cells(was) if was else {}, cells(now) if now else {}),
            inner,
        )

    place = {thing["id"]: index for index, thing in enumerate(old)}
    sources = [place.get(thing["id"]) for thing in new]
    kept = [index for index in sources if index is not None]
    staying, surviving = _longest_rising(kept), set(kept)
    deleted_after: dict[int | None, list[Difference]] = defaultdict(list)
    anchor = None
    for index in range(len(old)):
        if index in staying:
            anchor = index
        elif index not in surviving:
            deleted_after[anchor].append(differ(index, None))
    found = deleted_after.pop(None, [])
    for index, source in enumerate(sources):
        if source is None or source not in staying:
            found.append(differ(source, index, moved=source is not None))
            continue
        if old[source] != new[index] and (difference := differ(source, index)).kind == "changed":
            found.append(difference)
        found += deleted_after.get(source, ())
    return found


def changed_cells(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[CellChange]:
    """A missing cell, an empty text and an empty list are all the same."""
    pairs = ((key, _filled(old.get(key)), _filled(new.get(key))) for key in {**new, **old})
    return [CellChange(*pair) for pair in pairs if pair[1] != pair[2]]


def _filled(value: Any) -> Any:
    return None if value in ("", []) else value


def _longest_rising(values: Sequence[int]) -> set[int]:
    """A longest rising subsequence of distinct values, by patience sorting."""
    tails: list[int] = []
    previous: dict[int, int | None] = {}
    for value in values:
        length = bisect_left(tails, value)
        previous[value] = tails[length - 1] if length else None
        tails[length : length + 1] = [value]
    chain, last = set(), tails[-1] if tails else None
    while last is not None:
        chain.add(last)
        last = previous[last]
    return chain


def mark_words(old: str, new: str) -> tuple[list[Piece], list[Piece]]:
    """Each text in pieces, with the words marked that the other lacks."""
    before, after = _WORDS.findall(old), _WORDS.findall(new)
    head = _shared(before, after)
    tail = _shared(before[head:][::-1], after[head:][::-1])
    middles = before[head : len(before) - tail], after[head : len(after) - tail]
    runs = [(0, 0, head)]
    if len(middles[0]) * len(middles[1]) <= _MOST_PAIRS:
        for left, right, size in SequenceMatcher(str.isspace, *middles, autojunk=False).get_matching_blocks():
            if "".join(middles[0][left : left + size]).strip():
                runs.append((head + left, head + right, size))
    runs.append((len(before) - tail, len(after) - tail, tail))
    return _pieces(before, [(run[0], run[2]) for run in runs]), _pieces(after, [run[1:] for run in runs])


def _shared(first: Sequence[str], second: Sequence[str]) -> int:
    unequal = (index for index, (one, other) in enumerate(zip(first, second, strict=False)) if one != other)
    return next(unequal, min(len(first), len(second)))


def _pieces(words: Sequence[str], runs: Sequence[tuple[int, int]]) -> list[Piece]:
    pieces, done = [], 0
    for start, size in runs:
        pieces += [Piece("".join(words[done:start]), True), Piece("".join(words[start : start + size]), False)]
        done = start + size
    return [piece for piece in pieces if piece.text]
