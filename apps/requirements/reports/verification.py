"""The DVP&R as a report."""

from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.failures.models import Worksheet
from apps.reports.blocks import Approval, Column, Fact, Report, Table, Value

from ..models import Result, Verification
from ..plan import TYPED
from .parts import priority_column, result_tones, some


def labels() -> dict[str, Any]:
    fields = Verification.logged_fields()
    return {name: capfirst(fields[name].verbose_name) for name in ("test", *TYPED)}


def report_of(worksheet: Worksheet, lines: list[dict[str, Any]]) -> Report:
    """`lines` are as `plan.read_plan` gives them."""
    planned = [each for each in lines if each["state"] != "orphaned"]
    results = [each["result"] for each in planned if each["state"] == "current"]
    blocks = [_table("plan", _("Verification plan"), planned)]
    if orphans := [each for each in lines if each["state"] == "orphaned"]:
        blocks.append(_table("orphaned", _("Tests that the worksheet no longer names"), orphans))
    return Report(
        title=_("Design verification plan and report (DVP&R)"),
        subtitle=worksheet.name,
        title_block=[
            Fact(_("Project"), worksheet.project.name),
            Fact(_("AP table"), str(worksheet.table.name) if worksheet.table else worksheet.ap_withheld),
            Fact(_("Date"), timezone.localdate()),
            Fact(_("Tests"), len(planned)),
            *(Fact(str(each.label), results.count(each)) for each in (Result.PASSED, Result.FAILED)),
        ],
        marking=worksheet.project.marking,
        approvals=[Approval(_("Prepared by")), Approval(_("Approved by"))],
        blocks=blocks,
    )


def _table(key: str, title: str, lines: list[dict[str, Any]]) -> Table:
    label = {name: str(each) for name, each in labels().items()}
    columns = [
        Column("test", label["test"]),
        Column("modes", _("Failure modes")),
        Column("requirements", _("Requirements")),
        priority_column(_("Worst AP")),
        *(Column(name, label[name]) for name in ("acceptance", "sample_size", "owner")),
        *(Column(name, label[name], "date") for name in ("planned_date", "actual_date")),
        Column("result", label["result"], "badge", tones=result_tones()),
        Column("report", label["report"]),
    ]
    rows = [[shown[each.key] for each in columns] for shown in map(_shown, lines)]
    return Table(key=key, title=title, columns=columns, rows=rows)


def _shown(line: dict[str, Any]) -> dict[str, Value]:
    earlier = _("Reworded. Its entries were made for “%(test)s”.") % {"test": line["earlier_test"]}
    return line | {
        "test": f"{line['test']}\n({earlier})" if line["earlier_test"] else line["test"],
        "modes": some([f"#{each['number']} {each['text']}" for each in line["modes"]]),
        "requirements": some([each["name"] for each in line["requirements"]], ", "),
        "result": str(Result(line["result"]).label) if line["result"] else "",
        **{name: line[name] and date.fromisoformat(line[name]) for name in ("planned_date", "actual_date")},
    }
