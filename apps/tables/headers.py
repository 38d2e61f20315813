"""Finds a table's header, which may take several rows below a title block, and reads the title block."""

import hashlib
import re
from dataclasses import dataclass
from itertools import pairwise

from .cells import number, text
from .labels import CONTAINED, MAX_LABEL, WEAK, Phrases, Vocabulary, squash
from .workbook import Merge, Sheet

#: The header is looked for in this many rows that hold something.
SEARCHED_ROWS = 150
#: Old forms spell "Occurrence" downwards, one letter to a row.
_MAX_HEIGHT = 12
_HINT = re.compile(r"[(\[].{0,30}[)\]]|\d+ ?[-–~] ?\d+|[a-z]\d?|[①-⑳]", re.IGNORECASE)
_LABELLED = re.compile(r"([^:：\n]{1,60}?)\s*(?:：|:(?!//|\d\d))(.*)", re.DOTALL)


@dataclass(frozen=True)
class Heading:
    """What stands over one column, from the top down."""

    #: The column's own texts.
    own: tuple[str, ...] = ()
    #: The texts above them that span several columns.
    groups: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """The own texts on one line. Letters that were written downwards are joined."""
        pieces = [piece for part in self.own or self.groups[-1:] for piece in part.split()]
        return ("" if len(pieces) > 1 and all(len(piece) == 1 and piece.isalpha() for piece in pieces) else " ").join(
            pieces
        )


@dataclass(frozen=True)
class Header:
    #: Counted from 0, in order. Empty where the table has no header.
    rows: tuple[int, ...]
    headings: tuple[Heading, ...]

    @property
    def end(self) -> int:
        """The first row of data."""
        return self.rows[-1] + 1 if self.rows else 0

    @property
    def layout(self) -> str:
        """A fingerprint that ignores spacing, case and the rows above, but not where a column stands."""
        labels = "|".join(squash(heading.label) for heading in self.headings).rstrip("|")
        return hashlib.sha256(labels.encode()).hexdigest()[:32]


def find_header(sheet: Sheet, vocabulary: Vocabulary, groups: Phrases | None = None) -> Header | None:
    """The rows that name the most fields. `groups` are words that stand over several columns, such as "after"."""
    scores: dict[int, float] = {}
    for index, row in enumerate(sheet.rows):
        if row.count("") < len(row):
            scores[index] = _row_score(sheet, index, vocabulary)
            # Matching is slow, and a row that names this many fields will not be bettered far below.
            if len(scores) >= (SEARCHED_ROWS if max(scores.values()) < 6 else 30):
                break
    best = max(scores.values(), default=0)
    if best < 1.4:
        return None
    anchor = next(index for index, score in scores.items() if score >= 0.85 * best)
    return read_header(sheet, _Extent(sheet, vocabulary, groups or Phrases(""), anchor).rows())


def read_header(sheet: Sheet, rows: list[int]) -> Header:
    """The headings in the given rows."""
    rows = sorted({row for row in rows if 0 <= row < len(sheet.rows)})
    merges = [merge for merge in sheet.merges if rows and merge.top <= rows[-1] and merge.bottom >= rows[0]]
    texts = {row: _texts(sheet, row) for row in rows}
    texts = {row: cells for row, cells in texts.items() if not _is_numbering(cells)}
    own: list[list[str]] = [[] for _column in range(sheet.width)]
    groups: list[list[str]] = [[] for _column in range(sheet.width)]
    for row, cells in texts.items():
        below = [any(texts[lower][column] for lower in texts if lower > row) for column in range(sheet.width)]
        for column, label in enumerate(cells):
            if not label:
                continue
            span = _span(cells, below, merges, row, column)
            if sum(below[place] for place in span) > 1:
                for place in span:
                    groups[place].append(label)
                # Where merges were lost, a label that looks like a group may still be its first column's own.
                if merges:
                    continue
            place = column if any(below[place] for place in span) else _first_filled(sheet, rows[-1] + 1, span)
            if label not in own[place][-1:] or len(label) == 1:
                own[place].append(label)
    return Header(tuple(rows), tuple(Heading(tuple(o), tuple(g)) for o, g in zip(own, groups, strict=True)))


def _first_filled(sheet: Sheet, start: int, span: range) -> int:
    """A label that is merged over several columns belongs to the one that holds the values."""
    rows = sheet.rows[start : start + SEARCHED_ROWS] if len(span) > 1 else []
    return next((column for column in span if any(row[column] != "" for row in rows)), span[0])


def _span(cells: list[str], below: list[bool], merges: list[Merge], row: int, column: int) -> range:
    for merge in merges:
        if (merge.top, merge.left) == (row, column):
            return range(column, merge.right + 1)
    end = column + 1
    if len(cells[column]) > 1 and below[column]:
        while end < len(cells) and not cells[end] and below[end]:
            end += 1
    return range(column, end)


def _texts(sheet: Sheet, row: int) -> list[str]:
    return [text(cell) for cell in sheet.rows[row]]


def _is_numbering(cells: list[str]) -> bool:
    """A row that numbers the columns: 1, 2, 3."""
    numbers = [number(cell.strip("()")) for cell in cells if cell]
    return len(numbers) > 3 and all(a is not None and b == a + 1 for a, b in pairwise(numbers))


def _row_score(sheet: Sheet, row: int, vocabulary: Vocabulary) -> float:
    cells = [cell for cell in _texts(sheet, row) if cell]
    best: dict[str, float] = {}
    for cell in cells:
        if number(cell) is None and not _is_field(cell) and (fits := vocabulary.match(cell)):
            key = max(fits, key=lambda key: fits[key] - (key in best))
            # Data mention causes and effects too, but are seldom just their names.
            best[key] = max(best.get(key, 0), fits[key] if fits[key] > 0.9 else min(fits[key], WEAK))
    if len(best) > 2 and best.get(vocabulary.subject, 0) > WEAK:
        best[vocabulary.subject] += 3
    return sum(best.values()) * (0.5 if sum(number(cell) is not None for cell in cells) > len(cells) / 5 else 1)


def _is_field(cell: str) -> bool:
    """Whether the text looks like "Prepared by: ...", in a title block."""
    labelled = _LABELLED.fullmatch(cell)
    return bool(labelled and labelled[2].strip() and "(" not in labelled[1])


class _Extent:
    """Grows a header up and down from the row that names the most fields."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, groups: Phrases, anchor: int) -> None:
        self.sheet, self.vocabulary, self.groups, self.anchor = sheet, vocabulary, groups, anchor
        near = range(max(anchor - _MAX_HEIGHT, 0), min(anchor + _MAX_HEIGHT + 1, len(sheet.rows)))
        self.texts = {row: _texts(sheet, row) for row in near}
        self.merges = [merge for merge in sheet.merges if merge.top in near]

    def rows(self) -> list[int]:
        highest = lowest = self.anchor
        while self._has_only_labels(highest - 1) and not self._has_values(highest - 1):
            highest -= 1
        while self._has_only_labels(lowest + 1):
            lowest += 1
        windows = [(top, end) for top in range(highest, self.anchor + 1) for end in range(self.anchor, lowest + 1)]
        top, bottom = max(windows, key=lambda window: self._score(*window))
        while self._continues(bottom + 1, top):
            bottom += 1
        while self._heads(top - 1, bottom):
            top -= 1
        return list(range(top, bottom + 1))

    def _has_only_labels(self, row: int) -> bool:
        cells = [cell for cell in self.texts.get(row, ()) if cell]
        return bool(cells) and not any(
            number(cell) is not None or len(cell) > MAX_LABEL or cell[-1] in ":：" or _is_field(cell) for cell in cells
        )

    def _has_values(self, row: int) -> bool:
        """Whether each known label has a value beside it, as in a title block."""
        cells = [*self.texts[row], ""]
        known = [column for column, cell in enumerate(cells) if self.vocabulary.match(cell)]
        return len(known) > 1 and all(cells[column + 1] and column + 1 not in known for column in known)

    def _score(self, top: int, bottom: int) -> float:
        """Counts the columns whose texts, read together, are a name."""
        total = -0.3 * (bottom - top)
        for column in range(self.sheet.width):
            if stack := [cell for row in range(top, bottom + 1) if (cell := self.texts[row][column])]:
                joined = max(self.vocabulary.exact(" ".join(stack)).values(), default=0)
                total += max(joined, 0.8 * max(self.vocabulary.exact(stack[-1]).values(), default=0))
        return total

    def _continues(self, row: int, top: int) -> bool:
        cells = [cell for cell in self.texts.get(row, ()) if cell]
        if row not in self.texts:
            return False
        if _is_numbering(cells):
            return True
        if any(number(cell) is not None for cell in cells):
            return False
        if sum(top <= merge.top < row <= merge.bottom for merge in self.merges) > 1:
            return True
        named = sum(bool(self.vocabulary.exact(cell) or _HINT.fullmatch(cell) or cell in self.groups) for cell in cells)
        return named > 1 and named >= 0.6 * len(cells)

    def _heads(self, row: int, bottom: int) -> bool:
        if not self._has_only_labels(row) or self._has_values(row):
            return False
        labels = {column: cell for column, cell in enumerate(self.texts[row]) if cell}
        named = [c for c in range(self.sheet.width) if any(self.texts[r][c] for r in range(row + 1, bottom + 1))]
        if len(labels) == 1:
            column, label = next(iter(labels.items()))
            return column > named[0] + 1 and len(label) < 50 and self.groups.within(label)
        if sum(merge.top == row < merge.bottom for merge in self.merges) > 1:
            return True
        fits = {c: max(self.vocabulary.match(label).values(), default=0) for c, label in labels.items()}
        if any(fit >= CONTAINED and column not in named for column, fit in fits.items() if column < named[-1] + 2):
            return True
        grouping = sum(bool(self.groups.within(label) or _HINT.fullmatch(label)) for label in labels.values())
        naming = sum(fits[column] >= CONTAINED or self.groups.within(label) for column, label in labels.items())
        if len(labels) > 3 and naming > 0.55 * len(labels):
            return True
        return 2 * grouping > len(labels) or (grouping > 0 and len(labels) == 2 and min(labels) > named[0])


def title_block(sheet: Sheet, end: int, title: str) -> list[tuple[str, str]]:
    """The (label, value) pairs above row `end`. Text that has no label is given `title` as one."""
    pairs: list[tuple[str, str]] = []
    for row in range(end):
        cells = [cell for cell in _texts(sheet, row) if any(sign.isalnum() for sign in cell)]
        while cells:
            cell = cells.pop(0)
            labelled = _LABELLED.fullmatch(cell)
            label, value = (labelled[1], labelled[2].strip()) if labelled else (cell, "")
            if not value and cells and len(label) <= 40 and not _LABELLED.fullmatch(cells[0]):
                value = cells.pop(0)
            elif not labelled:
                label, value = title, cell
            if value:
                pairs.append((" ".join(label.split()), value))
    return pairs
