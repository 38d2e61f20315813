"""What the imports of phases, scenarios and test results share: each goes into one plan."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.exchange.kinds import Destination

from .models import Plan


def target_plan(to: Destination) -> Plan:
    if to.target is None or (plan := Plan.objects.filter(project=to.project, pk=to.target).first()) is None:
        raise ValidationError({"target": _("Choose a growth plan of this project.")})
    return plan


def check_target(to: Destination) -> None:
    target_plan(to)
