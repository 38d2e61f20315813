"""Scenarios to and from a spreadsheet, and a study's curves as one long table."""

from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange import plain
from apps.exchange.findings import Findings
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.jobs.running import Progress
from apps.reports.wording import show_input
from apps.tables import Workbook
from apps.tables.labels import FieldSpec, Kind, Vocabulary
from apps.tables.writing import Column, Table

from ..importing import check_target, target_plan
from ..models import Plan, Scenario, Study
from ..numerals import settled
from ..services import scenarios
from ..wording import level_title, time_title
from .blocks import facts
from .inputs import NUMBERS
from .wording import label, symbol, verdict

_LABELS = {
    "name": gettext_lazy("Scenario"),
    "initial": gettext_lazy("Initial value"),
    "goal": gettext_lazy("Goal value"),
    "length": gettext_lazy("Length of the test"),
    "management_strategy": gettext_lazy("Management strategy"),
    "fix_effectiveness": gettext_lazy("Fix effectiveness"),
}
_WORDS = Vocabulary(
    [
        FieldSpec("name", Kind.ANY, "scenario, 시나리오", weak="name, case, option, 이름, 구분, 대안"),
        FieldSpec("initial", Kind.ANY, "initial, ri, mi, 초기"),
        FieldSpec("goal", Kind.ANY, "goal, target, rg, mg, 목표"),
        FieldSpec(
            "length",
            Kind.ANY,
            "trials, test hours, test time, duration, length of the test, 시험 횟수, 시험 발수, 시험 시간, 시험 길이",
            weak="t, hours",
        ),
        FieldSpec("management_strategy", Kind.ANY, "management strategy, ms, 관리 전략"),
        FieldSpec(
            "fix_effectiveness", Kind.ANY, "fix effectiveness, fef, 시정조치 효율, 수정 효과, 개선 효과", weak="d"
        ),
    ],
    subject="name",
)


def scenario_table(plan: Plan) -> Table:
    columns = [Column(_("Scenario"), width=32), *(Column(label(plan.discrete, name), "number", 24) for name in NUMBERS)]
    rows = list(plan.scenarios.values_list(*scenarios.FIELDS))
    return Table(_("Scenarios"), columns, rows, len(rows))


def curve_table(study: Study) -> Table:
    """A line for each point of every curve, for a chart of one's own."""
    discrete, results = study.inputs["discrete"], study.results
    drawn, tail = results["simulation"], (1 - study.settings["band"]) / 2
    curves: list[tuple[str, float | None, Any]] = [(_("The plan"), None, results["curve"])]
    for sweep in results["sweeps"]:
        name = symbol(discrete, sweep["parameter"])
        curves += [(name, *each) for each in zip(sweep["values"], sweep["curves"], strict=True)]
    for side, share in (("low", tail), ("median", 0.5), ("high", 1 - tail)):
        curve = {"obstacle": "", "at": drawn["at"], "values": drawn[side]}
        curves.append((_("Monte Carlo quantile"), round(share, 9), curve))
    rows = [
        (name, value, *point, verdict(curve["obstacle"]) if curve["obstacle"] else None)
        for name, value, curve in curves
        for point in list(zip(curve["at"], curve["values"], strict=True)) or [(None, None)]
    ]
    numbers = [Column(each, "number") for each in (_("Value"), time_title(discrete), level_title(discrete))]
    block = [(each.label, show_input(each.value)) for each in facts(study)]
    return Table(_("Curves"), [Column(_("Curve")), *numbers, Column(_("Note"))], rows, len(rows), facts=block)


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    plan = target_plan(to)
    tables, outcome = plain.tables(workbook, choices, _WORDS, _("Scenario"))
    present, met = set(plan.scenarios.values_list("name", flat=True)) - {""}, set[str]()
    total = plan.scenarios.count()
    for table in tables:
        lines = settled(table.lines(), () if plan.discrete else NUMBERS) if "name" in table.places else []
        shown, records = [name for name in scenarios.FIELDS if name in table.places], []
        for row, cells in lines[: 10 * scenarios.MOST_SCENARIOS]:
            try:
                record = scenarios.clean(plan, dict.fromkeys(shown) | cells)
                if record["name"] in met:
                    raise ValidationError({"name": _("An earlier line has this name.")})
            except ValidationError as error:
                for name, messages in error.message_dict.items():
                    Findings(outcome).note(table, row, name, messages[0])
            else:
                records.append(record)
                met |= {record["name"]} - {""}
        known = sum(each["name"] in present for each in records)
        total += len(records) - known
        if max(total, len(lines)) > scenarios.MOST_SCENARIOS:
            outcome.problem = _("A plan has at most 12 scenarios.")
        outcome.sheets.append(
            table.described(
                figures=[
                    Figure("added", _("New rows"), len(records) - known),
                    Figure("updated", _("Existing rows"), known),
                ],
                headings=[Heading(str(_LABELS[name])) for name in shown],
                rows=[[cells.get(name, "") for name in shown] for _row, cells in lines],
                source_rows=[row + 1 for row, _cells in lines],
                payload=records,
            )
        )
    return outcome


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """A line with a scenario's name updates it."""
    plan = target_plan(to)
    with scenarios.changing(to.user, plan, "import") as writer:
        named = {each.name: each for each in plan.scenarios.exclude(name="")}
        for values in (each for sheet in sheets for each in sheet.payload):
            if values["name"] in named:
                writer.update(named[values["name"]], **values)
            else:
                writer.create(Scenario(project=to.project, plan=plan, **values))
        if writer.operations():
            writer.detail = {"source": source}
    return {"plan": str(plan.pk)}


KIND = ImportKind(
    label=gettext_lazy("Scenarios"),
    fields=_LABELS | plain.LEAVE_OUT,
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("growth-scenarios", args=[result["plan"]]),
    section="growth",
    layouts=partial(plain.layouts, vocabulary=_WORDS),
    finding_titles={"refused": gettext_lazy("Cells that could not be read")},
    check_target=check_target,
)
