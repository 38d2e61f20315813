"""The import kind for lots and fault records. One line may give a lot, a record, or both."""

from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange import plain
from apps.exchange.findings import Findings
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading.results import ERROR, INFO, WARNING
from apps.jobs.running import Progress
from apps.tables import Workbook

from ..batches import MOST_RECORDS, Batch, plan
from ..models import COUNTS
from ..services import evidence
from ..wording import RECORD_LABELS
from . import words

_TOTALS = ("total", "sum", "합계", "총계", "소계")


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    tables, outcome = plain.tables(workbook, choices, words.RECORDS, str(RECORD_LABELS["lot"]))
    lines = [
        (table, row, cells)
        for table in tables
        if "lot" in table.places
        for row, cells in table.lines()
        if cells.get("lot", "").casefold() not in _TOTALS
    ]
    if len(lines) > MOST_RECORDS:
        outcome.problem, lines = _("Send at most 200,000 records at a time."), []
    # All sheets are one batch, since the lots may stand on one and their faults on another.
    batch, findings = plan(to.project.pk, [cells for _table, _row, cells in lines]), Findings(outcome)
    for table in tables:
        # Its faults would all be stored as zeros, which reads as good news.
        if table.places.keys() & {"row", "failure_mode"} and not table.places.keys() & COUNTS:
            message = _("No column of fault counts was found. Choose which column holds which kind of fault.")
            findings.note(table, max(table.header.end - 1, 0), "failure_mode", message)
    for place, name, code, level, message in _remarks(batch):
        findings.note(*lines[place][:2], name, message, code, level)
    figures = [
        Figure("lots", _("New lots"), len(batch.new_lots)),
        Figure("added", _("New records"), len(batch.added)),
        Figure("replaced", _("Corrected records"), len(batch.replaced)),
        Figure("unchanged", _("Already counted"), batch.unchanged + len(batch.repeats)),
    ]
    for table in tables:
        own = [(row, cells) for each, row, cells in lines if each is table]
        shown = [name for name in RECORD_LABELS if name in table.places]
        outcome.sheets.append(
            table.described(
                figures=figures if table is tables[0] else [],
                headings=[Heading(str(RECORD_LABELS[name]), "number" if name in COUNTS else "text") for name in shown],
                rows=[[cells.get(name, "") for name in shown] for _row, cells in own],
                source_rows=[row + 1 for row, _cells in own],
                payload=[cells for _row, cells in own],
            )
        )
    return outcome


def _remarks(batch: Batch) -> list[tuple[int, str, str, str, str]]:
    remarks = [
        (place, name, "refused", ERROR, messages[0])
        for place, fields in sorted(batch.errors.items())
        for name, messages in fields.items()
    ]
    replaces = _("Replaces %(old)s with %(new)s.")
    for _pk, old, new, place in batch.replaced[: evidence.MOST_LISTED]:
        counts = {"old": " / ".join(map(str, old.counts)), "new": " / ".join(map(str, new.counts))}
        remarks.append((place, "lot", "corrected", WARNING, replaces % counts))
    for lot, values, place in batch.changed_lots:
        remarks += [
            (place, "lot", "corrected", WARNING, replaces % {"old": getattr(lot, name), "new": value})
            for name, value in values.items()
        ]
    again = _("The same record stands on an earlier line, and counts once. If they differ, give each a record number.")
    remarks += [(place, "lot", "repeated", WARNING, again) for place in batch.repeats[: evidence.MOST_LISTED]]
    unknown = _("No one production row has this name. Its faults will be listed for you to place.")
    return remarks + [(place, "failure_mode", "unmatched", INFO, unknown) for place in batch.unmatched]


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    records = [each for sheet in sheets for each in sheet.payload]
    outcome = evidence.send(to.user, to.project, records, source=source)[1]
    return {"project": str(to.project.pk), **outcome}


KIND = ImportKind(
    label=gettext_lazy("Lots and faults"),
    fields=RECORD_LABELS | plain.LEAVE_OUT,
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("production-lots", args=[result["project"]]),
    section="production",
    layouts=partial(plain.layouts, vocabulary=words.RECORDS),
    finding_titles={
        "refused": gettext_lazy("Cells that could not be read"),
        "corrected": gettext_lazy("Corrected records"),
        "repeated": gettext_lazy("Repeated records"),
        "unmatched": gettext_lazy("Faults that match no row"),
    },
)
