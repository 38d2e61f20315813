"""A plan as the optimiser sees it, and the file in which a run keeps that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from typing import Any

import orjson

from ..classing import classify
from ..errors.needs import needs
from ..models import Candidate, Plan, Run, SpareClass
from ..stages.reading import Reader
from ..stages.select import add_up, cost_of, share_of, text
from .shapes import RunBasis, RunLine, RunPart, RunSettings

_AMOUNTS = ("equipment_cost", "total_share", "delivery_share", "error_share")
#: A change of one of these makes a run out of date. A new name does not.
COMPARED = (
    *("unit_price", "failure_rate", "criticality", "per_system", "resupply_days"),
    *("minimum_quantity", "fixed_quantity", "planned_quantity", "insurance"),
)


@dataclass(frozen=True)
class Inputs:
    basis: RunBasis
    parts: Sequence[RunPart]
    #: By candidate: the stage 1 list, and the human-error needs in their order of priority.
    listed: Mapping[str, int]
    needs: Mapping[str, int]

    def share(self, per_cent: str | float) -> Decimal:
        return share_of(Decimal(self.basis.equipment_cost), Decimal(str(per_cent)))

    def budget(self, settings: RunSettings) -> Decimal | None:
        if settings.goal == "target":
            return None
        if settings.goal == "budget":
            return Decimal(settings.budget or 0)
        return self.share(self.basis.total_share if settings.goal == "contract" else self.basis.delivery_share)

    def required_cost(self, insure: bool) -> Decimal:
        return add_up(cost_of(price_of(each), each.required(insure)) for each in self.parts)

    @cached_property
    def listed_digest(self) -> str:
        return self.adoption_digest(self.listed)

    def adoption_digest(self, quantities: Mapping[str, int]) -> str:
        """Of the lines that the optimiser decides; adopting leaves the others as they are."""
        return digest([(each.id, quantities.get(each.id, 0)) for each in self.parts if each.complete])


def price_of(part: RunPart) -> Decimal | None:
    return None if part.unit_price is None else Decimal(part.unit_price)


def digest(value: Any) -> str:
    return sha256(orjson.dumps(value)).hexdigest()[:32]


def _part(plan: Plan, candidate: Candidate) -> RunPart:
    found = classify(plan, candidate)
    return RunPart(
        id=str(candidate.pk),
        name=candidate.name,
        part_number=candidate.part_number,
        unit_price=None if candidate.unit_price is None else text(candidate.unit_price),
        per_system=candidate.per_system,
        failure_rate=candidate.failure_rate,
        criticality=candidate.criticality,
        resupply_days=candidate.resupply_days,
        minimum_quantity=candidate.minimum_quantity,
        fixed_quantity=candidate.fixed_quantity,
        planned_quantity=found.planned_quantity,
        insurance=found.spare_class == SpareClass.INSURANCE,
        expected_demand=found.expected_demand,
        pipeline=found.pipeline,
    )


def read_inputs(reader: Reader) -> Inputs:
    """Call it in `consistent_read` or under a writer."""
    plan = reader.plan
    parts = [_part(plan, each) for each in reader.candidates.values()]
    listed = {str(line.candidate_id): line.quantity for line in reader.technical_list().bought}
    wanted = {str(need.candidate_id): need.quantity for need in needs(plan) if need.quantity}
    basis = RunBasis(
        currency=plan.currency,
        systems=plan.systems,
        annual_hours=float(plan.annual_hours),
        support_years=float(plan.support_years),
        **{name: text(Decimal(getattr(plan, name))) for name in _AMOUNTS},
        candidates=digest([[each.id, *(getattr(each, name) for name in COMPARED)] for each in parts]),
        listed=digest(listed),
        needs=digest(wanted),
    )
    return Inputs(basis, parts, listed, wanted)


def pack(inputs: Inputs, lines: Sequence[RunLine] = ()) -> bytes:
    held = {each.name: getattr(inputs, each.name) for each in fields(inputs)}
    return orjson.dumps({"format": 1, "inputs": held, "lines": lines})


def unpack(content: bytes | memoryview) -> tuple[Inputs, list[RunLine]]:
    """A run of the best stock has a line for each part, and a sensitivity run has none."""
    stored = orjson.loads(content)
    held = stored["inputs"]
    inputs = Inputs(
        RunBasis(**held["basis"]), [RunPart(**each) for each in held["parts"]], held["listed"], held["needs"]
    )
    return inputs, [RunLine(**each) for each in stored["lines"]]


def opened(run: Run) -> tuple[Inputs, list[RunLine]]:
    return unpack(run.file.content)
