"""Whether an incident counts as a human error, and why not. Baek and Ha 2021, section 2.6."""

from collections import Counter
from collections.abc import Iterable
from uuid import UUID

from django.utils.translation import gettext_lazy as _

from ..models import Incident, IncidentCause
from .naming import Catalogue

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
    if incident.cause and incident.cause not in HUMAN:
        return incident.cause
    if incident.remedy:
        return incident.remedy
    if not incident.cause:
        return "no_cause"
    if catalogue.of(incident):
        return "human_error"
    return "many_candidates" if catalogue.matches(incident.item) else "no_candidate"


def errors_of(plan_incidents: Iterable[Incident], catalogue: Catalogue) -> Counter[UUID]:
    """The counted errors of each candidate that has any."""
    errors: Counter[UUID] = Counter()
    for incident in plan_incidents:
        if incident.cause in HUMAN and not incident.remedy and (candidate := catalogue.of(incident)):
            errors[candidate] += incident.count
    return errors
