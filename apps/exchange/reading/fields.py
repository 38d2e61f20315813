"""The fields that a column can be read as."""

from django.utils.translation import gettext_lazy as _

from apps.failures.fields import EXTRAS

#: The label of each field by its key, in the order of the worksheet.
FIELDS = {
    "item": _("Item"),
    "function": _("Function"),
    "failure_mode": _("Failure mode"),
    "effect": _("Effect"),
    "severity": _("Severity"),
    "category": _("Failure category"),
    "cause": _("Cause"),
    "occurrence": _("Occurrence"),
    "control_type": _("Control type"),
    "prevention_control": _("Prevention control"),
    "detection_control": _("Detection control"),
    "detection": _("Detection"),
    "rpn": _("RPN"),
    "ap": _("AP"),
    "action_required": _("Action required"),
    "action": _("Recommended action"),
    "owner": _("Action owner"),
    "due_date": _("Due date"),
    "status": _("Status"),
    "evidence": _("Evidence"),
    "severity_after": _("Severity after"),
    "occurrence_after": _("Occurrence after"),
    "detection_after": _("Detection after"),
    "rpn_after": _("RPN after"),
    "ap_after": _("AP after"),
    **{key: field.label for key, field in EXTRAS.items()},
    "row_id": _("Faultsheet ID"),
}

RATINGS_AFTER = ("severity_after", "occurrence_after", "detection_after")
#: Worked out from the ratings, so the file's values are compared and not stored.
DERIVED = ("rpn", "ap", "action_required", "rpn_after", "ap_after")
#: Where several columns are read as one of these, their texts are joined. Any other field takes one column.
TEXTS = (
    *("item", "function", "failure_mode", "effect", "cause"),
    *("prevention_control", "detection_control", "action", "owner", "evidence"),
)
