"""Where each spares plan stands, for pages that gather many plans."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from .models import Plan, Run, StageKey
from .optimiser.ageing import reasons
from .optimiser.inputs import read_inputs
from .optimiser.shapes import RunPart
from .stages.reading import Reader
from .stages.select import add_up


@dataclass(frozen=True)
class StageStanding:
    key: str
    label: str
    state: str
    state_label: str
    cap: Decimal
    spent: Decimal
    over_cap: bool
    #: Lines that lack a price, a rate, a Cr or a need.
    missing: int
    url: str


@dataclass(frozen=True)
class StaleRun:
    run: Run
    reasons: list[str]

    @property
    def url(self) -> str:
        return self.run.get_absolute_url()


@dataclass(frozen=True)
class Standing:
    plan: Plan
    stages: list[StageStanding]
    #: The contract sum, and what stages 2 and 3 spend of it.
    cap: Decimal
    spent: Decimal
    #: Of what stages 2 and 3 buy, held at one site. None while no candidate has a failure rate.
    availability: float | None
    #: Candidates that the availability leaves out, for want of a rate.
    unrated: int
    #: The latest run of each kind, where that is out of date.
    stale_runs: list[StaleRun]

    @property
    def url(self) -> str:
        return self.plan.get_absolute_url()


def standings(project_ids: Iterable[UUID]) -> list[Standing]:
    """Every plan of these projects, oldest first, in a few queries each however many candidates it has.

    Call it in `consistent_read`.
    """
    plans = list(Plan.objects.filter(project__in=list(project_ids)))
    latest = list(Run.objects.filter(plan__in=plans).order_by("plan_id", "kind", "-id").distinct("plan_id", "kind"))
    return [_standing(plan, [each for each in latest if each.plan_id == plan.pk]) for plan in plans]


def _standing(plan: Plan, runs: list[Run]) -> Standing:
    reader = Reader(plan)
    views, now = [reader.view(key) for key in StageKey.values], read_inputs(reader)
    buying = [reader.view(StageKey.DELIVERY), reader.view(StageKey.FIELD)]
    bought = Counter[str]()
    for view in buying:
        bought.update({str(line.candidate_id): line.quantity for line in view.bought})
    return Standing(
        plan=plan,
        stages=[
            StageStanding(
                key=view.key,
                label=str(view.stage),
                state=view.state,
                state_label=view.stage.get_state_display(),
                cap=view.cap,
                spent=view.total,
                over_cap=view.over_cap,
                missing=len(view.missing),
                url=view.stage.get_absolute_url(),
            )
            for view in views
        ],
        cap=now.share(now.basis.total_share),
        spent=add_up(view.total for view in buying),
        availability=availability_of(now.parts, bought, plan.systems),
        unrated=sum(each.pipeline is None for each in now.parts),
        stale_runs=[StaleRun(each, why) for each in runs if (why := reasons(each, now))],
    )


def availability_of(parts: Sequence[RunPart], quantities: Mapping[str, int], systems: int) -> float | None:
    if not (rated := [each for each in parts if each.pipeline is not None]):
        return None
    import numpy as np  # slow to import

    from .methods.backorders import availability_loss, expected_backorders

    stock = [max(quantities.get(each.id, 0) - each.scheduled, 0) for each in rated]
    short = expected_backorders([each.pipeline or 0 for each in rated], stock)
    return float(np.exp(-availability_loss(short, [each.per_system for each in rated], systems).sum()))
