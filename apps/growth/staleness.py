"""Whether a stored study still describes its plan, and if not, why."""

from collections.abc import Iterable
from dataclasses import dataclass
from uuid import UUID

from django.utils.translation import gettext as _

from .methods.study_settings import VERSION
from .models import Plan, Study
from .studies.inputs import NUMBERS
from .studies.wording import label
from .wording import figure


@dataclass(frozen=True)
class StaleStudy:
    plan: Plan
    study: Study
    reasons: list[str]

    @property
    def url(self) -> str:
        return self.study.get_absolute_url()


def reasons(study: Study, plan: Plan) -> list[str]:
    """Empty for a study that is up to date, as it is again once an edit of the plan is taken back."""
    changed = _("%(input)s was %(old)s and is now %(new)s.")
    found = [
        changed % {"input": label(plan.discrete, name), "old": figure(old), "new": figure(new)}
        for name in NUMBERS
        if (old := study.inputs[name]) != (new := getattr(plan, name))
    ]
    if study.method_version != VERSION:
        found.append(changed % {"input": _("Method version"), "old": study.method_version, "new": VERSION})
    return found


def stale_studies(project_ids: Iterable[UUID]) -> list[StaleStudy]:
    """Each plan's latest study, where that is out of date. One query."""
    studies = Study.objects.filter(project__in=list(project_ids)).select_related("plan").defer("results", "settings")
    latest = studies.order_by("plan_id", "-id").distinct("plan_id")
    return [StaleStudy(each.plan, each, why) for each in latest if (why := reasons(each, each.plan))]
