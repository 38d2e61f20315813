"""The figures as JSON. Closed meetings store them, so a key is never renamed or removed within a format."""

from typing import TypedDict

FORMAT = 1


class Levels(TypedDict):
    H: int
    M: int
    L: int


class Totals(TypedDict):
    """Sums and AP cover rows that have S, O and D. AP and required action are null where no AP table fits."""

    rows: int
    rated_rows: int
    action_required: int | None
    ap: Levels | None
    ap_after: Levels | None
    rpn_sum: int
    rpn_sum_after: int
    rpn_sum_achieved: int
    rpn_index: float | None
    rpn_index_achieved: float | None


class WorksheetFigures(TypedDict):
    id: str
    name: str
    scale: int
    totals: Totals


class Point(TypedDict):
    """The totals just after a change, by the AP tables of that time."""

    revision: int
    at: str
    date: str
    totals: Totals


class RatedRow(TypedDict):
    id: str
    worksheet: str
    worksheet_name: str
    item: str
    failure_mode: str
    cause: str
    severity: int | None
    occurrence: int | None
    detection: int | None
    rpn: int | None
    ap: str | None
    rpn_after: int | None
    ap_after: str | None
    rpn_achieved: int | None
    action: str
    url: str


class LateAction(TypedDict):
    id: str
    text: str
    owner: str
    due_date: str
    days_late: int
    failure_mode: str
    url: str


class Actions(TypedDict):
    open: int
    overdue: int
    closed: int
    latest: list[LateAction]


class RiskCell(TypedDict):
    likelihood: int
    effect: int
    risk: str
    count: int


class ProductionRisk(TypedDict):
    id: str
    reference: str
    name: str
    likelihood: int
    effect: int
    risk: str
    #: Likelihood levels gained since design.
    moved: int
    url: str


class Production(TypedDict):
    rows: int
    unassessed: int
    risks: Levels
    cells: list[RiskCell]
    worst: list[ProductionRisk]


class GrowthPlan(TypedDict):
    """Its values are reliabilities after trials where `discrete`, else MTBFs after hours."""

    id: str
    name: str
    discrete: bool
    decimals: int
    goal: float
    planned: float
    estimate: float | None
    lower: float | None
    upper: float | None
    tested: float
    failures: int
    verdict: str
    curve: list[list[float]]
    url: str


class SparesStage(TypedDict):
    key: str
    state: str
    cap: str
    spent: str
    over_cap: bool
    missing: int
    url: str


class SparesPlan(TypedDict):
    """Amounts are decimal text."""

    id: str
    name: str
    currency: str
    cap: str
    spent: str
    availability: float | None
    unrated: int
    stages: list[SparesStage]
    url: str


class StaleResult(TypedDict):
    """`kind` is growth_study, spares_plan, spares_stock, spares_sensitivity or weight_sensitivity."""

    kind: str
    name: str
    differences: int
    url: str


class Named(TypedDict):
    id: str
    name: str
    marking: str


class Figures(TypedDict):
    format: int
    project: Named
    revision: int
    as_of: str
    totals: Totals
    worksheets: list[WorksheetFigures]
    history: list[Point]
    worst_rows: list[RatedRow]
    actions: Actions
    production: Production
    growth: list[GrowthPlan]
    spares: list[SparesPlan]
    stale: list[StaleResult]
