"""Which kinds of worksheet have which views."""

from uuid import UUID

from django.http import Http404
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.choices import Kind
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import find_worksheet

CRITICALITY, CONTROL_PLAN, SEVEN_STEPS = "criticality", "control-plan", "seven-steps"
#: The kinds that have each view, by the name of its page's route.
VIEWS: dict[str, tuple[str, ...]] = {
    CRITICALITY: (Kind.FMECA,),
    CONTROL_PLAN: (Kind.PROCESS,),
    SEVEN_STEPS: (Kind.DESIGN, Kind.PROCESS),
}


def find_for(view: str, user: User, pk: UUID) -> Worksheet:
    worksheet = find_worksheet(user, pk)
    if worksheet.kind not in VIEWS[view]:
        kinds = ", ".join(str(Kind(each).label) for each in VIEWS[view])
        raise Http404(_("Only a worksheet of this kind has that view: %(kinds)s.") % {"kinds": kinds})
    return worksheet
