"""What a plan buys, how much of its budget that takes, and what is missing or out of date."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _

from ..classing import classify
from ..models import Plan, SpareClass, StageKey
from ..money import format_money
from ..stages import wording
from ..stages.reading import Reader, StageView
from ..stages.select import add_up, share_of
from ..staleness import Difference, differences

#: Stage 1 only sizes the contract.
_BUYING = (StageKey.DELIVERY, StageKey.FIELD)
NO_SPARE, UNKNOWN = "none", "unknown"


@dataclass
class Purchase:
    name: str
    part_number: str
    delivery: int = 0
    field: int = 0
    #: None where a price is missing.
    cost: Decimal | None = Decimal(0)


@dataclass(frozen=True)
class Concern:
    code: str
    text: str
    url: str
    serious: bool = False


@dataclass(frozen=True)
class Summary:
    #: The technical list in force, then stages 2 and 3.
    stages: list[StageView]
    #: The dearest first.
    purchases: list[Purchase]
    spent: Decimal
    contract_sum: Decimal
    #: Counts of candidates by class, `NO_SPARE` and `UNKNOWN`.
    classes: dict[str, int]
    concerns: list[Concern]
    differences: list[Difference]


def summarise(plan: Plan) -> Summary:
    """Call it in `consistent_read`."""
    reader, found = Reader(plan), differences(plan)
    stages = [reader.technical_list(), *map(reader.view, _BUYING)]
    classes = Counter(
        each.spare_class or (UNKNOWN if each.expected_demand is None else NO_SPARE)
        for each in (classify(plan, candidate) for candidate in reader.candidates.values())
    )
    return Summary(
        stages,
        _purchases(stages[1:]),
        add_up(view.total for view in stages[1:]),
        share_of(plan.equipment_cost, plan.total_share),
        {key: classes[key] for key in (*SpareClass.values, NO_SPARE, UNKNOWN)},
        [*_of_stages(plan, reader, stages), *_of_candidates(plan, reader)],
        found,
    )


def _purchases(stages: list[StageView]) -> list[Purchase]:
    bought: dict[UUID, Purchase] = {}
    for view in stages:
        for line in view.bought:
            each = bought.setdefault(line.candidate_id, Purchase(line.name, line.part_number))
            setattr(each, view.key, line.quantity)
            each.cost = None if each.cost is None or line.cost is None else add_up([each.cost, line.cost])
    return sorted(bought.values(), key=lambda each: (each.cost is not None, -(each.cost or 0)))


def _of_stages(plan: Plan, reader: Reader, stages: list[StageView]) -> list[Concern]:
    concerns = []
    for view in stages:
        values = {
            "stage": view.stage,
            "over": format_money(-view.left, view.currency),
            "excess": format_money(view.contract_excess, view.currency),
            "lines": len(view.missing),
            "figures": len(reader.drift(view)),
        }
        checks = {
            "over_cap": (view.over_cap, _("%(stage)s passes its cap by %(over)s.")),
            "over_contract": (view.contract_excess, _("Stages 2 and 3 pass the contract sum by %(excess)s.")),
            "incomplete": (values["lines"], _("%(stage)s has lines that lack a figure: %(lines)s")),
            "changed": (view.changed_since_proposed, _("%(stage)s has changed since it was proposed.")),
            "drift": (values["figures"], _("%(stage)s is decided, and figures have changed since: %(figures)s")),
        }
        url = view.stage.get_absolute_url()
        concerns += [
            Concern(code, text % values, url, code.startswith("over")) for code, (so, text) in checks.items() if so
        ]
        if excess := wording.repriced_excess(reader, view):
            concerns.append(Concern("repriced", f"{view.stage}: {excess}", url, serious=True))
    if unbought := wording.unbought_planned(reader):
        concerns.append(Concern("planned_unbought", unbought, stages[-1].stage.get_absolute_url()))
    if reader.candidates and not stages[0].bought:
        text = _("There is no technical list yet. Import, type or optimise one in stage 1.")
        concerns.append(Concern("no_list", text, stages[0].stage.get_absolute_url()))
    return concerns


def _of_candidates(plan: Plan, reader: Reader) -> list[Concern]:
    url = reverse("csp-candidates", args=[plan.pk])
    if not reader.candidates:
        return [Concern("no_candidates", _("Add the project's items as candidates, or import a parts list."), url)]
    texts = {
        "unit_price": _("Candidates without a price: %(count)s"),
        "failure_rate": _("Candidates without a failure rate: %(count)s"),
        "criticality": _("Candidates without a Cr: %(count)s"),
    }
    concerns = []
    for name, text in texts.items():
        if names := [each.name[:40] for each in reader.candidates.values() if getattr(each, name) is None]:
            some = ", ".join(names[:3]) + (", …" if len(names) > 3 else "")
            counted = text % {"count": f"{len(names):,}"}
            concerns.append(Concern(f"no_{name}", f"{counted} ({some})", f"{url}?show={name}"))
    return concerns
