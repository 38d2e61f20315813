"""A spreadsheet of bands, or of single ratings, as a new AP table."""

import re
import unicodedata
from datetime import date
from pathlib import PurePath
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange.importing.text import storable
from apps.exchange.kinds import Destination, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading import open_workbook, values
from apps.exchange.reading.results import ERROR, INFO, WARNING
from apps.failures.methods.priority import SAFETY_SEVERITY, Band, Span
from apps.failures.methods.ratings import RATINGS
from apps.jobs.running import Progress
from apps.tables import Workbook
from apps.tables.cells import address

from .. import tables
from ..checking import remarks, span_text
from ..exporting import BAND_COLUMNS
from ..methods.bands import inside, joined
from .sheets import LEAVE_OUT, SETTINGS, Reading, read_sheets, vocabulary

_KNOWN = vocabulary(
    BAND_COLUMNS,
    {
        "severity": "S,Severity,Severity (S),심각도,심각도 (S)",
        "occurrence": "O,Occurrence,Occurrence (O),발생도,발생도 (O)",
        "detection": "D,Detection,Detection (D),검출도,검출도 (D)",
        "priority": "Action priority,Action priority (AP),Priority,조치 우선순위,조치 우선순위(AP)",
    },
)
_RANGE = re.compile(r"(\d{1,2})\s*(?:[-–—~∼]|to)\s*(\d{1,2})")


def _span(reading: Reading, row: int, key: str) -> Span | None:
    """From one cell or two, in either order. Excel has often turned a typed "9-10" into a date."""
    cell = reading.cell(row, key)
    ends: list[Any]
    if isinstance(cell, date):
        ends = [cell.month, cell.day]
    elif match := _RANGE.fullmatch(unicodedata.normalize("NFKC", reading.text(row, key))):
        ends = list(map(int, match.groups()))
    else:
        ends = [reading.rank(row, each) for each in (key, f"{key}.to") if each == key or reading.text(row, each)]
        if None in ends:
            return None
    if not 1 <= min(ends) <= max(ends) <= 10:
        reading.refuse(row, key, _("a range within 1–10"))
        return None
    return min(ends), max(ends)


def _action_severity(reading: Reading, rows: list[int], scale: int) -> int | None:
    if "action_severity" not in reading.places:
        if scale != 10:
            return None
        reading.note("assumed", _("The file names no severity that always requires action. 9 is taken."), level=INFO)
        return SAFETY_SEVERITY
    given = {reading.rank(row, "action_severity") for row in rows if reading.text(row, "action_severity")} - {None}
    if len(given) > 1 or any((each or 0) > scale for each in given):
        reading.note("bad_cell", _("Give one severity that always requires action, within the scale."))
    return next(iter(given), None)


def _read_sheet(reading: Reading, name: str) -> ReadSheet:
    rows, by_row = list(reading.rows()), {}
    for row in rows:
        s, o, d = (_span(reading, row, key) for key in RATINGS)
        priority = values.priority(reading.text(row, "priority"))
        if not priority:
            reading.refuse(row, "priority", _("H, M or L"))
        elif s and o and d:
            by_row[row] = Band(s, o, d, priority)
    bands, places = tuple(by_row.values()), list(by_row)
    scale = reading.scale(max((getattr(band, key)[1] for band in bands for key in RATINGS), default=0))
    for each in [] if reading.findings else remarks(bands, scale):
        cell = address(places[each.bands[-1]], reading.places["priority"]) if each.bands else ""
        reading.note(each.code, each.message, cell, ERROR if each.refused else WARNING)
    if len(bands) == scale**3:  # a list of every rating is easier to edit as ranges
        bands = joined({point: band.priority for band in bands for point in inside(band) if max(point) <= scale}, scale)
    payload = {"scale": scale, "bands": bands, "action_severity": _action_severity(reading, rows, scale)}
    shown = {row: [*(span_text(getattr(band, key)) for key in RATINGS), band.priority] for row, band in by_row.items()}
    return reading.result(name, scale, [*map(Heading, "SOD"), Heading("AP", "priority")], shown, payload)


def _read(workbook: Workbook, choices: SheetChoices, destination: Destination) -> Outcome:
    taken = tables.taken_names(destination.project.pk)

    def named(reading: Reading) -> ReadSheet:
        name = first = storable(reading.choice.get("name") or PurePath(workbook.name).stem).strip()[:94] or "AP"
        number = 1
        while name.casefold() in taken:
            name = f"{first} ({(number := number + 1)})"
        taken.add(name.casefold())
        return _read_sheet(reading, name)

    def lacking(reading: Reading) -> str:
        return "" if {*RATINGS, "priority"} <= reading.places.keys() else _("It needs columns for S, O, D and AP.")

    return read_sheets(workbook, choices, _KNOWN(), lacking, named)


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    made = [tables.create_table(to.user, to.project, each.name or "", **each.payload, source=source) for each in sheets]
    return {"project": str(to.project.pk), "ap_tables": [str(each.pk) for each in made]}


KIND = ImportKind(
    label=gettext_lazy("AP table"),
    fields={**BAND_COLUMNS, **LEAVE_OUT},
    open=open_workbook,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("ap-table", args=[result["project"], result["ap_tables"][0]]),
    section="ap-tables",
    settings=SETTINGS,
    finding_titles={
        "bad_cell": gettext_lazy("Cells that cannot be used"),
        "range": gettext_lazy("Ranges outside the scale"),
        "gap": gettext_lazy("Ratings with no AP"),
        "overlap": gettext_lazy("Overlaps"),
        "reversal": gettext_lazy("A worse rating gets a lower priority"),
    },
)
