"""What a run is asked and what it finds. These are stored as JSON, so money is text and no field is ever renamed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

#: Stored with a run, after the version of the mathematics. It rises when the same inputs would give another answer.
VERSION = "1.1"
#: Without a stage 1 list, the Cr ranking buys of each item what covers its pipeline with this chance.
PROTECTION = 0.9


@dataclass(frozen=True)
class RunBase:
    name: str
    systems: int
    shipping_days: float = 0
    repair_percent: float = 0
    repair_days: float = 0


@dataclass(frozen=True)
class RunSettings:
    """`goal` to `target_percent` are for the best stock, and the three lists for the budget sensitivity."""

    goal: Literal["contract", "delivery", "budget", "target"] = "contract"
    budget: str | None = None
    target_percent: float | None = None
    objective: Literal["availability", "backorders"] = "availability"
    insure: bool = False
    time_limit: float = 20
    bases: Sequence[RunBase] = ()
    shares: Sequence[float] = ()
    rate_factors: Sequence[float] = ()
    error_shares: Sequence[float] = ()

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> "RunSettings":
        return cls(**{**stored, "bases": [RunBase(**each) for each in stored.get("bases", ())]})


@dataclass(frozen=True)
class RunBasis:
    """The plan's figures at the time, and digests of its candidates, its stage 1 list and its human-error needs."""

    currency: str
    systems: int
    annual_hours: float
    support_years: float
    equipment_cost: str
    total_share: str
    delivery_share: str
    error_share: str
    candidates: str
    listed: str
    needs: str


@dataclass(slots=True)
class RunPart:
    """A candidate as a run saw it."""

    id: str
    name: str
    part_number: str
    unit_price: str | None
    per_system: int
    failure_rate: float | None
    criticality: float | None
    resupply_days: float | None
    minimum_quantity: int
    fixed_quantity: int | None
    planned_quantity: int
    insurance: bool
    expected_demand: float | None
    pipeline: float | None

    @property
    def complete(self) -> bool:
        return self.unit_price is not None and self.pipeline is not None

    @property
    def scheduled(self) -> int:
        """Units that scheduled replacement uses up, and which therefore cover no failure."""
        return self.planned_quantity if self.fixed_quantity is None else min(self.planned_quantity, self.fixed_quantity)

    def required(self, insure: bool) -> int:
        if self.fixed_quantity is not None:
            return self.fixed_quantity
        return max(self.planned_quantity, self.minimum_quantity, int(insure and self.insurance))


@dataclass(slots=True)
class RunLine:
    """What a run buys of one candidate. `bases` is in the order of the settings, and empty for one site."""

    quantity: int
    cost: str | None = None
    backorders: float | None = None
    ranking_quantity: int | None = None
    depot: int | None = None
    bases: Sequence[int] = ()


@dataclass(frozen=True)
class RunOutcome:
    """What one stock costs and achieves."""

    cost: str
    availability: float
    backorders: float
    items: int
    units: int


@dataclass(frozen=True)
class RunPoint:
    cost: float
    availability: float
    backorders: float


@dataclass(frozen=True)
class RunCoverage:
    """How many candidates were weighed, and how many lack each figure."""

    weighed: int
    no_price: int
    no_rate: int
    no_criticality: int
    has_list: bool


@dataclass(frozen=True)
class RunStock:
    """`money` is the budget, or what the target costs. No stock does better than `bound`, in what was sought."""

    coverage: RunCoverage
    money: str
    optimum: RunOutcome
    proven: bool
    bound: float
    gap: float
    ranking: RunOutcome
    required: RunOutcome
    listed: RunOutcome | None
    #: The curve's cost of the availability that the ranking reaches.
    matching_cost: float
    curve: Sequence[RunPoint]
    ranking_curve: Sequence[RunPoint]
    #: The digest that a stage 1 list has once this stock is adopted.
    adopted: str


@dataclass(frozen=True)
class RunCell:
    """Availabilities, null where the share does not pay for the required quantities.

    `held` is that of the stock chosen for the plan's own rates, when the rates are `rate_factor` times those.
    """

    share: float
    rate_factor: float
    budget: str
    optimum: float | None = None
    held: float | None = None
    ranking: float | None = None
    gap: float = 0


@dataclass(frozen=True)
class RunErrorShare:
    """How many of the human-error needs a share pays for, and what it leaves for stage 2's next items."""

    share: float
    budget: str
    met: int
    needs: int
    spent: str
    left: str


@dataclass(frozen=True)
class RunSweep:
    coverage: RunCoverage
    cells: Sequence[RunCell]
    error_shares: Sequence[RunErrorShare]
