"""Reads a plain table, one record a line, for the preview: its header, its columns and its lines as text."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange.kinds import Layout, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading import IGNORED, Column, Finding, FindingGroup
from apps.exchange.reading.results import ERROR, INFO, WARNING
from apps.tables import Sheet, Workbook, read_workbook
from apps.tables.cells import address, column_letter, text
from apps.tables.headers import Header, find_header, read_header
from apps.tables.labels import Vocabulary
from apps.tables.matching import candidates, match_columns

LEAVE_OUT = {IGNORED: gettext_lazy("Leave out")}
#: Columns of a sheet that has no header, by index.
Guess = Callable[[Sheet], dict[int, str]]


@dataclass
class Plain:
    sheet: Sheet
    header: Header
    #: The index of each field's column.
    places: dict[str, int]
    columns: list[Column]
    _findings: dict[tuple[str, str], list[Finding]] = field(default_factory=lambda: defaultdict(list))

    def lines(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Each row's index and its filled cells. A merged cell stands in all its rows; a repeated header is skipped."""
        above = {
            (row, merge.left): merge.top
            for merge in self.sheet.merges
            if merge.top >= self.header.end
            for row in range(merge.top + 1, merge.bottom + 1)
        }
        rows = self.sheet.rows
        labels = [rows[each] for each in self.header.rows]
        for row in range(self.header.end, len(rows)):
            cells = {name: text(rows[above.get((row, at), row)][at]) for name, at in self.places.items()}
            if (filled := {name: cell for name, cell in cells.items() if cell.strip("-–—⋮…")}) and rows[
                row
            ] not in labels:
                yield row, filled

    def note(self, code: str, level: str, row: int, name: str, message: str) -> None:
        self._findings[code, level].append(Finding(code, level, address(row, self.places[name]), message))

    def choice(self, row: int, name: str, cell: str, words: Mapping[str, str], offered: Mapping[str, str]) -> str:
        """The value that `cell` names. `words` gives each value's spellings, with commas between them."""
        written = "".join(filter(str.isalnum, cell.casefold())).removesuffix("failure").removesuffix("고장")
        for value, spellings in words.items():
            if written in spellings.split(","):
                return value
        message = _("“%(text)s” is none of: %(choices)s. The cell was left out.")
        self.note("unread", ERROR, row, name, message % {"text": cell[:80], "choices": ", ".join(offered.values())})
        return ""

    def described(self, **parts: Any) -> ReadSheet:
        groups = [FindingGroup(*key, findings) for key, findings in self._findings.items()]
        groups.sort(key=lambda group: (ERROR, WARNING, INFO).index(group.level))
        header_rows = [row + 1 for row in self.header.rows]
        return ReadSheet(self.sheet.name, None, header_rows, self.columns, findings=groups, questions=[], **parts)


def open_file(content: bytes, name: str, encoding: str) -> Workbook:
    return read_workbook(content, name, encoding)


def layouts(workbook: Workbook, vocabulary: Vocabulary) -> dict[str, Layout]:
    found = {sheet.name: _found_header(sheet, vocabulary) for sheet in workbook.sheets}
    return {name: Layout(header.layout, header.rows[0] + 1) for name, header in found.items() if header.rows}


def tables(
    workbook: Workbook, choices: SheetChoices, vocabulary: Vocabulary, subject: str, guess: Guess | None = None
) -> tuple[list[Plain], Outcome]:
    """The sheets that have a column for the vocabulary's subject, whose label is `subject`, and why the rest do not."""
    outcome, found = Outcome(warnings=list(workbook.warnings)), []
    lacking = _("No column was found for “%(field)s”.") % {"field": subject}
    for sheet in workbook.sheets:
        choice = choices.get(sheet.name, {})
        include = choice.get("include")
        if include is False or (sheet.hidden and not include):
            outcome.skipped[sheet.name] = _("You left it out.") if include is False else _("The sheet is hidden.")
            continue
        alone = len(workbook.sheets) == 1
        plain = _mapped(sheet, choice, vocabulary, guess if include or alone else None)
        if vocabulary.subject in plain.places or include or alone:
            found.append(plain)
        else:
            outcome.skipped[sheet.name] = lacking
    if not found or any(vocabulary.subject not in each.places for each in found):
        outcome.problem = lacking + " " + _("Choose the sheet, its header row and that column.")
    return found, outcome


def _found_header(sheet: Sheet, vocabulary: Vocabulary) -> Header:
    if header := find_header(sheet, vocabulary):
        return header
    # One known label is too little for the general search, but is all that a single column has.
    for index, row in enumerate(sheet.rows[:20]):
        if any(vocabulary.subject in vocabulary.exact(text(cell)[:200]) for cell in row if cell != ""):
            return read_header(sheet, [index])
    return read_header(sheet, [])


def _mapped(sheet: Sheet, choice: dict[str, Any], vocabulary: Vocabulary, guess: Guess | None) -> Plain:
    rows = choice.get("header_rows")
    header = _found_header(sheet, vocabulary) if rows is None else read_header(sheet, [row - 1 for row in rows])
    chosen = {int(index): key for index, key in (choice.get("columns") or {}).items() if int(index) < sheet.width}
    matched = match_columns(candidates(sheet, header, vocabulary), chosen)
    guessed = guess(sheet) if guess and not header.rows else {}
    matched = {index: key for index, key in guessed.items() if key not in matched.values()} | matched
    places = {key: index for index, key in sorted(matched.items(), reverse=True) if key != IGNORED}
    columns = []
    for index, heading in enumerate(header.headings):
        key = matched[index] if places.get(matched.get(index, "")) == index else IGNORED
        reason = _("Guessed from its cells.") if index in guessed else "" if key == IGNORED else _("By its label.")
        reason = _("You chose this.") if index in chosen else reason
        columns.append(Column(index, column_letter(index), heading.label, key, reason))
    return Plain(sheet, header, places, columns)
