"""What the production pages, reports and tables call things."""

from django.utils.text import capfirst
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from .assessing import Assessed
from .cells import ROW_FIELDS
from .models import RiskRow, RowKind

STAGES = {
    "design": pgettext_lazy("production", "Design"),
    "initial": _("Initial production"),
    "mass": _("Mass production"),
    "after": _("After action"),
}
GOVERNS = {"method_1": _("Method I"), "method_2": _("Method II"), "both": pgettext_lazy("production", "Both")}
ROW_LABELS: dict[str, StrOrPromise] = {
    name: capfirst(RiskRow.logged_fields()[name].verbose_name) for name in ROW_FIELDS
}
RECORD_LABELS: dict[str, StrOrPromise] = {
    "lot": _("Lot"),
    "lot_date": _("Lot date"),
    "units": pgettext_lazy("production", "Units"),
    "lot_item": _("Only for item"),
    "record": _("Record number"),
    "date": _("Date found"),
    "row": ROW_LABELS["reference"],
    "item": ROW_LABELS["item"],
    "failure_mode": ROW_LABELS["failure_mode"],
    "line_defects": _("Line defects"),
    "corrective_requests": _("Corrective-action requests"),
    "field_failures": _("Field failures"),
    "complaints": _("Complaints"),
}


def figure(value: float | None) -> str:
    """Four significant digits: rates span too many powers of ten for a fixed number of decimals."""
    if value is None:
        return ""
    if 0 < value < 1e-30:  # the lower end of an interval that has no fault behind it
        return "≈ 0"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}".replace("e-0", "e-")


def span(low: float, high: float) -> str:
    return f"{figure(low)} – {figure(high)}"


def notes(each: Assessed) -> list[str]:
    """Why a row is not assessed, and what to bear in mind about one that is."""
    inputs, row, part = each.inputs, each.row, each.row.kind == RowKind.PART
    said = [
        (
            row.source and not inputs.worksheet,
            gettext("Its row in the worksheet is gone, or the worksheet changed kind."),
        ),
        (part and not each.now and inputs.effect, gettext("Not assessed: it needs a failure rate above zero.")),
        (
            part and not inputs.effect and not inputs.rate,
            gettext("Not assessed: it needs a failure rate and an effect level."),
        ),
        (part and not inputs.effect and inputs.rate, gettext("Not assessed: it needs an effect level.")),
        (not part and not each.now, gettext("Not assessed: it needs S and O.")),
        (
            inputs.mode and inputs.mode.alpha is None and not row.failure_rate and each.now,
            gettext("The mode has no α, so it takes its item's whole rate."),
        ),
        (
            each.process and not each.mass and any(each.counts),
            gettext("It has faults, but its RPN is empty or under the threshold, so mass production leaves it out."),
        ),
        (
            each.mass and "more_faults_than_units" in each.mass.notes,
            gettext("More faults than units: Method I counts every unit as faulty, once."),
        ),
    ]
    return [text for applies, text in said if applies]
