"""The table in one of our own exports. Its columns are known, so nothing is guessed from their content."""

import unicodedata
from collections import Counter
from collections.abc import Callable
from difflib import SequenceMatcher
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.exchange.exporting.layouts import DETECTION_ACTION
from apps.exchange.importing.text import storable
from apps.exchange.reading import values
from apps.failures.fields import FIELDS, clean, custom_field
from apps.tables import Cell, NoValue, Sheet
from apps.tables.cells import column_letter, date_readings, number, text, to_date

from .methods.lines import CHAIN, Line, action_of, chain
from .methods.proposals import CUSTOM, NEW

#: (key, label) of each column of an export. The key is empty where the worksheet has no such column.
Columns = list[list[str]]

_CODES: dict[str, Callable[[str], str | None]] = {
    "category": values.category,
    "control_type": values.control_type,
    "status": values.status,
}


def is_typed(key: str) -> bool:
    return key in FIELDS and FIELDS[key].holder != "derived"


def _label(written: str) -> str:
    return "".join(unicodedata.normalize("NFC", written).split()).casefold()


def _texts(cells: tuple[Cell, ...]) -> list[str]:
    known = {cell: text(cell) for cell in set(cells) if isinstance(cell, str)}
    return [known[cell] if isinstance(cell, str) else text(cell) for cell in cells]


class Grid:
    def __init__(self, sheet: Sheet, columns: Columns) -> None:
        self.sheet = sheet
        top, id_column = sheet.stamp_at
        known = {_label(label) for _key, label in columns}
        # Under a row of group headings the labels stand one row lower.
        rows = range(top, min(top + 2, len(sheet.rows)))
        last = max(rows, key=lambda row: sum(_label(text(cell)) in known for cell in sheet.rows[row]))
        self.start = last + 1
        self.labels = [text(low) or text(high) for high, low in zip(sheet.rows[top], sheet.rows[last], strict=True)]
        self.texts = [_texts(column) for column in zip(*sheet.rows[self.start :], strict=True)]
        self.texts = self.texts or [[] for _each in self.labels]
        #: For each column, the line at the top of the merged cell that covers a line.
        self.tops: list[dict[int, int]] = [{} for _each in self.labels]
        for first, column, bottom, _right in sheet.merges:
            if first >= self.start and column < len(self.texts):
                for line in range(first + 1 - self.start, min(bottom + 1, len(sheet.rows)) - self.start):
                    self.tops[column][line] = first - self.start
                    self.texts[column][line] = self.texts[column][first - self.start]
        self.id_column = id_column
        self.ids = [storable(pk).lower() for pk in self.texts[id_column]]
        #: The column of each key that is read.
        self.places: dict[str, int] = {}
        self.problems: list[dict[str, str]] = []
        #: The line of the export that each line comes from.
        self.sources: dict[int, int] = {}
        self.sent: Grid | None = None

    @classmethod
    def as_sent(cls, sheet: Sheet, columns: Columns) -> "Grid":
        grid = cls(sheet, columns)
        for index, (key, label) in enumerate(columns):
            if is_typed(key) or key == DETECTION_ACTION or key.startswith(CUSTOM):
                grid.places[key] = index
            elif not key and index != grid.id_column and not any(grid.texts[index]):
                grid.places[NEW + label] = index  # a box of the form that the supplier may fill in
        return grid

    @classmethod
    def as_returned(cls, sheet: Sheet, sent: "Grid", columns: Columns) -> "Grid":
        grid = cls(sheet, columns)
        grid.sent = sent
        grid._trace(sent)
        found = grid._align(sent)
        for key, index in sent.places.items():
            if index in found:
                grid.places[key] = found[index]
            elif not key.startswith(NEW):
                message = _("The column “%(name)s” is no longer in the file. Its cells stay as they are.")
                grid._note(message % {"name": columns[index][1]})
        for index, label in enumerate(grid.labels):
            if index not in found.values() and index != grid.id_column and any(grid.texts[index]):
                name = storable(" ".join(label.split()))[:190] or _("Column %(letter)s") % {
                    "letter": column_letter(index)
                }
                key = NEW + unicodedata.normalize("NFC", name)
                grid.places[f"{key} ({column_letter(index)})" if key in grid.places else key] = index
        return grid

    def _trace(self, sent: "Grid") -> None:
        lines: dict[str, list[int]] = {}
        for line, pk in enumerate(sent.ids):
            lines.setdefault(pk, []).append(line)
        seen: Counter[str] = Counter()
        for line, pk in enumerate(self.ids):
            if pk and pk in lines:
                self.sources[line] = lines[pk][min(seen[pk], len(lines[pk]) - 1)]
                seen[pk] += 1

    def _align(self, sent: "Grid") -> dict[int, int]:
        """Where each sent column is now: by its label among its neighbours, its label alone, or else its cells."""
        old, new = ([_label(label) for label in grid.labels] for grid in (sent, self))
        blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
        found = {first + step: second + step for first, second, size in blocks for step in range(size)}

        def renamed(was: int, now: int) -> bool:
            pairs = [(sent.texts[was][source], self.texts[now][line]) for line, source in self.sources.items()]
            alike = [one == other for one, other in pairs if one]
            return new[now] not in old and sum(alike) > 0.75 * len(alike)

        for matches in (lambda was, now: old[was] == new[now], renamed):
            for was in range(len(old)):
                if was not in found:
                    free = (now for now in range(len(new)) if now not in found.values() and now != self.id_column)
                    if len(fitting := [now for now in free if matches(was, now)]) == 1:
                        found[was] = fitting[0]
        return found

    def restore(self, sent: "Grid", encoding: str, *, retyped: bool) -> None:
        """Takes back what a spreadsheet program does to cells that nobody edited."""
        first_lines = {source: line for line, source in reversed(self.sources.items())}
        for key, index in self.places.items():
            if key not in sent.places:
                continue
            column, originals, tops = self.texts[index], sent.texts[sent.places[key]], sent.tops[sent.places[key]]
            differing = [(line, source) for line, source in self.sources.items() if column[line] != originals[source]]
            for line, source in differing:
                if retyped and _only_retyped(originals[source], column[line], encoding):
                    column[line] = originals[source]
            for line, source in differing:
                if not column[line] and source in tops:  # unmerged, or the top of the merged cell was deleted
                    top = first_lines.get(tops[source])
                    column[line] = originals[source] if top is None else column[top]

    def letters(self) -> dict[str, str]:
        return {key: column_letter(index) for key, index in self.places.items()}

    def lines(self, scale: int) -> list[Line]:
        cells: list[dict[str, Any]] = [{} for _each in self.ids]
        for key in self.places:
            self._read_column(key, cells, scale)
        lines = []
        for line, (pk, own) in enumerate(zip(self.ids, cells, strict=True)):
            self._join_actions(line, own)
            if line in self.sources or (pk and not self.sent) or any(chain(own, CHAIN[2:])) or action_of(own):
                lines.append(Line(self.start + line + 1, pk, own))
            elif filled := [index for index in self.places.values() if self.texts[index][line]]:
                self._note(_("Left out: the row has no ID, failure mode, effect, cause or action."), line, min(filled))
        return lines

    def _read_column(self, key: str, cells: list[dict[str, Any]], scale: int) -> None:
        index = self.places[key]
        read: dict[str, Any] = {}
        for line, written in enumerate(self.texts[index]):
            if written not in read:
                try:
                    read[written] = _value(key, self.labels[index], written, scale)
                except ValidationError as error:
                    read[written] = error
            value = read[written]
            if isinstance(self.sheet.rows[self.start + line][index], NoValue) and not self._is_as_sent(key, line):
                message = _("“%(value)s” is a formula or an error, with no value.")
                value = ValidationError(message % {"value": written[:40]})
            if not isinstance(value, ValidationError):
                cells[line][key] = value
            elif line not in self.tops[index] and not self._is_as_sent(key, line):
                outcome = _("The cell is left as it is.")
                self._note(f"{value.messages[0]} {outcome}", line, index)

    def _is_as_sent(self, key: str, line: int) -> bool:
        if not self.sent:
            return True
        if key not in self.sent.places or line not in self.sources:
            return False
        return self.sent.texts[self.sent.places[key]][self.sources[line]] == self.texts[self.places[key]][line]

    def _join_actions(self, line: int, cells: dict[str, Any]) -> None:
        """One form has two columns for an action's text. One that was deleted counts as unchanged."""
        sent = self.sent or self
        if DETECTION_ACTION in sent.places and cells.keys() & {"action", DETECTION_ACTION}:
            source = self.sources.get(line)
            parts = [
                cells.pop(key, "" if source is None else sent.texts[sent.places[key]][source])
                for key in ("action", DETECTION_ACTION)
            ]
            cells["action"] = "\n".join(dict.fromkeys(filter(None, parts)))

    def _note(self, message: str, line: int | None = None, column: int = 0) -> None:
        cell = "" if line is None else f"{column_letter(column)}{self.start + line + 1}"
        self.problems.append({"cell": cell, "message": message})


def _value(key: str, label: str, written: str, scale: int) -> Any:
    """As the worksheet's rows show it."""
    field = FIELDS.get(key) or custom_field("", label)
    if field.kind == "text":
        return clean(field, written, scale)
    meaning: object = None
    if values.is_nothing(written):
        written = ""
    elif field.kind == "rating":
        meaning = values.rating_number(written)
    elif field.kind == "date":
        meaning = to_date(written)
    elif key in _CODES:
        meaning = _CODES[key](written)
    value = clean(field, text(meaning) if isinstance(meaning, float) else meaning or written, scale)
    return value.isoformat() if value and field.kind == "date" else value


def _only_retyped(sent: str, returned: str, encoding: str) -> bool:
    """A csv cell has no type: "007" comes back as 7, a date in the local form, and "?" for a letter of no code page."""
    if not returned:
        return False
    if encoding and sent.encode(encoding, "replace").decode(encoding, "replace") == returned:
        return True
    if (value := number(sent)) is not None:
        return value == number(returned)
    return not set(date_readings(sent).values()).isdisjoint(date_readings(returned).values())
