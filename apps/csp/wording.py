"""What a candidate's columns are called, on the page and in files."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

#: The cells that people type.
COLUMNS: dict[str, StrOrPromise] = {
    "name": pgettext_lazy("spares", "Item"),
    "part_number": _("Part number"),
    "per_system": _("Per system"),
    "unit_price": _("Unit price"),
    "failure_rate": _("Failures / 10⁶ h"),
    "criticality": "Cr",
    "essential": _("Mission-essential"),
    "resupply_days": _("Resupply (days)"),
    "interval_hours": _("Interval (h)"),
    "interval_months": _("Interval (months)"),
    "minimum_quantity": _("Minimum quantity"),
    "fixed_quantity": _("Fixed quantity"),
}
DERIVED: dict[str, StrOrPromise] = {
    "spare_class": pgettext_lazy("spares", "Class"),
    "reason": pgettext_lazy("spares", "Why this class"),
    "expected_demand": _("Expected failures"),
    "planned_quantity": _("Planned quantity"),
}
LABELS = COLUMNS | DERIVED | {"item": _("Project item"), "interval_action": _("Maintenance action")}
