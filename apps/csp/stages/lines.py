"""A stage's figures as plain values, the same in every language. A decision stores them as they are."""

import hashlib
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Any
from uuid import UUID

import orjson

from ..models import Stage, StageState
from .select import EXACT, add_up, text


class Status(StrEnum):
    LISTED = "listed"
    SELECTED = "selected"
    #: In stage 3: its human-error need or its wait from stage 2 is met, but not both.
    PARTLY = "partly"
    OVERRIDDEN = "overridden"
    #: It did not fit, though a later one did.
    PASSED_OVER = "passed_over"
    BELOW_CUT = "below_cut"
    NO_PRICE = "no_price"
    NO_CRITICALITY = "no_criticality"
    NO_NEED = "no_need"
    UNLISTED = "unlisted"


@dataclass(slots=True)
class Line:
    """The field names are part of a snapshot's format."""

    candidate_id: UUID
    name: str
    part_number: str
    spare_class: str | None
    unit_price: Decimal | None
    failure_rate: float | None
    criticality: float | None
    status: str = Status.UNLISTED
    #: What the technical list asks for. In stage 3, what stage 2 left waiting.
    listed: int | None = None
    #: The human-error quantity.
    need: int | None = None
    rank: int | None = None
    percentile: float | None = None
    override: int | None = None
    reason: str = ""
    #: What is bought, and in stage 3 how much of it is for stage 2's waiting items.
    quantity: int = 0
    carried: int = 0
    cost: Decimal | None = None
    cumulative: Decimal | None = None
    #: Of "price", "rate", "criticality" and "need".
    lacks: tuple[str, ...] = ()


def dump(value: Any) -> bytes:
    """JSON in which money is exact text."""
    return orjson.dumps(value, default=text)


@dataclass(frozen=True)
class StageView:
    stage: Stage
    lines: list[Line]
    currency: str
    equipment_cost: Decimal
    #: Per cent of the equipment's cost.
    share: Decimal
    cap: Decimal
    #: The key of the stage that it draws on.
    basis: str | None = None
    #: In stage 3: by how much stages 2 and 3 together pass the contract sum.
    contract_excess: Decimal = Decimal(0)

    @property
    def key(self) -> str:
        return self.stage.key

    @property
    def state(self) -> str:
        return self.stage.state

    @property
    def frozen(self) -> bool:
        return self.state == StageState.DECIDED

    @cached_property
    def bought(self) -> list[Line]:
        return [line for line in self.lines if line.quantity]

    @cached_property
    def total(self) -> Decimal:
        """Of the lines that have a price; `unpriced` are the others."""
        return add_up(line.cost for line in self.bought)

    @property
    def left(self) -> Decimal:
        return EXACT.subtract(self.cap, self.total)

    @property
    def over_cap(self) -> bool:
        return self.total > self.cap

    @cached_property
    def missing(self) -> list[Line]:
        return [line for line in self.lines if line.lacks]

    @property
    def unpriced(self) -> list[Line]:
        return [line for line in self.bought if line.unit_price is None]

    @property
    def needs_reason(self) -> bool:
        """Whether it passes a cap, or may do so."""
        return bool(self.over_cap or self.contract_excess or self.unpriced)

    @cached_property
    def cut(self) -> int | None:
        """The index of the first line that did not fit. Later ones may still be bought from what is left."""
        unfit = (Status.PASSED_OVER, Status.BELOW_CUT)
        return next((at for at, line in enumerate(self.lines) if line.status in unfit), None)

    @property
    def content(self) -> bytes:
        names = ("currency", "equipment_cost", "share", "cap", "basis", "contract_excess", "lines")
        return dump({"format": 1, "key": self.key} | {name: getattr(self, name) for name in names})

    @cached_property
    def version(self) -> str:
        return self.stage.signed_version if self.frozen else hashlib.sha256(self.content).hexdigest()

    @property
    def changed_since_proposed(self) -> bool:
        return self.state == StageState.PROPOSED and self.version != self.stage.signed_version


def thaw(stage: Stage, content: str) -> StageView:
    stored = orjson.loads(content)
    lines = [Line(**each) for each in stored["lines"]]
    for line, each in zip(lines, stored["lines"], strict=True):
        line.candidate_id, line.lacks = UUID(each["candidate_id"]), tuple(each["lacks"])
        for name in ("unit_price", "cost", "cumulative"):
            setattr(line, name, each[name] and Decimal(each[name]))
    money = {name: Decimal(stored[name]) for name in ("equipment_cost", "share", "cap", "contract_excess")}
    return StageView(stage, lines, stored["currency"], basis=stored["basis"], **money)
