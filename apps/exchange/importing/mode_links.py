"""The import kind that adds links to the failure net. It names modes that exist, and makes none."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.failures.models import Worksheet
from apps.jobs.running import Progress
from apps.net.exporting import FIELDS
from apps.net.models import MAX_LINKS
from apps.net.reading import NetMode, read_modes
from apps.net.services import Linker, link_modes
from apps.tables import Sheet, TableError, Workbook
from apps.tables.cells import address, column_letter, text
from apps.tables.labels import squash

from ..kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from ..reading import IGNORED, open_workbook
from ..reading.results import ERROR, Column, Finding, FindingGroup
from .text import storable

_HEADER_WITHIN = 30
_ENDS = ("lower", "upper")
_SHOWN = ("lower_item", "lower_mode", "upper_item", "upper_mode")
_OTHER_HEADINGS = {
    "lower_mode": ("Lower mode", "Lower failure mode", "Cause", "Failure cause", "하위 고장모드", "고장원인"),
    "upper_mode": ("Upper mode", "Upper failure mode", "Effect", "Failure effect", "상위 고장모드", "고장영향"),
}


@cache
def _known_headings() -> dict[str, str]:
    known = {squash(name): key for key, names in _OTHER_HEADINGS.items() for name in names}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            known |= {squash(str(label)): key for key, label in FIELDS.items()}
    return known


def _plain(name: str) -> str:
    return "".join(name.split()).casefold()


class _Modes:
    """The project's modes by name."""

    def __init__(self, to: Destination) -> None:
        self.target = str(to.target)
        self.by_text: dict[str, list[NetMode]] = defaultdict(list)
        for mode in read_modes(to.project.pk, Q()).values():
            self.by_text[_plain(mode.text)].append(mode)
        self.find = cache(self._find)

    def _find(self, mode: str, item: str, function: str, worksheet: str, pk: str) -> NetMode:
        """Item and function must agree where given. The id and the worksheet only choose among equals."""
        found = self.by_text.get(_plain(mode), []) if mode or pk else []
        for name, given in (("item", item), ("function", function)):
            found = [each for each in found if not given or _plain(getattr(each, name)) == _plain(given)]
        for name, given in (("id", pk), ("worksheet_name", worksheet), ("worksheet", self.target)):
            found = [each for each in found if getattr(each, name) == given] or found
        if len(found) == 1:
            return found[0]
        several = _("Several failure modes are called “%(name)s”. Give the item and the function too.")
        message = several if found else _("The project has no failure mode “%(name)s”.")
        raise ValidationError(message % {"name": " / ".join(each[:60] for each in (item, function, mode) if each)})


def _header(sheet: Sheet, choice: dict[str, Any]) -> tuple[int, list[Column]]:
    """The number of the header's row, 0 where there is none, and what each column holds."""
    known = _known_headings()
    counts = [len({squash(text(cell)) for cell in row} & known.keys()) for row in sheet.rows[:_HEADER_WITHIN]]
    number = counts.index(max(counts)) + 1 if counts else 0
    if choice.get("header_rows") is not None:
        number = min(max(choice["header_rows"], default=0), len(sheet.rows))
    chosen = choice.get("columns") or {}
    columns = []
    for index, heading in enumerate(map(text, sheet.rows[number - 1]) if number else [""] * sheet.width):
        key = known.get(squash(heading), IGNORED)
        key = chosen.get(str(index), IGNORED if key in chosen.values() else key)
        columns.append(Column(index, column_letter(index), heading, key, ""))
    return number, columns


def _read_sheet(sheet: Sheet, header: int, columns: list[Column], modes: _Modes, linker: Linker) -> ReadSheet:
    places = {each.field: each.index for each in reversed(columns) if each.field != IGNORED}
    merged = {
        (row, merge.left): sheet.rows[merge.top][merge.left]
        for merge in sheet.merges
        if merge.top >= header
        for row in range(merge.top, merge.bottom + 1)
    }
    new: dict[int, tuple[NetMode, NetMode]] = {}
    errors, known = [], 0
    for row in range(header, len(sheet.rows) if {"lower_mode", "upper_mode"} <= places.keys() else 0):
        cells = {key: storable(text(merged.get((row, at), sheet.rows[row][at]))) for key, at in places.items()}
        if not any(cells.values()):
            continue
        ends = []
        try:
            for end in _ENDS:
                parts = ("mode", "item", "function", "worksheet", "id")
                ends.append(modes.find(*(cells.get(f"{end}_{part}", "") for part in parts)))
            if linker.admit(*ends):
                new[row + 1] = (ends[0], ends[1])
            else:
                known += 1
        except ValidationError as error:
            errors.append(Finding("bad_link", ERROR, address(row, places[f"{end}_mode"]), error.messages[0]))
    return ReadSheet(
        sheet=sheet.name,
        name=None,
        header_rows=[header] if header else [],
        columns=columns,
        figures=[Figure("links", _("New links"), len(new)), Figure("known_links", _("Already linked"), known)],
        findings=[FindingGroup("bad_link", ERROR, errors)] if errors else [],
        questions=[],
        headings=[Heading(str(FIELDS[key])) for key in _SHOWN],
        rows=[(lower.item, lower.text, upper.item, upper.text) for lower, upper in new.values()],
        source_rows=list(new),
        payload=[(lower.id, upper.id) for lower, upper in new.values()],
    )


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    outcome, modes, linker = Outcome(warnings=list(workbook.warnings)), _Modes(to), Linker(to.project.pk)
    lacking = _("It needs a column for the lower mode and one for the upper mode.")
    for sheet in workbook.sheets:
        choice = choices.get(sheet.name, {})
        header, columns = _header(sheet, choice)
        complete = {"lower_mode", "upper_mode"} <= {each.field for each in columns}
        if choice.get("include") is False or not (complete or choice.get("include")):
            outcome.skipped[sheet.name] = _("You left it out.") if complete else lacking
            continue
        if len(sheet.rows) - header > MAX_LINKS:
            message = _("A project's failure net holds at most %(most)s links.") % {"most": f"{MAX_LINKS:,}"}
            raise TableError(message, "too_large")
        outcome.sheets.append(read := _read_sheet(sheet, header, columns, modes, linker))
        errors = (f"{sheet.name}!{each.cell}: {each.message}" for group in read.findings for each in group.findings)
        outcome.problem = outcome.problem or next(errors, "" if complete else lacking)
    if not outcome.sheets:
        outcome.problem = lacking
    return outcome


def _target(to: Destination) -> Worksheet:
    worksheet = Worksheet.objects.filter(project=to.project, pk=to.target).first() if to.target else None
    if worksheet is None:
        raise ValidationError({"target": _("Name one of the project's worksheets.")})
    return worksheet


def _check_target(to: Destination) -> None:
    _target(to)


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    writer = link_modes(to.user, _target(to), [pair for each in sheets for pair in each.payload], source=source)
    return {"worksheet": str(to.target), "mode_links": [each["id"] for each in writer.operations()]}


KIND = ImportKind(
    label=gettext_lazy("Failure net"),
    fields={**FIELDS, IGNORED: gettext_lazy("Leave out")},
    open=open_workbook,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("worksheet-net", args=[result["worksheet"]]),
    section="worksheets",
    finding_titles={"bad_link": gettext_lazy("Links that cannot be made")},
    check_target=_check_target,
)
