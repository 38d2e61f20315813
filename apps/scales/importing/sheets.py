"""What reading a scale and reading an AP table share: a header, the cells under it, and findings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.exchange.importing.text import storable
from apps.exchange.kinds import Figure, Heading, Outcome, ReadSheet, Setting, SheetChoices
from apps.exchange.reading.results import ERROR, IGNORED, Column, Finding, FindingGroup
from apps.tables import Cell, Sheet, Workbook
from apps.tables.cells import address, column_letter, number, text
from apps.tables.labels import squash

from ..criteria import TOPS

SETTINGS = {"scale": Setting(gettext_lazy("Rating scale"), {str(top): f"1–{top}" for top in TOPS})}
LEAVE_OUT = {IGNORED: gettext_lazy("Leave out")}
_HEADER_WITHIN = 30
_MOST_ROWS = 1100


def vocabulary(labels: Mapping[str, StrOrPromise], others: Mapping[str, str]) -> Callable[[], dict[str, str]]:
    """Keys by heading: `labels` in every language, and the comma-separated `others`."""

    @cache
    def known() -> dict[str, str]:
        found = {squash(name): key for key, names in others.items() for name in names.split(",")}
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                found |= {squash(str(label)): key for key, label in labels.items()}
        return found

    return known


class Reading:
    """One sheet, with the user's corrections."""

    def __init__(self, sheet: Sheet, choice: dict[str, Any], known: Mapping[str, str]) -> None:
        self.sheet, self.choice = sheet, choice
        self.findings: list[Finding] = []
        keyed = [[known.get(squash(text(cell))) for cell in row] for row in sheet.rows[:_HEADER_WITHIN]]
        self.header = max(range(len(keyed)), key=lambda row: len(set(keyed[row]) - {None}), default=-1)
        if choice.get("header_rows") is not None:
            self.header = min(max(choice["header_rows"], default=0), len(sheet.rows)) - 1
        self.headings = list(map(text, sheet.rows[self.header])) if self.header >= 0 else [""] * sheet.width
        chosen = {int(index): key for index, key in (choice.get("columns") or {}).items() if int(index) < sheet.width}
        guessed = {index: known.get(squash(each), IGNORED) for index, each in enumerate(self.headings)}
        self.places: dict[str, int] = {}
        for index, key in [*chosen.items(), *((index, key) for index, key in guessed.items() if index not in chosen)]:
            if key != IGNORED:
                self.places.setdefault(key, index)
        self._merged = {
            (row, merge.left): sheet.rows[merge.top][merge.left]
            for merge in sheet.merges
            if merge.top > self.header
            for row in range(merge.top, min(merge.bottom, self.header + _MOST_ROWS) + 1)
        }

    def rows(self) -> Iterator[int]:
        """Those that hold something, counted from 0."""
        below = range(self.header + 1, len(self.sheet.rows))
        for count, row in enumerate(row for row in below if any(self.text(row, key) for key in self.places)):
            if count == _MOST_ROWS:
                self.note("bad_cell", _("The sheet has more than %(most)d rows.") % {"most": _MOST_ROWS})
                return
            yield row

    def cell(self, row: int, key: str) -> Cell:
        if key not in self.places:
            return ""
        return self._merged.get((row, self.places[key]), self.sheet.rows[row][self.places[key]])

    def text(self, row: int, key: str) -> str:
        return storable(text(self.cell(row, key)))

    def rank(self, row: int, key: str) -> int | None:
        value = number(self.cell(row, key))
        if value is None or not value.is_integer() or not 1 <= value <= TOPS[-1]:
            self.refuse(row, key, _("a whole number from 1 to 10"))
            return None
        return int(value)

    def refuse(self, row: int, key: str, wanted: str) -> None:
        message = _("“%(text)s” is not %(wanted)s.") % {"text": self.text(row, key)[:60], "wanted": wanted}
        self.note("bad_cell", message, address(row, self.places[key]))

    def note(self, code: str, message: str, cell: str = "", level: str = ERROR) -> None:
        self.findings.append(Finding(code, level, cell, message))

    def scale(self, highest: int) -> int:
        return int(self.choice.get("settings", {}).get("scale") or max(highest, TOPS[0]))

    def result(
        self, name: str | None, scale: int, headings: list[Heading], rows: Mapping[int, Sequence[Any]], payload: Any
    ) -> ReadSheet:
        keys = {index: key for key, index in self.places.items()}
        groups: dict[str, FindingGroup] = {}
        for each in self.findings:
            groups.setdefault(each.code, FindingGroup(each.code, each.level, [])).findings.append(each)
        return ReadSheet(
            sheet=self.sheet.name,
            name=name,
            header_rows=[self.header + 1] if self.header >= 0 else [],
            columns=[
                Column(at, column_letter(at), each, keys.get(at, IGNORED), "") for at, each in enumerate(self.headings)
            ],
            figures=[Figure("rows", _("Rows"), len(rows)), Figure("scale", _("Rating scale"), f"1–{scale}")],
            findings=list(groups.values()),
            questions=[],
            headings=headings,
            rows=list(rows.values()),
            source_rows=[row + 1 for row in rows],
            settings={"scale": str(scale)},
            payload=payload,
        )


def read_sheets(
    workbook: Workbook,
    choices: SheetChoices,
    known: Mapping[str, str],
    lacking: Callable[[Reading], str],
    read: Callable[[Reading], ReadSheet],
) -> Outcome:
    """`lacking` says which columns a sheet needs, or nothing. One error stops the import: a part would mislead."""
    outcome = Outcome(warnings=list(workbook.warnings))
    lacks = ""
    for sheet in workbook.sheets:
        reading = Reading(sheet, choices.get(sheet.name, {}), known)
        if reading.choice.get("include") is False:
            outcome.skipped[sheet.name] = _("You left it out.")
        elif reason := lacking(reading):
            lacks = reason
            if reading.choice.get("include"):
                reading.note("bad_cell", reason)
                outcome.sheets.append(reading.result(None, TOPS[-1], [], {}, None))
            else:
                outcome.skipped[sheet.name] = reason
        else:
            outcome.sheets.append(read(reading))
    errors = (
        f"{sheet.sheet}{'!' * bool(each.cell)}{each.cell}: {each.message}"
        for sheet in outcome.sheets
        for group in sheet.findings
        for each in group.findings
        if each.level == ERROR
    )
    outcome.problem = next(errors, "" if outcome.sheets else lacks)
    return outcome
