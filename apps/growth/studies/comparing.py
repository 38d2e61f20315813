"""A plan beside its scenarios. Derived when read, so it is never out of date."""

from dataclasses import asdict, dataclass, replace
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from apps.reports import blocks as b
from apps.reports.wording import show

from ..curves import decimals
from ..methods.study_results import PlannedCurve
from ..methods.study_settings import StudyInputs
from ..models import Plan
from ..wording import figure
from . import drawing
from .inputs import NUMBERS, inputs_of, under, why_infeasible
from .wording import label


@dataclass(frozen=True)
class ComparedScenario:
    """The plan itself has no `id`. An infeasible scenario has an `explanation` in place of its figures."""

    id: str | None
    name: str
    inputs: StudyInputs
    curve: PlannedCurve
    explanation: str
    expected_failures: float | None = None
    b_modes: float | None = None
    surfaced: float | None = None


def compare(plan: Plan) -> list[ComparedScenario]:
    """The plan comes first."""
    found = [_compared(None, _("The plan"), inputs_of(plan))]
    for at, each in enumerate(plan.scenarios.all(), 1):
        found.append(_compared(each.pk, each.name or _("Scenario %(number)s") % {"number": at}, under(plan, each)))
    return found


def _compared(pk: UUID | None, name: str, inputs: StudyInputs) -> ComparedScenario:
    from ..methods.studying import planned  # NumPy is slow to import

    found = ComparedScenario(str(pk) if pk else None, name, inputs, planned(inputs), why_infeasible(inputs))
    if found.explanation:
        return found
    curve, end = inputs.curve(), inputs.length
    return replace(
        found, expected_failures=curve.failures(0, end), b_modes=curve.b_modes(end), surfaced=curve.surfaced(end)
    )


def table(plan: Plan, compared: list[ComparedScenario]) -> b.Table:
    places = {"length": 0 if plan.discrete else 1, "initial": decimals(plan), "goal": decimals(plan)}
    columns = [
        b.Column("name", _("Scenario")),
        *(b.Column(name, label(plan.discrete, name), "number", decimals=places.get(name, 3)) for name in NUMBERS),
        *drawing.curve_columns(plan),
        b.Column("expected_failures", _("Expected failures"), "number", decimals=2),
        b.Column("b_modes", _("Expected B-modes"), "number", decimals=2),
        b.Column("surfaced", _("Fraction surfaced (%)"), "number", decimals=1),
    ]
    rows: list[list[b.Value]] = [
        [
            each.name,
            *(getattr(each.inputs, name) for name in NUMBERS),
            *drawing.curve_cells(each.inputs, asdict(each.curve)),
            each.expected_failures,
            each.b_modes,
            each.surfaced and 100 * each.surfaced,
        ]
        for each in compared
    ]
    return b.Table(key="scenario-table", columns=columns, rows=rows)


def side_by_side(rows: b.Table) -> b.Table:
    """`table` with a column for each scenario. Its figures become text, since a column has one number format."""

    def cell(column: b.Column, value: Any) -> str:
        return figure(value) if column.key in NUMBERS else show(value, column.decimals)

    tones = drawing.verdict_tones()
    columns = [b.Column(f"scenario_{at}", str(row[0]), "number", tones=tones) for at, row in enumerate(rows.rows)]
    lines = [[each.label, *(cell(each, row[at]) for row in rows.rows)] for at, each in enumerate(rows.columns) if at]
    return replace(rows, columns=[b.Column("figure", _("Scenario")), *columns], rows=lines, half=len(columns) <= 3)


def blocks(plan: Plan, *, across: bool = False) -> list[b.Block]:
    """Nothing for a plan without scenarios."""
    compared = compare(plan)
    if len(compared) == 1:
        return []
    figures = side_by_side(table(plan, compared)) if across else table(plan, compared)
    curves = [(each.name, asdict(each.curve), each.id is None) for each in compared]
    description = _("The planning curve of the plan and of each feasible scenario.")
    plot = drawing.curves_plot("scenario-curves", inputs_of(plan), curves, description)
    notes = [
        b.Text(key=f"scenario-{at}", text=f"{each.name}: {each.explanation}", tone="bad")
        for at, each in enumerate(compared)
        if each.explanation
    ]
    return [replace(plot, half=figures.half, tall=figures.half), figures, *notes]
