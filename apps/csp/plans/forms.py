"""The form of a plan's inputs. The service checks them."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.failures.choices import SeverityClass
from apps.projects.records import plain

from ..models import Plan
from ..money import SYMBOLS
from ..services.plans import FIELDS


def _number(label: Any, help_text: Any = "") -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, widget=forms.TextInput({"inputmode": "decimal"}))


class PlanForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200, widget=forms.TextInput({"autofocus": True}))
    systems = _number(_("Systems in the fleet"))
    annual_hours = _number(_("Operating hours a year"), _("Of one system."))
    support_years = _number(_("Support period (years)"), _("How long the first stock must last."))
    equipment_cost = forms.CharField(
        label=_("Cost of the main equipment"), help_text=_("Of the whole fleet, such as 120,000,000,000.")
    )
    currency = forms.CharField(
        label=_("Currency"),
        help_text=_("Changing it converts no price."),
        widget=forms.TextInput({"list": "currencies", "maxlength": 3}),
    )
    total_share = _number(_("Contract sum (%)"), _("The cap of stage 1."))
    delivery_share = _number(_("First delivery (%)"), _("The cap of stage 2."))
    error_share = _number(_("Human-error spares (%)"), _("The cap of stage 3."))
    severity_classes = forms.MultipleChoiceField(
        label=_("Severity classes summed in Cr"), choices=SeverityClass.choices, widget=forms.CheckboxSelectMultiple
    )
    notes = forms.CharField(label=_("Basis of the inputs"), required=False, widget=forms.Textarea({"rows": 3}))
    #: What the plan held when the form was opened, so that only what was changed is written.
    seen = forms.JSONField(required=False, widget=forms.HiddenInput)

    currencies = tuple(SYMBOLS)

    def values(self) -> dict[str, Any]:
        """What differs from what was seen."""
        typed = {name: self.cleaned_data[name] for name in FIELDS}
        seen = self.expected()
        return {name: value for name, value in typed.items() if name not in seen or value != _shown(name, seen[name])}

    def expected(self) -> dict[str, Any]:
        seen = self.cleaned_data["seen"]
        return seen if isinstance(seen, dict) else {}


def _shown(name: str, value: Any) -> Any:
    if name == "severity_classes":
        return value or SeverityClass.values
    if name == "equipment_cost" and value:
        whole, point, fraction = str(value).partition(".")
        return f"{int(whole):,}{point}{fraction}" if whole.isdecimal() and len(whole) < 20 else value
    return "" if value is None else f"{value:,.15g}" if isinstance(value, float) else str(value)


def state_of(plan: Plan) -> dict[str, Any]:
    return {name: plain(getattr(plan, name)) for name in FIELDS}


def initial(plan: Plan) -> dict[str, Any]:
    state = state_of(plan)
    return {name: _shown(name, value) for name, value in state.items()} | {
        "seen": None if plan._state.adding else state
    }
