"""Where the project has moved on from the figures that a plan holds."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from apps.projects.records import plain

from .models import Candidate, Plan
from .money import format_money
from .sources import INTERVALS, interval_figures, read_sources, standing_actions
from .wording import LABELS

#: A change of these is a difference. A name or part number is not: it moves no money.
FOLLOWED = ("per_system", "unit_price", "failure_rate", "criticality")
#: The fields of a difference that says that the item, or the action, is gone.
TIES = ("item", "interval_action")


@dataclass(frozen=True)
class Difference:
    candidate: UUID
    name: str
    field: str
    #: What the plan uses, and what the project says now.
    old: Any
    new: Any

    @property
    def label(self) -> str:
        return str(LABELS[self.field])

    @property
    def key(self) -> str:
        """Names this difference with these values, so that nobody accepts a figure that they have not seen."""
        return sha256(repr(plain([self.candidate, self.field, self.old, self.new])).encode()).hexdigest()[:20]

    def shown(self, currency: str) -> tuple[str, str]:
        if self.field in TIES:
            return "–", _("Deleted") if self.field == "item" else _("Dropped or deleted")
        if self.field == "unit_price":
            return format_money(self.old, currency), format_money(self.new, currency)
        old, new = ("–" if each is None else f"{each:,.10g}" for each in (self.old, self.new))
        return old, new


@dataclass(frozen=True)
class StalePlan:
    plan: Plan
    differences: list[Difference]

    @property
    def url(self) -> str:
        return self.plan.get_absolute_url()


def differences(plan: Plan) -> list[Difference]:
    """Empty for a plan that is up to date, as it is again once the project's edit is taken back."""
    return _differences([plan])[plan.pk]


def version_of(found: Iterable[Difference]) -> str:
    return sha256("".join(each.key for each in found).encode()).hexdigest()[:20]


def stale_plans(project_ids: Iterable[UUID]) -> list[StalePlan]:
    """At most five queries."""
    plans = list(Plan.objects.filter(project__in=list(project_ids)))
    found = _differences(plans)
    return [StalePlan(plan, found[plan.pk]) for plan in plans if found[plan.pk]]


def _differences(plans: Sequence[Plan]) -> dict[UUID, list[Difference]]:
    found: dict[UUID, list[Difference]] = defaultdict(list)
    tied = Candidate.objects.filter(Q(item__isnull=False) | Q(interval_action__isnull=False), plan__in=plans)
    candidates = list(tied.values("id", "plan", "name", "basis", *TIES, *FOLLOWED, *INTERVALS))
    if not candidates:
        return found
    projects, classes = {plan.project_id for plan in plans}, {plan.pk: plan.severity_classes for plan in plans}
    sources = read_sources(projects)
    wanted = {each["interval_action"] for each in candidates} - {None}
    actions = dict(standing_actions(projects).filter(pk__in=wanted).values_list("pk", "text"))
    for held in candidates:
        now: dict[str, Any] = {}
        if source := sources.get(held["item"]):
            figures = source.figures(classes[held["plan"]])
            now = {name: figures[name] for name in FOLLOWED}
        elif held["item"]:
            now["item"] = None
        if held["interval_action"] in actions:
            now |= interval_figures(actions[held["interval_action"]])
        elif held["interval_action"]:
            now["interval_action"] = None
        for name, value in now.items():
            if value != held[name] and (name not in held["basis"] or plain(value) != held["basis"][name]):
                found[held["plan"]].append(Difference(held["id"], held["name"], name, held[name], value))
    return found
