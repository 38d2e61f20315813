from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class RateUnit(TextChoices):
    PER_MILLION_HOURS = "per_million_hours", _("per million hours")
    PER_HOUR = "per_hour", _("per hour")
    FIT = "fit", "FIT"
    MTBF_HOURS = "mtbf_hours", _("hours MTBF")


class Mark(TextChoices):
    """Whether an item's failing a function is an essential function failure (Seo et al. 2022, steps 2 and 4)."""

    ESSENTIAL = "essential", _("Essential")
    NON_ESSENTIAL = "non_essential", _("Non-essential")
