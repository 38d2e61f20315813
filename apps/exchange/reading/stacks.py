"""Splits a row whose cells list several causes, each with its ratings on a line of their own."""

import re

from django.utils.translation import gettext as _

from apps.failures.methods.ratings import RATINGS

from .body import Body
from .fields import RATINGS_AFTER
from .mapping import Mapping
from .notes import Notes
from .results import WARNING
from .values import stacked_numbers

_ENTRY = re.compile(r"\n\s*(?=\(?\d\d?[.)、]|[①-⑳•·▪*-])")
_PARAGRAPH = re.compile(r"\n\s*\n")
_LINE = re.compile(r"\s*\n\s*")


def split_stacks(body: Body, mapping: Mapping, notes: Notes) -> Body:
    columns = {key: body.texts[index] for key in RATINGS for index in mapping.all(key)}
    stacks = {written for column in columns.values() for written in set(column) if stacked_numbers(written)}
    if not stacks or mapping.has("row_id"):
        return body
    stacked = sorted({row for column in columns.values() for row, cell in enumerate(column) if cell in stacks})
    counts = {row: count for row in stacked if (count := _count(body, mapping, row)) > 1}
    if counts:
        question = _("Some cells hold several ratings, one to a line, as in row %(row)d. How do they count?")
        options = {"each": _("As a row for each line"), "text": _("Not at all: keep them as text")}
        if notes.ask("stacked", question % {"row": body.rows[min(counts)] + 1}, options, "each") == "text":
            return body
    _take_worst_severity(body, mapping, notes, {row: counts.get(row, 1) for row in stacked})
    return _split(body, mapping, counts) if counts else body


def _count(body: Body, mapping: Mapping, row: int) -> int:
    """How many rows a record stands for. The texts or the RPN must list as many things as the ratings do."""

    def cells(*keys: str) -> list[str]:
        return [body.texts[index][row] for key in keys for index in mapping.all(key)]

    counts = {len(stacked_numbers(cell)) for cell in cells("occurrence", "detection")} - {0}
    witnesses = cells("rpn", "cause", "failure_mode", "effect") if counts else cells("rpn")
    counts = counts or {len(stacked_numbers(cell)) for cell in cells("severity")}
    count = counts.pop() if len(counts) == 1 else 1
    return count if count > 1 and any(_entries(cell, count) for cell in witnesses) else 1


def _take_worst_severity(body: Body, mapping: Mapping, notes: Notes, counts: dict[int, int]) -> None:
    """A row with several effects has the severity of the worst."""
    message = _("The cell lists the severities %(values)s. The highest was taken.")
    for index in mapping.all("severity"):
        for row, count in counts.items():
            listed = stacked_numbers(body.texts[index][row])
            if listed and len(listed) != count:
                body.texts[index][row] = str(max(listed))
                values = ", ".join(map(str, listed))
                notes.add("worst_severity", WARNING, message % {"values": values}, body.rows[row], index)


def _entries(written: str, count: int) -> list[str]:
    """The text in `count` pieces, or nothing where it does not fall into that many."""
    splits = (pattern.split(written) for pattern in (_ENTRY, _PARAGRAPH, _LINE))
    return next(([piece.strip() for piece in pieces] for pieces in splits if len(pieces) == count), [])


def _split(body: Body, mapping: Mapping, counts: dict[int, int]) -> Body:
    origins = [(row, line) for row in range(len(body.rows)) for line in range(counts.get(row, 1))]
    texts, merged = [], []
    for index, column in enumerate(body.texts):
        key = mapping.fields.get(index, "")
        # One severity goes with all the effects listed beside it, and two lines of an item are one name.
        whole = {row for row in counts if key in ("item", "function") or _is_shared(body, mapping, key, row)}
        entries = {row: _entries(column[row], count) for row, count in counts.items() if row not in whole}
        once = key in ("rpn", "rpn_after", "ap", "ap_after", *RATINGS_AFTER[1:])
        texts.append(
            [entries[row][line] if entries.get(row) else "" if line and once else column[row] for row, line in origins]
        )
        merged.append(
            {
                place
                for place, (row, line) in enumerate(origins)
                if not entries.get(row) and (line or row in body.merged[index])
            }
        )
    empty: dict[int, list[int]] = {}
    for index, row in body.no_value:
        empty.setdefault(row, []).append(index)
    return Body(
        rows=[body.rows[row] for row, _line in origins],
        texts=texts,
        merged=merged,
        sections=[body.sections[row] for row, _line in origins] if body.sections else [],
        no_value={(index, place) for place, (row, _line) in enumerate(origins) for index in empty.get(row, ())},
        outside=body.outside,
    )


def _is_shared(body: Body, mapping: Mapping, key: str, row: int) -> bool:
    single = not any("\n" in body.texts[index][row] for index in mapping.all("severity"))
    return key in ("failure_mode", "effect") and single and bool(mapping.has("cause"))
