"""What the preview calls each kind of finding about a worksheet. Any other goes by its first message."""

from django.utils.translation import gettext_lazy as _

FINDING_TITLES = {
    "action_required_differs": _("“Action required” differs from the rule"),
    "ap_differs": _("AP differs from the table"),
    "bad_rating": _("Ratings that are not on the scale"),
    "character_replaced": _("Characters that cannot be stored"),
    "cm_differs": _("Cm differs from β × α × λp × t"),
    "empty_row": _("Unfilled rows left out"),
    "example_row": _("Rows that look like examples"),
    "filled_from_above": _("Blanks read as “same as above”"),
    "header_repeated": _("Repeated headers left out"),
    "missing_column": _("Columns that were not found"),
    "no_failure_mode": _("Rows with no failure mode"),
    "no_value": _("Formulas with no value"),
    "partly_rated": _("Partly rated rows"),
    "rating_from_above": _("Ratings taken from the row above"),
    "row_left_out": _("Rows left out"),
    "rpn_differs": _("RPN differs from S × O × D"),
    "second_table": _("Rows of a second table"),
    "short_scale": _("No AP on this scale"),
    "text_cut": _("Text that was cut short"),
    "text_left_out": _("Notes, legends and totals left out"),
    "unknown_category": _("Failure categories not understood"),
    "unknown_control_type": _("Control types not understood"),
    "unknown_due_date": _("Dates not understood"),
    "unknown_scale": _("Ratings on an unknown scale"),
    "unknown_status": _("Statuses not understood"),
    "worst_severity": _("Several severities in one cell"),
}
