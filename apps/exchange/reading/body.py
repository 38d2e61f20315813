"""The rows below the header: which of them are records, and their cells column by column."""

import re
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from apps.failures.methods.ratings import RATINGS
from apps.tables import Cell, NoValue, Sheet
from apps.tables.cells import number, text
from apps.tables.headers import Header

from .fields import DERIVED, RATINGS_AFTER
from .mapping import Mapping
from .notes import Notes, quote
from .results import IGNORED, INFO, WARNING
from .strangers import appendix_rows, legend_rows
from .values import is_nothing, is_rating, rating_number
from .vocabulary import FOOTERS, VOCABULARY

_CHAIN = ("failure_mode", "effect", "cause")
_NOTE = re.compile(r"[※*#©]|(notes?|주|注)\s*\d*\s*[:：)]", re.IGNORECASE)
_RULE = re.compile(r"[-=_~`.:⋮…]+")
_PREFIX = re.compile(r"([^:：]{2,30})[:：]\s*(.*)", re.DOTALL)


@dataclass
class Body:
    #: The sheet row of each record, from 0.
    rows: list[int]
    #: For each column of the sheet, the text of each record. Merged cells are filled in.
    texts: list[list[str]]
    #: For each column, the records whose cell is covered by a merge from above.
    merged: list[set[int]]
    #: The heading of the section that each record stands in; empty where there are no sections.
    sections: list[str] = field(default_factory=list)
    #: The places (column, record) of the cells that have no value.
    no_value: set[tuple[int, int]] = field(default_factory=set)
    #: The sheet rows below the header that are no part of the table.
    outside: list[int] = field(default_factory=list)


def read_body(sheet: Sheet, header: Header, mapping: Mapping, notes: Notes) -> Body:
    start = header.end
    cells = list(zip(*sheet.rows[start:], strict=True)) or [()] * sheet.width
    texts = [_texts(column, mapping.fields.get(index, "")) for index, column in enumerate(cells)]
    sorter = _Sorter(sheet, header, mapping, texts, notes)
    kept = sorter.records()
    no_value = {
        (index, row)
        for index, column in enumerate(cells)
        if NoValue in set(map(type, column))
        for row, cell in enumerate(column)
        if isinstance(cell, NoValue)
    }
    covered = _fill_merges(sheet, start, texts, set(kept), mapping)
    place = {row: position for position, row in enumerate(kept)}
    if len(kept) < len(sheet.rows) - start:
        texts = [[column[row] for row in kept] for column in texts]
    return Body(
        rows=[start + row for row in kept],
        texts=texts,
        merged=[{place[row] for row in rows if row in place} for rows in covered],
        sections=sorter.sections if any(sorter.sections) else [],
        no_value={(index, place[row]) for index, row in no_value if row in place},
        outside=[start + row for row in sorter.outside],
    )


def _texts(cells: tuple[Cell, ...], key: str) -> list[str]:
    if key == IGNORED:
        return [""] * len(cells)
    kinds = set(map(type, cells))
    convert = _rating_text if key in RATINGS or key in RATINGS_AFTER else text
    # True equals 1, so the two cannot share a cache.
    if bool in kinds:
        return list(map(convert, cells))
    converted = {cell: convert(cell) for cell in set(cells)}
    return list(map(converted.__getitem__, cells))


def _rating_text(cell: Cell) -> str:
    value = None if isinstance(cell, str) else rating_number(cell)
    return text(cell if value is None else value)


def _fill_merges(sheet: Sheet, start: int, texts: list[list[str]], kept: set[int], mapping: Mapping) -> list[set[int]]:
    covered: list[set[int]] = [set() for _column in texts]
    for top, left, bottom, right in sheet.merges:
        if top < start or (top - start not in kept and bottom == top):
            continue
        value = texts[left][top - start]
        # A field's label may stand over the second of two columns that are merged all the way down.
        mapped = [index for index in range(left, right + 1) if index in mapping.fields]
        target = mapped[0] if mapped and not mapping.columns[left].heading.own else left
        if target != left:
            texts[left][top - start], texts[target][top - start] = "", value
        below = range(top - start + 1, bottom - start + 1)
        texts[target][below.start : below.stop] = [value] * len(below)
        covered[target].update(below)
    return covered


class _Sorter:
    """Tells records from section headings, repeated headers, filler rows and whatever stands below the table."""

    def __init__(self, sheet: Sheet, header: Header, mapping: Mapping, texts: list[list[str]], notes: Notes) -> None:
        self.mapping, self.texts, self.notes, self.start = mapping, texts, notes, header.end
        self.count = len(sheet.rows) - self.start
        self.sheet = sheet
        self.chain = [index for key in _CHAIN for index in mapping.all(key)]
        self.ratings = [index for key in RATINGS for index in mapping.all(key)]
        # A title block that is printed again differs in its page number, but not in its shape and first text.
        shapes = (
            {index: text(cell) for index, cell in enumerate(row) if text(cell)} for row in sheet.rows[: self.start]
        )
        self.above = {(tuple(shape), shape[min(shape)]) for shape in shapes if shape}
        self.header = {tuple(map(text, sheet.rows[row])) for row in header.rows}
        # The rows that a merge spreads over three fields or more.
        self.banners = {
            merge.top - self.start
            for merge in sheet.merges
            if merge.right - merge.left > 1 and sum(merge.left <= index <= merge.right for index in mapping.fields) > 2
        }
        self.sections: list[str] = []
        self.outside: list[int] = []

    def records(self) -> list[int]:
        certain = self._certain()
        for index in self.mapping.all("row_id"):
            known = zip(certain, self.texts[index], strict=True)
            certain = [sure or cell not in ("", *self.mapping.columns[index].heading.own) for sure, cell in known]
        legends = legend_rows(self.texts, self.mapping)
        appendix = set() if self.mapping.has("row_id") else appendix_rows(self.texts, self.mapping, certain) - legends
        for row in legends | appendix:
            certain[row] = False
        last = self._last_record(max((row for row in range(self.count) if certain[row]), default=-1))
        kept: list[int] = []
        section, state, after_gap = "", "table", False
        for row in range(self.count):
            if certain[row] and state != "other":
                kind = state = "table"
            else:
                cells = tuple(column[row] for column in self.texts)
                strange = row in legends or (row in appendix and state != "other")
                kind = "outside" if strange else self._kind(row, cells, state, row > last >= 0, after_gap)
                if kind == "section":
                    section = _section_name(next(filter(None, cells)))
                elif kind not in ("table", "blank"):
                    self._leave_out(row, cells, kind, certain[row] or row in appendix)
                state = {"header": "table", "table": "table", "outside": kind, "other": kind}.get(kind, state)
            after_gap = kind == "blank"
            if kind == "table":
                kept.append(row)
                self.sections.append(section)
        return kept

    def _last_record(self, last: int) -> int:
        """Rows that nobody has rated yet may follow the last rated one, until something else begins."""
        for row in range(last + 1, self.count):
            cells = tuple(column[row] for column in self.texts)
            first = next(filter(None, cells), "")
            label = re.split("[:：]", first, maxsplit=1)[0]
            if self._worded(cells) or (len(label) < 30 and label in FOOTERS and not self._is_described(cells)):
                break
            if self._is_described(cells) and not (label != first and label in FOOTERS):
                last = row
        return last

    def _is_described(self, cells: tuple[str, ...]) -> bool:
        told = [cells[index] for index in self.chain if cells[index]]
        return len(told) > 1 and not (len(told[0]) < 12 and told[0] in FOOTERS)

    def _worded(self, cells: tuple[str, ...]) -> bool:
        return any(len(cells[index]) > 3 and not is_rating(cells[index]) for index in self.ratings)

    def _marks(self, cells: tuple[str, ...]) -> int:
        """How many cells are labels of a footer, such as "Approved by"."""
        labels = (re.split("[:：]", cell, maxsplit=1)[0] for cell in cells if cell)
        return sum(len(label) < 30 and label in FOOTERS for label in labels)

    def _certain(self) -> list[bool]:
        """The rows that are records beyond doubt: they describe a failure and rate it, or describe it fully."""
        numeric = []
        for index in self.ratings:
            known = {written: rating_number(written) is not None for written in set(self.texts[index])}
            numeric.append(list(map(known.__getitem__, self.texts[index])))
        rated = [sum(row) > 1 for row in zip(*numeric, strict=True)]
        chain = [self.texts[index] for index in self.chain]
        if not chain:
            return rated or [False] * self.count
        if any(rated):
            told = zip(rated, zip(*chain, strict=True), strict=True)
            return [
                has and any(cells) and ((all(cells) and len(cells) > 1) or not self._is_total(row))
                for row, (has, cells) in enumerate(told)
            ]
        named = {label for index in self.chain for label in self.mapping.columns[index].heading.own}
        return [
            all(cells) and len(cells) > 1 and named.isdisjoint(cells) and not self._is_total(row)
            for row, cells in enumerate(zip(*chain, strict=True))
        ]

    def _is_total(self, row: int) -> bool:
        first = next((column[row] for column in self.texts if column[row]), "")
        others = sum(bool(self.texts[index][row]) and self.texts[index][row] != first for index in self.chain)
        return not others and len(first) < 20 and first in FOOTERS

    def _kind(self, row: int, cells: tuple[str, ...], state: str, past_end: bool, after_gap: bool) -> str:
        filled = [index for index, cell in enumerate(cells) if cell]
        if not filled:
            return "blank"
        if self._repeats_header(cells):
            return "header"
        if (tuple(filled), cells[filled[0]]) in self.above:
            return "other" if self._moves_ratings(cells) else "header"
        may_head = after_gap or state != "table" or row - 1 in self.banners or any(cells[i] for i in self.ratings)
        if state == "other" or (may_head and self._is_other_header(cells)):
            return "other"
        if all(self._is_filler(row, index) for index in filled) or _RULE.fullmatch("".join(cells)):
            return "filler"
        described = sum(bool(cells[index]) for index in self.chain)
        if (row < 2 and self._is_guidance(cells)) or self._is_footer(
            row, cells, filled, described, past_end, after_gap
        ):
            return "outside"
        if state == "outside" and (past_end or described < 2):
            return "outside"
        if len(filled) == 1 and self._is_section(row, filled[0], cells[filled[0]]):
            return "outside" if past_end else "section"
        return "table"

    def _repeats_header(self, cells: tuple[str, ...]) -> bool:
        filled = [(index, cell) for index, cell in enumerate(cells) if cell]
        same = max((sum(row[index] == cell for index, cell in filled) for row in self.header), default=0)
        return same > 2 and same > 0.8 * len(filled) and not self._moves_ratings(cells)

    def _moves_ratings(self, cells: tuple[str, ...]) -> bool:
        """Whether a row that looks like the header names another rating over one of the rating columns."""
        named = ((self.mapping.fields[index], set(VOCABULARY.exact(cells[index]))) for index in self.ratings)
        return cells not in self.header and any(key not in keys and keys & set(RATINGS) for key, keys in named)

    def _is_other_header(self, cells: tuple[str, ...]) -> bool:
        """The header of a second table, whose columns mean something else."""
        labels = [cell for cell in cells if cell]
        if len(labels) < 3 or any(cell[0].isdigit() and number(cell) is not None for cell in labels):
            return False
        if not any(len(cell) < 40 and "failure_mode" in VOCABULARY.exact(cell) for cell in labels[:8]):
            return False
        return sum(bool(VOCABULARY.exact(cell)) for cell in labels) > max(2, len(labels) / 2)

    def _is_guidance(self, cells: tuple[str, ...]) -> bool:
        """Templates explain each column in the row below the header."""
        explained = sum(len(cells[index]) > 15 for index in self.ratings if rating_number(cells[index]) is None)
        return explained > 1 or sum(cell.endswith(("?", "？")) for cell in cells) > 2

    def _is_filler(self, row: int, index: int) -> bool:
        """What a form holds in a row that nobody has filled in: a running number, and the results of formulas."""
        cell, key = self.texts[index][row], self.mapping.fields.get(index)
        if (
            key in DERIVED
            or is_nothing(cell)
            or cell == "0"
            or (isinstance(self.sheet.rows[self.start + row][index], NoValue) and key not in _CHAIN)
        ):
            return True
        return key is None and index < min(self.mapping.fields, default=0) and number(cell) is not None

    def _is_footer(
        self, row: int, cells: tuple[str, ...], filled: list[int], described: int, past_end: bool, after_gap: bool
    ) -> bool:
        first = cells[filled[0]]
        label = prefix[1] if (prefix := _PREFIX.fullmatch(first)) else first
        marks = self._marks(cells) if described < 2 or past_end else 0
        others = described - (filled[0] in self.chain)
        if marks > 1 or (not others and (label in FOOTERS or (len(filled) == 1 and _NOTE.match(first)))):
            return True
        if not past_end:
            return False
        worded = self._worded(cells)
        placed = described or all(self.mapping.fields.get(index) in ("item", "function") for index in filled)
        return row in self.banners or (
            after_gap and bool(worded or not placed or prefix or (not described and len(filled) == 1))
        )

    def _is_section(self, row: int, index: int, cell: str) -> bool:
        if row in self.banners:
            return True
        prefix = _PREFIX.fullmatch(cell)
        if prefix and self.mapping.fields.get(index) != "item" and "item" in VOCABULARY.exact(prefix[1]):
            return True
        return index < min(self.mapping.fields, default=0)

    def _leave_out(self, row: int, cells: tuple[str, ...], kind: str, is_record: bool) -> None:
        column = next(index for index, cell in enumerate(cells) if cell)
        shown = {"text": quote(" | ".join(filter(None, cells)))}
        if kind == "header":
            code, level, message = "header_repeated", INFO, _("Left out: the header or the title block again.")
        elif kind == "filler":
            code, level, message = "empty_row", INFO, _("Left out: it holds only a number or the results of formulas.")
        elif kind == "other":
            code, level = "second_table", WARNING
            message = (
                _("Left out: “%(text)s” is in a second table with other columns. Give it a sheet of its own.") % shown
            )
        else:
            self.outside.append(row)
            described = sum(bool(cells[index]) for index in self.chain) > 1
            code, level = ("row_left_out", WARNING) if is_record or described else ("text_left_out", INFO)
            message = _("Left out: “%(text)s” is not a row of the table.") % shown
        self.notes.add(code, level, message, self.start + row, column)


def _section_name(heading: str) -> str:
    """The name in a heading such as "System element: Pump"."""
    prefix = _PREFIX.fullmatch(heading)
    return prefix[2] if prefix and "item" in VOCABULARY.exact(prefix[1]) else heading
