"""An FT/IOC incident log from a spreadsheet."""

from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from apps.exchange import plain
from apps.exchange.kinds import Destination, Figure, Heading, Outcome, ReadSheet, Setting, SheetChoices
from apps.exchange.reading.results import WARNING
from apps.jobs.running import Progress
from apps.reports.wording import UNKNOWN
from apps.tables import Workbook
from apps.tables.labels import Vocabulary

from ...services import incidents
from .. import cells, merging
from ..classing import REASONS, reason_of
from ..exports import incident_line
from ..naming import Catalogue
from . import ITEM, PART_NUMBER, field, kind, lines_of, plan_of, refuse

_WORDS = Vocabulary(
    [
        ITEM,
        PART_NUMBER,
        field(
            "reference", "report no, incident no, 관리 번호, 보고서 번호, 접수 번호", weak="no, id, 번호, 순번, 연번"
        ),
        field("date", "date, 일자, 날짜, 발생일, 일시"),
        field(
            "description",
            "what happened, description, symptom, 고장 내용, 발생 내용, 현상, 증상",
            weak="incident, 내용",
        ),
        field("count", "count, occurrences, 건수, 횟수", weak="quantity, qty, 수량"),
        field(
            "cause",
            "cause, 원인",
            preferred="cause class, cause category, 원인 분류, 원인 구분",
            weak="class, category, 분류, 구분",
        ),
        field(
            "remedy",
            "ended by, remedy, resolution, corrective action, 조치, 해소 방법",
            weak="action, 대책",
            unless="date, 일자",
        ),
        field("note", "note, remark, comment, 비고, 메모"),
    ],
    subject="item",
)
_WAYS = {
    "match": gettext_lazy("Update matches"),
    "append": gettext_lazy("Add after them"),
    "replace": gettext_lazy("Replace all"),
}
_MOST_LISTED = 200


def _values(table: plain.Plain, row: int, filled: dict[str, str], catalogue: Catalogue) -> dict[str, str]:
    """Real logs tell cause and remedy in their own words. Those are kept in the note, and never guessed at."""
    values = dict(filled)
    if number := values.pop("part_number", ""):
        name = values.get("item", "")
        both = f"{name} ({number})" if name else number
        values["item"] = next((each for each in (both, number) if catalogue.named(each)), both)
        if not catalogue.matches(values["item"]) and (found := catalogue.named(name)):
            # Only where the candidate has no number to contradict the file's.
            values["item"] = both if catalogue.by_id[found].part_number else name
    for name in ("cause", "remedy", "date"):
        try:
            cells.INCIDENT[name](values.get(name))
        except ValidationError:
            written = values.pop(name)
            label = table.columns[table.places[name]].header[:40] or cells.LABELS[name]
            values["note"] = "\n".join(filter(None, (values.get("note"), f"{label}: {written}")))
            if name == "remedy" and cells.is_routine(written):
                continue
            message = _("“%(text)s” was not understood, and is kept in the note.")
            table.note("doubtful", WARNING, row, name, message % {"text": written[:80]})
    return values


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    plan = plan_of(to)
    catalogue = Catalogue(plan)
    tables, outcome = plain.tables(workbook, choices, _WORDS, str(cells.LABELS["item"]))
    ways = (choices.get(table.sheet.name, {}).get("settings", {}).get("existing") for table in tables)
    way = next(filter(None, ways), "match")
    found = [] if outcome.problem else [(table, *line) for table in tables for line in lines_of(table)]
    if len(found) > cells.MOST_INCIDENTS:
        outcome.problem, found = _("A plan has at most 10,000 incidents."), []
    lines = [_values(*each, catalogue) for each in found]
    merge = merging.merge(plan, catalogue, lines, way)
    for at, error in merge.errors.items():
        for name, messages in error.message_dict.items():
            refuse(outcome, *found[at][:2], name, messages[0])
    shown = {at: incident_line(each, catalogue) for at, each in merge.lines.items()}
    for at, (old, values) in list(merge.changed.items())[:_MOST_LISTED]:
        (table, row, _filled), before = found[at], incident_line(old, catalogue)
        for name in values.keys() & table.places.keys():
            pair = {"old": before[name] or UNKNOWN, "new": shown[at][name] or UNKNOWN}
            table.note("corrected", WARNING, row, name, _("Replaces %(old)s with %(new)s.") % pair)
    verdicts = {at: REASONS[reason_of(each, catalogue)][0] for at, each in merge.lines.items()}
    for at in [at for at, verdict in verdicts.items() if verdict == "open"][:_MOST_LISTED]:
        found[at][0].note("doubtful", WARNING, found[at][1], "item", shown[at]["verdict"])
    figures = [
        Figure("added", _("New lines"), len(merge.added)),
        Figure("changed", _("Corrected records"), len(merge.changed)),
        Figure("unchanged", _("Already counted"), merge.unchanged),
        Figure("removed", _("Lines to be deleted"), len(merge.removed)),
    ]
    headings = [Heading(str(label), "number" if name == "count" else "text") for name, label in cells.LABELS.items()]
    for table in tables:
        own = [at for at in shown if found[at][0] is table]
        sheet = table.described(
            figures=figures if table is tables[0] else [],
            headings=[*headings, Heading(pgettext("incident", "Verdict"))],
            rows=[[str(cell or "") for cell in shown[at].values()] for at in own],
            source_rows=[found[at][1] + 1 for at in own],
            payload=[lines[at] for at in own],
        )
        outcome.sheets.append(replace(sheet, settings={"existing": way}))
    return outcome


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    lines = [line for sheet in sheets for line in sheet.payload]
    merge = incidents.load(to.user, plan_of(to), lines, sheets[0].settings["existing"], source)
    counts = {name: len(getattr(merge, name)) for name in ("added", "changed", "removed")}
    return {"plan": str(to.target), "unchanged": merge.unchanged, **counts}


KIND = kind(
    "csp-incidents",
    _WORDS,
    {**cells.LABELS, "part_number": gettext_lazy("Part number")},
    label=gettext_lazy("Incident log"),
    read=_read,
    load=_load,
    settings={"existing": Setting(gettext_lazy("Existing incidents"), _WAYS)},
)
