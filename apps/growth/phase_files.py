"""A plan's phases and targets as spreadsheets, and the import that replaces its phases."""

from functools import partial
from itertools import accumulate
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange import plain
from apps.exchange.findings import Findings
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.jobs.running import Progress
from apps.tables import Workbook
from apps.tables.labels import FieldSpec, Kind, Vocabulary
from apps.tables.writing import Column, Table

from .checking import MOST_PHASES, read_phases
from .importing import check_target, target_plan
from .models import Plan
from .numerals import number, settled
from .reports.plan import interim_targets
from .services.plans import update_plan
from .wording import phase_labels

_FIELDS = {
    "name": gettext_lazy("Test phase"),
    "end": gettext_lazy("End of the phase"),
    "length": gettext_lazy("Length of the phase"),
    "lag": gettext_lazy("Corrective-action lag"),
}
_WORDS = Vocabulary(
    [
        FieldSpec("name", Kind.ANY, "test phase, phase, phase name, stage, 시험 단계, 단계, 단계명", weak="name, 구분"),
        FieldSpec(
            "end",
            Kind.ANY,
            "ends at trial, ends at, end, end of the phase, phase end, cumulative trials, cumulative hours, "
            "cumulative test time, 종료 회차, 종료 시점, 종료 시간, 누적 시험 횟수, 누적 시험 시간",
            weak="cumulative, 종료, 누적",
            rank=2,
        ),
        FieldSpec(
            "length",
            Kind.ANY,
            "length, length of the phase, phase length, duration, trials, hours, test time, 시험 횟수, 시험 시간",
            unless="cumulative, end, ends, lag, delay, 누적, 종료, 지연",
            rank=1,
        ),
        FieldSpec("lag", Kind.ANY, "lag, corrective-action lag, fix lag, delay, 지연, 시정조치 지연", rank=3),
    ],
    subject="name",
)
_TOTALS = ("total", "sum", "합계", "총계", "계")


def phases_table(plan: Plan) -> Table:
    labels = phase_labels(plan.discrete)
    columns = [
        Column(label, width=30) if key == "name" else Column(label, "centred", 16) for key, label in labels.items()
    ]
    rows = [[each[key] for key in labels] for each in plan.phases]
    return Table(_("Test phases"), columns, rows, len(rows))


def targets_table(plan: Plan) -> Table:
    block = interim_targets(plan, every_trial=True)
    rows = [[float(f"{cell:.10g}") for cell in row] for row in block.rows]
    return Table(block.title, [Column(each.label, "centred", 18) for each in block.columns], rows, len(rows))


def _phases(table: plain.Plain, lines: list[dict[str, str]]) -> list[dict[str, Any]]:
    """A schedule may give each phase's length in place of its end."""
    if "end" in table.places:
        return [dict(each) for each in lines]
    lengths = [number(each.get("length")) for each in lines]
    ends = accumulate(length or 0 for length in lengths)
    return [each | {"end": length and round(end, 9)} for each, length, end in zip(lines, lengths, ends, strict=True)]


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    plan = target_plan(to)
    tables, outcome = plain.tables(workbook, choices, _WORDS, str(_FIELDS["name"]))
    findings, labels = Findings(outcome), phase_labels(plan.discrete)
    for table in tables[1:]:
        outcome.skipped[table.sheet.name] = _("Phases are read from one sheet. Leave out those before this one.")
    for table in tables[:1]:
        read = settled(table.lines(), () if plan.discrete else ("end", "length", "lag"))
        lines = {row: cells for row, cells in read if cells.get("name", "").casefold() not in _TOTALS}
        rows = list(lines)
        phases: list[dict[str, Any]] = []
        if not table.places.keys() & {"end", "length"}:
            outcome.problem = _("No column was found for “%(field)s”.") % {"field": _FIELDS["end"]}
        elif not 0 < len(lines) <= MOST_PHASES:
            outcome.problem = _("The sheet must list from 1 to 50 phases.")
        else:
            phases, faults = read_phases(plan, _phases(table, list(lines.values())))
            for at, errors in faults.items():
                for name, message in errors.items():
                    findings.note(table, rows[at], "length" if name not in table.places else name, message)
            rows = [row for at, row in enumerate(rows) if at not in faults]
        outcome.sheets.append(
            table.described(
                figures=[
                    Figure("phases", _("Test phases"), len(phases)),
                    Figure("replaced", _("Phases replaced"), len(plan.phases)),
                ],
                headings=[Heading(label, "text" if key == "name" else "number") for key, label in labels.items()],
                rows=[[each[key] for key in labels] for each in phases],
                source_rows=[row + 1 for row in rows[: len(phases)]],
                payload=phases,
            )
        )
    return outcome


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    plan = update_plan(to.user, target_plan(to), {"phases": sheets[0].payload}, source=source)
    return {"plan": str(plan.pk), "phases": len(plan.phases)}


KIND = ImportKind(
    label=gettext_lazy("Test phases"),
    fields=_FIELDS | plain.LEAVE_OUT,
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("growth-plan", args=[result["plan"]]),
    section="growth",
    layouts=partial(plain.layouts, vocabulary=_WORDS),
    finding_titles={"refused": gettext_lazy("Cells that could not be read")},
    check_target=check_target,
)
