"""How the updated technical list differs from the first."""

from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from .lines import Line, StageView
from .select import EXACT


@dataclass(frozen=True)
class Difference:
    candidate_id: UUID
    name: str
    part_number: str
    first_quantity: int
    updated_quantity: int
    #: Zero for what a list does not ask for, and None where its price is missing.
    first_cost: Decimal | None
    updated_cost: Decimal | None

    @property
    def cost_change(self) -> Decimal | None:
        if self.first_cost is None or self.updated_cost is None:
            return None
        return EXACT.subtract(self.updated_cost, self.first_cost)


def _figures(line: Line | None) -> tuple[int, Decimal | None]:
    return (line.quantity, line.cost) if line else (0, Decimal(0))


def differences(first: StageView, updated: StageView) -> list[Difference]:
    """In quantity or cost, the largest change of cost first. There are none while either list is empty."""
    before, after = ({line.candidate_id: line for line in view.bought} for view in (first, updated))
    found = []
    for pk, line in (before | after).items() if before and after else ():
        old, new = _figures(before.get(pk)), _figures(after.get(pk))
        if old != new:
            found.append(Difference(pk, line.name, line.part_number, old[0], new[0], old[1], new[1]))
    return sorted(found, key=lambda each: (each.cost_change is not None, -abs(each.cost_change or Decimal(0))))
