"""The words and addresses that the dashboard's pages and files share."""

from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.reports.palette import Tone

TONES: dict[str, Tone] = {"H": "high", "M": "medium", "L": "low"}
#: By key of `rows.SELECTIONS`.
SELECTIONS: dict[str, StrOrPromise] = {
    "required": _("Rows that require action"),
    "H": _("Rows at AP H"),
    "M": _("Rows at AP M"),
    "L": _("Rows at AP L"),
    "H_after": _("Rows at AP H after action"),
    "M_after": _("Rows at AP M after action"),
    "L_after": _("Rows at AP L after action"),
    "planned": _("Rows whose RPN an action changes"),
    "achieved": _("Rows whose RPN a completed action changed"),
    "rated": _("Rows that have S, O and D"),
    "unrated": _("Rows that lack S, O or D"),
    "all": _("All rows"),
}
#: What each kind of result is, and why it goes out of date.
STALE: dict[str, tuple[StrOrPromise, StrOrPromise]] = {
    "weight_sensitivity": (_("Sensitivity of the weights"), _("Ratings or weights have changed since it was run.")),
    "growth_study": (_("Growth sensitivity study"), _("The plan has changed since it was run.")),
    "spares_plan": (_("Spares plan"), _("Items, criticality or actions differ from the plan's figures.")),
    "spares_stock": (_("Best stock"), _("The plan has changed since it was run.")),
    "spares_sensitivity": (_("Budget sensitivity"), _("The plan has changed since it was run.")),
}


def address(route: str, project: object, **query: Any) -> str:
    return reverse(route, args=[project]) + (f"?{urlencode(query)}" if query else "")


def actions_address(project: object, show: str) -> str:
    return f"{reverse('my-actions')}?{urlencode({'who': 'all', 'project': project, 'show': show})}"
