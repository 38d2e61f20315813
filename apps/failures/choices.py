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


class Kind(TextChoices):
    """What a worksheet analyses. It decides which columns are shown, never which are stored."""

    DESIGN = "design", _("Design FMEA")
    PROCESS = "process", _("Process FMEA")
    FMECA = "fmeca", "FMECA"


class SeverityClass(TextChoices):
    """MIL-STD-1629A's four classes, the worst first."""

    CATASTROPHIC = "I", _("Catastrophic")
    CRITICAL = "II", _("Critical")
    MARGINAL = "III", _("Marginal")
    MINOR = "IV", _("Minor")


class ElementType(TextChoices):
    """The 4M of a work element, with the two that many plants add."""

    MAN = "man", _("Man")
    MACHINE = "machine", _("Machine")
    MATERIAL = "material", _("Material")
    METHOD = "method", _("Method")
    ENVIRONMENT = "environment", _("Environment")
    MEASUREMENT = "measurement", _("Measurement")
