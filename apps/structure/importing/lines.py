"""The lines of a tree, from a table that shows its shape by indents, levels, outline numbers or parents."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from apps.exchange.reading.notes import Notes, quote
from apps.functions.methods.outline import depths
from apps.tables import Cell, NoValue
from apps.tables.cells import text

from .columns import OUTLINE_NUMBER, Mapping

#: Spaces, dots, or the strokes of a drawn tree. One dot before a digit is part of the name, as in ".50 cal".
_INDENT = re.compile(r"(?:[\s·…│├└┗┣─━ㄴ>]|\.(?!\d)|(?<=\.)\.|-(?=[-\s]))*")
_NUMBERED = re.compile(r"(\d{1,3}(?:\.\d{1,3})*)\.?\s+(.+)", re.DOTALL)
_TOTAL = re.compile(r"(grand |sub ?)?total|(합|총|소) ?계", re.IGNORECASE)


@dataclass(eq=False)
class Line:
    #: In the sheet, from 0.
    row: int
    name: str
    part_number: str = ""
    parent: "Line | None" = None
    #: False for one that the row only names as an ancestor.
    own: bool = True
    values: dict[str, Any] = field(default_factory=dict)


def value(cell: Cell) -> str:
    """A dash, or an error such as #N/A, is an empty cell."""
    return "" if isinstance(cell, NoValue) or text(cell) in ("-", "–", "—") else text(cell)


class _Reader:
    def __init__(self, mapping: Mapping, notes: Notes) -> None:
        self.mapping, self.notes = mapping, notes
        self.names, self.levels = mapping.all("name") or mapping.all("part_number"), mapping.all("level")
        self._first = {key: index for index, key in sorted(mapping.fields.items(), reverse=True)}
        self.lines: list[Line] = []
        self._stack: list[tuple[int, Line]] = []

    def cell(self, row: int, key: str) -> str:
        return value(self.mapping.sheet.rows[row][self._first[key]]) if key in self._first else ""

    def rows(self) -> list[int]:
        mapping, kept = self.mapping, []
        for at, row in enumerate(mapping.sheet.rows[mapping.start :], mapping.start):
            said = {index: words for index in mapping.fields if (words := value(row[index]))}
            name = next((said[index] for index in self.names if index in said), "") or self.cell(at, "part_number")
            if not said or (len(said) > 1 and all(words == mapping.labels[index] for index, words in said.items())):
                continue
            placed = self.cell(at, "part_number") or any(
                index in said and not _TOTAL.fullmatch(said[index]) for index in self.levels
            )
            if not placed and any(map(_TOTAL.fullmatch, said.values())):
                self.notes.add("skipped", "info", _("This row is a total, and was left out."), at, min(said))
            elif name:
                kept.append(at)
            elif at > mapping.start or not set(said) <= set(self.levels):
                self.notes.add("nameless", "warning", _("This row has no name, and was left out."), at, min(said))
        return kept

    def add(self, row: int, name: str, level: int, *, own: bool = True) -> Line:
        """Under the nearest line above that has a lower level."""
        while self._stack and self._stack[-1][0] >= level:
            self._stack.pop()
        number = self.cell(row, "part_number") if own else ""
        self.lines.append(line := Line(row, name or number, number, self._stack[-1][1] if self._stack else None, own))
        self._stack.append((level, line))
        return line

    def name(self, row: int) -> str:
        cells = self.mapping.sheet.rows[row]
        return next(filter(None, (value(cells[index]) for index in reversed(self.names))), "")

    def by_columns(self, rows: list[int]) -> None:
        for row in rows:
            cells = self.mapping.sheet.rows[row]
            filled = [(level, name) for level, index in enumerate(self.names) if (name := value(cells[index]))]
            for level, name in filled[:-1]:
                if not any(at == level and line.name == name for at, line in self._stack):
                    self.add(row, name, level, own=False)
            level, name = filled[-1] if filled else (len(self.names), "")
            self.add(row, name, level)

    def by_indents(self, rows: list[int]) -> None:
        raw = {row: self.mapping.sheet.rows[row][self.names[0]] for row in rows}
        names = {row: cell if isinstance(cell, str) and value(cell) else value(cell) for row, cell in raw.items()}
        numbered = {row: match for row, name in names.items() if (match := _NUMBERED.fullmatch(name.strip()))}
        if len(numbered) == len(rows) and len({match[1].count(".") for match in numbered.values()}) > 1:
            for row, match in numbered.items():
                self.add(row, text(match[2]), match[1].count("."))
            return
        for row, name in names.items():
            lead = _INDENT.match(name)[0]  # type: ignore[index]
            width = len(lead.expandtabs(4).replace("…", "...").replace("\u3000", "  "))
            self.add(row, text(name[len(lead) :]) or text(name), width)

    def by_levels(self, rows: list[int]) -> None:
        cells = {row: [value(self.mapping.sheet.rows[row][index]) for index in self.levels] for row in rows}
        outlined = any(
            OUTLINE_NUMBER.fullmatch(each[0]) and not re.fullmatch(r"\d+\.0", each[0]) for each in cells.values()
        )
        numbered: dict[tuple[str, ...], Line] = {}
        last = None
        for row, each in cells.items():
            parts = tuple(re.findall(r"\d{1,9}", re.sub(r"(?<=\d)(\.0+)+$", "", each[0])))
            if len(each) > 1:
                level = next((at for at, cell in enumerate(each) if cell), None)
            elif parts:
                level = len(parts) * (parts != ("0",)) if outlined else int(parts[0])
            else:
                level = len(each[0]) if each[0] and not each[0].strip(".*+>") else None
            if level is None:
                self.notes.add(
                    "level",
                    "warning",
                    _("This row has no level. It was put beside the row above."),
                    row,
                    self.levels[0],
                )
                level = last or 0
            elif last is not None and level > last + 1 and not (outlined and parts[:-1] in numbered):
                self.notes.add(
                    "level",
                    "warning",
                    _("A level is skipped here. It was put under the row above."),
                    row,
                    self.levels[0],
                )
            line = self.add(row, self.name(row), last := level)
            if outlined:
                line.parent = numbered.get(parts[:-1], line.parent)
                numbered[parts] = line

    def by_parents(self, rows: list[int]) -> None:
        lines = [self.add(row, self.name(row), 0) for row in rows]
        known: list[dict[str, list[Line]]] = [defaultdict(list) for _way in range(3)]
        for line in lines:
            for way, key in zip(known, (line.part_number, self.cell(line.row, "number"), line.name), strict=True):
                way[key.casefold()].append(line)
        for line in lines:
            wanted, column = self.cell(line.row, "parent"), self._first["parent"]
            if not wanted:
                continue
            found = next(
                filter(None, ([each for each in way.get(wanted.casefold(), ()) if each is not line] for way in known)),
                [],
            )
            if not found and wanted in (line.name, line.part_number, "0"):
                continue
            if not found:
                found = known[2][wanted.casefold()] = [Line(line.row, wanted, own=False)]
                self.lines += found
                message = _("“%(name)s” has no row of its own. It is taken from the project, or added at the top.")
                self.notes.add("parent", "warning", message % {"name": quote(wanted)}, line.row, column)
            line.parent = next((each for each in reversed(found) if each.row < line.row), found[0])
        self._cut_cycles()

    def _cut_cycles(self) -> None:
        walked: dict[Line, Line] = {}
        for start in self.lines:
            line: Line | None = start
            while line and line not in walked:
                walked[line], line = start, line.parent
            if line and walked[line] is start:
                line.parent = None
                message = _("“%(name)s” would be a part of itself. It was put at the top.") % {"name": quote(line.name)}
                self.notes.add("parent", "error", message, line.row, self._first["parent"])


def read_lines(mapping: Mapping, notes: Notes) -> list[Line]:
    """In outline order."""
    reader = _Reader(mapping, notes)
    rows = reader.rows()
    if any(value(mapping.sheet.rows[row][index]) for row in rows for index in reader.levels):
        reader.by_levels(rows)
    elif mapping.all("parent"):
        reader.by_parents(rows)
    elif len(reader.names) > 1:
        reader.by_columns(rows)
    else:
        reader.by_indents(rows)
    return list(depths({line: line.parent for line in reader.lines}))
