"""The worksheet's fixed vocabularies. They need no database, so the file reader shares them."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Status(TextChoices):
    """The five action states of AIAG & VDA."""

    OPEN = "open", _("Open")
    DECISION_PENDING = "decision_pending", _("Decision pending")
    IMPLEMENTATION_PENDING = "implementation_pending", _("Implementation pending")
    COMPLETED = "completed", _("Completed")
    NOT_IMPLEMENTED = "not_implemented", _("Not implemented")


class Category(TextChoices):
    SAFETY = "S", _("Safety")
    RELIABILITY = "R", _("Reliability")
    MAINTAINABILITY = "M", _("Maintainability")
    OTHER = "O", _("Other")


class ControlType(TextChoices):
    PREVENTION = "P", _("Prevention")
    DETECTION = "D", _("Detection control")
    BOTH = "PD", _("Prevention and detection")
