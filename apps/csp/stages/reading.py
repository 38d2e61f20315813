"""Reads a plan's stages: a decided one from its snapshot, and the others from the plan as it stands."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from uuid import UUID

from ..classing import classify
from ..errors.needs import needs
from ..models import Candidate, Entry, Plan, Snapshot, Stage, StageKey
from . import choosing
from .lines import Line, StageView, Status, thaw
from .select import EXACT, add_up, cost_of, share_of

__all__ = ["Drift", "Line", "Reader", "StageView", "read_stage", "read_stages"]


@dataclass(frozen=True)
class Drift:
    """A figure that has changed since a decision. `field` is "deleted" for a candidate that is gone."""

    line: Line
    field: str
    decided: Decimal | float | None
    current: Decimal | float | None


def read_stages(plan: Plan) -> dict[str, StageView]:
    """In a number of queries that does not grow with the plan. Call it in `consistent_read` or under a writer."""
    reader = Reader(plan)
    return {key: reader.view(key) for key in StageKey.values}


def read_stage(plan: Plan, key: str) -> StageView:
    return Reader(plan).view(key)


class Reader:
    """Works out only the stages that are asked for, and each once."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.stages = {stage.key: stage for stage in plan.stages.all()}
        self._views: dict[str, StageView] = {}

    @cached_property
    def candidates(self) -> dict[UUID, Candidate]:
        return {each.pk: each for each in self.plan.candidates.all()}

    def view(self, key: str) -> StageView:
        if key not in self._views:
            stage = self.stages[key]
            if stage.snapshot:
                self._views[key] = thaw(stage, Snapshot.objects.get(pk=stage.snapshot).content)
            elif stage.is_list:
                self._views[key] = self._technical_list(stage)
            else:
                self._views[key] = self._delivery(stage) if key == StageKey.DELIVERY else self._field(stage)
        return self._views[key]

    def technical_list(self) -> StageView:
        """The one that stage 2 draws on: the updated list, once it asks for anything."""
        updated = self.view(StageKey.UPDATED)
        return updated if updated.bought else self.view(StageKey.FIRST)

    def others(self, view: StageView) -> list[Line]:
        """The candidates that are not in a stage, and could be put there."""
        present = {line.candidate_id for line in view.lines}
        return [] if view.frozen else [self._line(pk) for pk in self.candidates if pk not in present]

    def drift(self, view: StageView) -> list[Drift]:
        """What has changed under a decided stage."""
        found = []
        for line in view.lines if view.frozen else ():
            if (candidate := self.candidates.get(line.candidate_id)) is None:
                found.append(Drift(line, "deleted", None, None))
                continue
            for name in ("unit_price", "failure_rate", "criticality"):
                if getattr(line, name) != getattr(candidate, name):
                    found.append(Drift(line, name, getattr(line, name), getattr(candidate, name)))
        return found + self._needs_drift(view) if view.frozen and view.key == StageKey.FIELD else found

    def _needs_drift(self, view: StageView) -> list[Drift]:
        """The field test goes on after the decision, and may call for other human-error quantities."""
        lines = {line.candidate_id: line for line in view.lines if line.candidate_id in self.candidates}
        now = {need.candidate_id: need.quantity for need in needs(self.plan)}
        lines |= {pk: self._line(pk) for pk in now if pk not in lines}
        return [
            Drift(line, "need", line.need or 0, now.get(pk) or 0)
            for pk, line in lines.items()
            if (line.need or 0) != (now.get(pk) or 0)
        ]

    def repriced(self, view: StageView) -> Decimal:
        """What a stage's quantities cost at today's prices. A line whose price is gone keeps the one that it had."""
        prices = {pk: each.unit_price for pk, each in self.candidates.items() if each.unit_price is not None}
        return add_up(cost_of(prices.get(line.candidate_id, line.unit_price), line.quantity) for line in view.bought)

    def unbought_planned(self) -> list[str]:
        """The names of the items whose planned replacements stages 2 and 3 do not cover, once these buy anything."""
        bought = Counter[UUID]()
        for key in (StageKey.DELIVERY, StageKey.FIELD):
            bought.update({line.candidate_id: line.quantity for line in self.view(key).bought})
        return [
            each.name
            for pk, each in self.candidates.items()
            if bought
            and (each.interval_hours or each.interval_months)
            and classify(self.plan, each).planned_quantity > bought[pk]
        ]

    def _line(self, pk: UUID) -> Line:
        each = self.candidates[pk]
        kind = classify(self.plan, each).spare_class
        return Line(pk, each.name, each.part_number, kind, each.unit_price, each.failure_rate, each.criticality)

    def _drawn(self, source: Line) -> Line:
        """With today's figures. An item that was deleted after a decision listed it has none, and stays in sight."""
        if source.candidate_id in self.candidates:
            return self._line(source.candidate_id)
        return Line(source.candidate_id, source.name, source.part_number, None, None, None, None)

    def _entered(self, stage: Stage, lines: dict[UUID, Line]) -> list[Line]:
        """`lines` with what people have entered, which may add more."""
        entries = Entry.objects.filter(stage=stage).order_by("candidate_id")
        for pk, quantity, override, reason in entries.values_list("candidate", "quantity", "override", "reason"):
            if pk not in lines:
                lines[pk] = self._line(pk)
            lines[pk].override, lines[pk].reason = override, reason
            if stage.is_list:
                lines[pk].listed = quantity
        return list(lines.values())

    def _empty(self, stage: Stage, share: Decimal, basis: str | None = None) -> StageView:
        cost = self.plan.equipment_cost
        return StageView(stage, [], self.plan.currency, cost, share, share_of(cost, share), basis)

    def _technical_list(self, stage: Stage) -> StageView:
        lines = choosing.technical_list(self._entered(stage, {}))
        return replace(self._empty(stage, self.plan.total_share), lines=_unasked(lines))

    def _delivery(self, stage: Stage) -> StageView:
        basis = self.technical_list()
        view = self._empty(stage, self.plan.delivery_share, basis.key)
        lines = {each.candidate_id: self._drawn(each) for each in basis.bought}
        for each in basis.bought:
            lines[each.candidate_id].listed = each.quantity
        return replace(view, lines=_unasked(choosing.first_delivery(self._entered(stage, lines), view.cap)))

    def _field(self, stage: Stage) -> StageView:
        delivery = self.view(StageKey.DELIVERY)
        view = self._empty(stage, self.plan.error_share, delivery.key)
        lines, waiting = {}, []
        for need in needs(self.plan):
            if need.quantity != 0:
                line = lines[need.candidate_id] = self._line(need.candidate_id)
                line.need, line.lacks = need.quantity, ("need",) if need.quantity is None else ()
        # An override in stage 2 is a decision about that item, which the remainder must not undo.
        for each in delivery.lines:
            if each.listed and not each.quantity and each.override is None:
                if each.candidate_id not in lines:
                    lines[each.candidate_id] = self._drawn(each)
                waiting.append(line := lines[each.candidate_id])
                line.listed, line.rank, line.percentile = each.listed, each.rank, each.percentile
        view = replace(view, lines=_unasked(choosing.field_test(self._entered(stage, lines), waiting, view.cap)))
        contract = share_of(self.plan.equipment_cost, self.plan.total_share)
        excess = EXACT.subtract(add_up([delivery.total, view.total]), contract)
        return replace(view, contract_excess=max(excess, Decimal(0)))


def _unasked(lines: Iterable[Line]) -> list[Line]:
    """Nothing is missing from a line that asks for nothing, such as one that has only a remark."""
    lines = list(lines)
    for line in lines:
        if line.override == 0:
            line.lacks = ()
        elif not (line.listed or line.need or line.override or "need" in line.lacks):
            line.status, line.lacks = Status.UNLISTED, ()
    return lines
