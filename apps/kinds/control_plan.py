"""The control plan of a process FMEA: a line for each cause, made of the worksheet's own cells."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from apps.failures.choices import Kind
from apps.failures.fields import fields_for
from apps.failures.models import Worksheet
from apps.failures.rows import read_rows
from apps.reports.blocks import Approval, Column, Report, Table

from .heading import cell_link, headed

#: The keys of a line's cells, in order. All but the first three are the cause's, and can be typed in the plan.
KEYS = (
    *("item", "function", "cause", "work_element", "characteristic", "special_characteristic", "specification"),
    *("measurement", "sample_size", "sample_frequency", "prevention_control", "detection_control", "reaction_plan"),
)
TYPED = KEYS[3:]
_NEEDED = ("specification", "measurement", "sample_size", "sample_frequency", "reaction_plan")


def labels() -> dict[str, str]:
    fields = fields_for(Kind.PROCESS)
    return {key: str(fields[key].label) for key in KEYS} | {"function": _("Product characteristic")}


def read_control_plan(worksheet: Worksheet) -> list[dict[str, Any]]:
    """Call it under `ledger.consistent_read`. A line's `id` is that of the first row that shows its cause."""
    rows = read_rows(worksheet)
    with_cause = {row["mode_id"] for row in rows if row["cause_id"]}
    lines: dict[str, dict[str, Any]] = {}
    for number, row in enumerate(rows, 1):
        if row["cause_id"] or (row["mode_id"] not in with_cause and (row["item"] or row["failure_mode"])):
            missing = [key for key in _NEEDED if not row[key]]
            missing += ["control_method"] * (not row["prevention_control"] and not row["detection_control"])
            line = {"id": row["id"], "number": number, **{key: row[key] for key in KEYS}, "missing": missing}
            lines.setdefault(row["cause_id"] or row["mode_id"], line)
    return list(lines.values())


def control_plan_report(worksheet: Worksheet, limit: int | None) -> Report:
    lines, named = read_control_plan(worksheet), labels()
    kept = lines[:limit]
    keys = [key for key in KEYS if key != "cause"]
    groups = dict.fromkeys(("prevention_control", "detection_control"), _("Control method"))
    table = Table(
        key="control-plan",
        title=_("Control plan"),
        columns=[
            Column("number", _("Row"), "number"),
            *(Column(key, named[key], group=groups.get(key, "")) for key in keys),
        ],
        rows=[(line["number"], *(line[key] for key in keys)) for line in kept],
        links=[cell_link(worksheet, line["id"], "characteristic") for line in kept],
        omitted=len(lines) - len(kept),
    )
    approvals = [Approval(_("Prepared by")), Approval(_("Approved by"))]
    return replace(headed(worksheet, _("Control plan"), [table]), approvals=approvals)
