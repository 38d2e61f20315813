"""The import kind that makes a worksheet of each FMEA sheet."""

import re
from dataclasses import replace
from functools import cache
from pathlib import PurePath
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.failures.choices import ElementType, Kind, Status
from apps.failures.drafts import WorksheetDraft
from apps.failures.fields import EXTRAS, fields_for, figure_text
from apps.failures.loading import load_worksheets
from apps.failures.methods.priority import PriorityTable, table_for
from apps.failures.methods.ratings import RATINGS, Rating, assess, rerate
from apps.failures.sources import sources
from apps.jobs.running import Progress
from apps.tables import TableError, Workbook

from ..kinds import Destination, Figure, Heading, ImportKind, Layout, Outcome, ReadSheet, Setting, SheetChoices
from ..reading import CUSTOM, FIELDS, IGNORED, SheetChoice, SheetReading, open_workbook, read_fmea
from .capacity import fit
from .titles import FINDING_TITLES

#: What spreadsheet programs call a sheet that nobody has named.
_UNNAMED = re.compile(r"(sheet|시트|tabelle|feuil(le)?|hoja|planilha|folha|foglio|工作表|シート) ?\d*", re.IGNORECASE)
#: What a further table on a sheet adds to the sheet's name.
_CORNER = re.compile(r" \([A-Z]+\d+\)$")
#: A header is looked for in this many rows when only its layout is wanted.
_TOP_ROWS = 200
_OWN = (
    *("item", "function", "failure_mode", "effect", "severity", "category", "cause", "occurrence"),
    *("control_type", "prevention_control", "detection_control", "detection"),
)
_STYLES = {"rating": "number", "number": "number", "decimal": "number", "priority": "priority"}


def _read(workbook: Workbook, choices: SheetChoices, destination: Destination) -> Outcome:
    mended = {name: _choice(choice) for name, choice in choices.items()}
    own = sources.ap_tables(destination.project.pk)
    try:
        reading = read_fmea(workbook, mended, destination.project.ap_table, own)
    except TableError as error:
        if error.code != "no_fmea":
            raise
        return Outcome(warnings=list(workbook.warnings), problem=str(error))
    sheets = []
    for sheet in reading.sheets:
        fit(sheet)
        name = choices.get(sheet.sheet, {}).get("name") or _name(workbook, sheet.sheet, alone=len(reading.sheets) == 1)
        sheet.draft.name = name[:200]
        sheets.append(_described(sheet, destination.project.ap_table, own))
    return Outcome(sheets, {each.sheet: each.reason for each in reading.skipped}, reading.warnings)


def _choice(choice: dict[str, Any]) -> SheetChoice:
    settings = choice.get("settings", {})
    return SheetChoice.from_json(
        choice | {"scale": int(settings.get("scale", 0)) or None, "kind": settings.get("kind")}
    )


def _name(workbook: Workbook, sheet: str, *, alone: bool) -> str:
    if sheet.strip() and not _UNNAMED.fullmatch(_CORNER.sub("", sheet.strip())):
        return sheet.strip()
    stem = PurePath(workbook.name).stem
    return stem if alone else f"{stem[:160]} ({sheet})"


def _described(sheet: SheetReading, ap_table: str, own: list[PriorityTable]) -> ReadSheet:
    draft = sheet.draft
    values = _values(draft, table_for(draft.ap_table or ap_table, draft.scale, own))
    rpns = list(filter(None, values["rpn"]))
    cells = fields_for(draft.kind)
    shown = {key: values[key] for key in cells if key in values and (key == "failure_mode" or any(values[key]))}
    custom = [[row.custom.get(place) for row in draft.rows] for place in range(len(draft.columns))]
    headings = [Heading(str(cells[key].label), _STYLES.get(cells[key].kind, "text")) for key in shown]
    return ReadSheet(
        sheet=sheet.sheet,
        name=draft.name,
        header_rows=sheet.header_rows,
        columns=sheet.columns,
        figures=[
            Figure("rows", _("Rows"), len(draft.rows)),
            Figure("rated_rows", _("Rated rows"), len(rpns)),
            Figure("rpn_sum", _("RPN sum"), sum(rpns)),
            Figure("rpn_sum_after", _("RPN sum after action"), sum(filter(None, values["rpn_after"]))),
            Figure("scale", _("Rating scale"), f"1–{draft.scale}"),
        ],
        findings=sheet.grouped_findings(),
        questions=sheet.questions,
        headings=headings + [Heading(name) for name in draft.columns],
        rows=list(zip(*shown.values(), *custom, strict=True)),
        source_rows=sheet.source_rows,
        settings={"scale": str(draft.scale), "kind": draft.kind},
        payload=draft,
    )


def _values(draft: WorksheetDraft, table: PriorityTable | None) -> dict[str, list[Any]]:
    """What each column of the worksheet will show. A row's several actions are shown a line each."""
    rows = draft.rows
    values = {key: [getattr(row, key) for row in rows] for key in _OWN}
    for key in EXTRAS.keys() & fields_for(draft.kind).keys():
        names = {each.value: str(each.label) for each in ElementType if key == "element_type"}
        texts = (figure_text(row.extras.get(key, "")) for row in rows)
        values[key] = [names.get(each, each) for each in texts]
    initial = list(map(Rating, *(values[key] for key in RATINGS)))
    dropped = Status.NOT_IMPLEMENTED.value
    planned = [
        rerate(rating, (each.rating for each in row.actions if each.status != dropped)) if row.actions else rating
        for row, rating in zip(rows, initial, strict=True)
    ]
    assessed = cache(lambda rating: assess(rating, table))
    for suffix, ratings in (("", initial), ("_after", planned)):
        figures = list(map(assessed, ratings))
        values[f"rpn{suffix}"], values[f"ap{suffix}"] = [each.rpn for each in figures], [each.ap for each in figures]
    labels = {value: str(label) for value, label in Status.choices}
    cells = [
        [(each.text, each.owner, str(each.due_date or ""), labels[each.status], each.evidence) for each in row.actions]
        for row in rows
    ]
    for place, key in enumerate(("action", "owner", "due_date", "status", "evidence")):
        values[key] = ["\n".join([each[place] for each in own]).rstrip() if own else "" for own in cells]
    for place, key in enumerate(RATINGS):
        values[f"{key}_after"] = [new[place] if row.actions else None for row, new in zip(rows, planned, strict=True)]
    return values


def _layouts(workbook: Workbook) -> dict[str, Layout]:
    layouts: dict[str, Layout] = {}
    for sheet in workbook.sheets:
        merges = [merge for merge in sheet.merges if merge.bottom < _TOP_ROWS]
        top = replace(workbook, sheets=[replace(sheet, rows=sheet.rows[:_TOP_ROWS], merges=merges)])
        try:
            found = read_fmea(top, {sheet.name: SheetChoice(include=True)}).sheets
        except TableError:  # a sheet that cannot be a worksheet has no mapping to remember
            continue
        layouts |= {each.sheet: Layout(each.layout, each.header_rows[0]) for each in found if each.header_rows}
    return layouts


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    made = load_worksheets(to.user, to.project, [each.payload for each in sheets], source=source, progress=progress)
    return {"worksheets": [str(worksheet.pk) for worksheet in made]}


KIND = ImportKind(
    label=gettext_lazy("Worksheet"),
    fields={**FIELDS, CUSTOM: gettext_lazy("Keep as a custom column"), IGNORED: gettext_lazy("Leave out")},
    open=open_workbook,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("worksheet", args=[result["worksheets"][0]]),
    section="worksheets",
    layouts=_layouts,
    settings={
        "scale": Setting(gettext_lazy("Rating scale"), {str(top): f"1–{top}" for top in range(2, 11)}),
        "kind": Setting(gettext_lazy("Kind of worksheet"), dict(Kind.choices)),
    },
    finding_titles=FINDING_TITLES,
)
