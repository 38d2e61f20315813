"""The sheet, its lots and its fault records as JSON values, for REST, the pages and the exports."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.db.models import Count, F, QuerySet

from apps.projects.records import plain

from . import wording
from .assessing import STAGES, Assessed, Sheet, rows_of, summed
from .cells import LOT_FIELDS, ROW_FIELDS
from .loop import Loop, Tie
from .methods.initial import InitialRisk
from .methods.mass import MassRisk
from .models import COUNTS, Fault, Lot, Subject
from .sources import Names, read_inputs


def _result(risk: InitialRisk | MassRisk | None) -> dict[str, Any] | None:
    return vars(risk) | {"interval": list(risk.interval)} if risk else None


def row(each: Assessed, tie: Tie | None) -> dict[str, Any]:
    inputs = each.inputs
    shown = ("item", "failure_mode", "cause", "severity", "occurrence", "detection")
    return {
        **{name: plain(getattr(each.row, name)) for name in ("id", "source", "design_row", *ROW_FIELDS)},
        **{name: getattr(inputs, name) for name in shown},
        "worksheet": inputs.worksheet and str(inputs.worksheet.pk),
        "rate_used": inputs.rate,
        "effect_used": each.now.effect if each.now else inputs.effect,
        "hours_used": each.observed_hours,
        "units": each.units,
        **dict(zip(COUNTS, each.counts, strict=True)),
        "initial": _result(each.initial),
        "process": each.process and asdict(each.process),
        "mass": _result(each.mass),
        "stages": {stage: each.standings[stage]._asdict() if stage in each.standings else None for stage in STAGES},
        "risk": each.now and each.now.risk,
        "tie": tie and tied(tie),
        "notes": wording.notes(each),
    }


def tied(tie: Tie) -> dict[str, Any]:
    assessed, target = tie.assessed, tie.target
    from_lots = "mass" in assessed.standings
    return {
        "production_row": str(assessed.row.pk),
        "reference": assessed.row.reference,
        "worksheet": str(target.worksheet),
        "row": str(target.id),
        "cause": plain(target.cause_id),
        "name": target.name,
        "by": tie.by,
        "occurrence": target.occurrence,
        "contradicted": tie.contradicted,
        "supported": tie.supported and asdict(tie.supported),
        "life": tie.life,
        "faults": sum(assessed.counts) if from_lots else len(assessed.row.lives),
        "units": assessed.units if from_lots else None,
        "hours": assessed.initial.exposure if assessed.initial and not from_lots else None,
    }


def missed(sheet: Sheet, loop: Loop) -> list[dict[str, Any]]:
    return [
        {
            "subject": str(each.subject.pk),
            "item": each.subject.item,
            "failure_mode": each.subject.failure_mode,
            **dict(zip(COUNTS, each.counts, strict=True)),
            "faults": sum(each.counts),
            "candidates": plain(each.candidates),
            "design_rows": [str(one.id) for one in loop.named(each.subject.item, each.subject.failure_mode)],
        }
        for each in sheet.unmatched
    ]


def lots(project_id: UUID) -> list[dict[str, Any]]:
    totals = summed(Fault.objects.filter(project=project_id), "lot").annotate(Count("id"))
    by_lot, keys = {pk: sums for pk, *sums in totals}, (*COUNTS, "records")
    return [
        plain(lot) | dict(zip(keys, by_lot.get(lot["id"], [0] * len(keys)), strict=True))
        for lot in Lot.objects.filter(project=project_id).values("id", *LOT_FIELDS)
    ]


def row_codes(project_id: UUID) -> dict[UUID, str]:
    """The code of the row that each subject belongs to."""
    inputs, subjects = read_inputs(project_id), list(Subject.objects.filter(project=project_id))
    codes = {each.row.pk: each.row.reference for each in inputs}
    return {subject: codes[row] for subject, row in rows_of(subjects, inputs, Names(inputs)).items()}


def faults(project_id: UUID, found: QuerySet[Fault], page: slice) -> list[dict[str, Any]]:
    """The newest first."""
    names = {"lot_name": F("lot__name"), "item": F("subject__item"), "failure_mode": F("subject__failure_mode")}
    listed = found.order_by("-id").values("id", "lot", "subject", "record", "date", *COUNTS, "previous", **names)
    codes = row_codes(project_id)
    return [{**each, "row": codes.get(each["subject"], "")} for each in listed[page]]
