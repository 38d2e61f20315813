"""A spreadsheet of rating criteria, written over the project's. Ranks and columns that it lacks stay as they are."""

from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange.kinds import Destination, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading import open_workbook
from apps.failures.methods.ratings import RATINGS
from apps.failures.scales import cell_key
from apps.jobs.running import Progress
from apps.tables import Workbook
from apps.tables.cells import address, number
from apps.tables.labels import squash

from .. import criteria
from ..exporting import SCALE_COLUMNS, SCALE_PARTS
from .sheets import LEAVE_OUT, SETTINGS, Reading, read_sheets, vocabulary

_KNOWN = vocabulary(
    SCALE_COLUMNS,
    {
        "rating": "Scale,Factor,S/O/D,구분,척도",
        "rank": "Ranking,Score,Rating,등급,점수",
        "name.en": "Name,Label",
        "text.en": "Criterion,Criteria,Description",
        "name.ko": "이름,명칭",
        "text.ko": "기준,평가 기준,설명",
    },
)
_RATINGS = {
    squash(name): rating
    for rating, korean in zip(RATINGS, ("심각도", "발생도", "검출도"), strict=True)
    for name in (rating[0], rating, korean, f"{rating} ({rating[0]})", f"{korean} ({rating[0]})")
}


def _lacking(reading: Reading) -> str:
    rated = "rating" in reading.places or squash(reading.sheet.name) in _RATINGS
    if rated and "rank" in reading.places and reading.places.keys() & SCALE_PARTS:
        return ""
    return _("It needs a column that says S, O or D, one for the rank, and one for a name or criterion.")


def _value(reading: Reading, row: int, part: str) -> str | float | None:
    written = reading.text(row, part)
    if part != "limit":
        return written
    value = number(reading.cell(row, part))
    if value is None and written not in ("", "-", "–"):
        reading.refuse(row, part, _("a number"))
    return value


def _read_sheet(reading: Reading, destination: Destination) -> ReadSheet:
    parts = [part for part in SCALE_PARTS if part in reading.places]
    ranks: dict[tuple[str, int], dict[str, Any]] = {}
    shown, rating = {}, _RATINGS.get(squash(reading.sheet.name))
    for row in reading.rows():
        if written := reading.text(row, "rating"):  # an empty cell repeats the one above
            rating = _RATINGS.get(squash(written))
        rank = reading.rank(row, "rank")
        if rating is None:
            reading.refuse(row, "rating", _("S, O or D"))
        elif (rating, rank) in ranks:
            message = _("%(place)s is given twice.") % {"place": f"{rating[0].upper()} {rank}"}
            reading.note("bad_cell", message, address(row, reading.places["rank"]))
        elif rank:
            ranks[rating, rank] = {part: _value(reading, row, part) for part in parts}
            shown[row] = [rating[0].upper(), rank, *ranks[rating, rank].values()]
    top = reading.scale(max((rank for _rating, rank in ranks), default=0))
    cells = {
        cell_key(rating, rank, part): value
        for (rating, rank), given in ranks.items()
        for part, value in given.items()
        if part != "limit" or (rating == "occurrence" and rank < top)
    }
    try:
        criteria.edited(top, criteria.own_cells(destination.project.pk, top), cells)
    except ValidationError as error:
        reading.note("bad_cell", error.messages[0])
    if not ranks:
        reading.note("bad_cell", _("The sheet has no ranks."))
    headings = [Heading(str(SCALE_COLUMNS[key])) for key in ("rating", "rank", *parts)]
    return reading.result(None, top, headings, shown, (top, cells))


def _read(workbook: Workbook, choices: SheetChoices, destination: Destination) -> Outcome:
    return read_sheets(workbook, choices, _KNOWN(), _lacking, lambda reading: _read_sheet(reading, destination))


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    for sheet in sheets:
        top, cells = sheet.payload
        criteria.edit_scale(to.user, to.project, top, cells, source=source)
    return {"project": str(to.project.pk), "scales": [sheet.payload[0] for sheet in sheets]}


KIND = ImportKind(
    label=gettext_lazy("Rating criteria"),
    fields={**SCALE_COLUMNS, **LEAVE_OUT},
    open=open_workbook,
    read=_read,
    load=_load,
    result_url=lambda result: f"{reverse('scales', args=[result['project']])}?scale={result['scales'][0]}",
    section="scales",
    settings=SETTINGS,
    finding_titles={"bad_cell": gettext_lazy("Cells that cannot be used")},
)
