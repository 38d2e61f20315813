"""Whether an incident counts as a human error, and why not. Baek and Ha 2021, section 2.6."""

from collections import Counter
from collections.abc import Iterable
from uuid import UUID

from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from ..models import Incident, IncidentCause, Plan
from .naming import Catalogue, Tally

HUMAN = (IncidentCause.REMOVAL, IncidentCause.INSTALLATION, IncidentCause.OPERATION, IncidentCause.MAINTENANCE)

#: By key: the verdict (counted, excluded, or open until someone completes the line), and its words.
REASONS = {
    "human_error": ("counted", _("Counted: human error")),
    "technical": ("excluded", _("Excluded: technical cause")),
    "quality": ("excluded", _("Excluded: quality cause")),
    "facility": ("excluded", _("Excluded: facility cause")),
    "design_change": ("excluded", _("Excluded: ended by a design change")),
    "support_equipment": ("excluded", _("Excluded: ended by support equipment")),
    "facility_work": ("excluded", _("Excluded: ended by facility work")),
    "no_cause": ("open", _("Open: choose its cause")),
    "no_candidate": ("open", _("Open: no candidate has this name")),
    "many_candidates": ("open", _("Open: several match; give the part number")),
}


def reason_of(incident: Incident, catalogue: Catalogue) -> str:
    return reason_for(incident.cause, incident.remedy, incident.item, catalogue.of(incident), catalogue)


def reason_for(cause: str, remedy: str, item: str, candidate: UUID | None, catalogue: Catalogue) -> str:
    if cause and cause not in HUMAN:
        return cause
    if remedy:
        return remedy
    if not cause:
        return "no_cause"
    if candidate:
        return "human_error"
    return "many_candidates" if catalogue.matches(item) else "no_candidate"


def errors_of(plan_incidents: Iterable[Incident], catalogue: Catalogue) -> Counter[UUID]:
    """The counted errors of each candidate that has any."""
    return by_candidate((each for each in plan_incidents if each.cause in HUMAN and not each.remedy), catalogue)


def stored_errors(plan: Plan) -> list[Tally]:
    """The log's human errors, summed by the database for each way in which an item is named."""
    human = plan.incidents.filter(cause__in=HUMAN, remedy="").order_by()
    return [Tally(*row) for row in human.values_list("item", "candidate").annotate(Sum("count"))]


def by_candidate(tallies: Iterable[Incident | Tally], catalogue: Catalogue) -> Counter[UUID]:
    errors: Counter[UUID] = Counter()
    for each in tallies:
        if candidate := catalogue.of(each):
            errors[candidate] += each.count
    return errors
