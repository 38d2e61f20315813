"""The form of a project's production settings."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from .cells import number
from .methods.settings import LEVELS
from .services.settings import DEFAULTS, OURS, ProjectSettings

SETTING_LABELS = {
    "likelihood_cuts": _("Highest probability of likelihood levels 1 to 4"),
    "life_ratio_cuts": _("Mean life, in % of design MTBF, under which the level rises by two and by one"),
    "observed_hours": _("Hours that a unit is observed in mass production"),
    "prior_units": _("Units of evidence that the prior is worth"),
    "credible_level": _("Coverage of the credible interval"),
    "score_coefficients": _("Score: constant, weight of plant faults, weight of field faults"),
    "score_per_units": _("The score counts faults per this many units"),
    "score_cuts": _("Scores at which levels 2 to 5 start"),
    "process_rpn_threshold": _("Lowest RPN of a process kept in mass production"),
    "matrix": _("Risk matrix"),
}


def shown(name: str, value: Any) -> str:
    if name == "matrix":
        return ", ".join(f"{level}: {value[level - 1]}" for level in reversed(LEVELS))
    return ", ".join(repr(each).removesuffix(".0") for each in (value if isinstance(value, list) else [value]))


def origin(name: str, settings: ProjectSettings) -> str:
    if name in settings.own:
        return str(_("Set by this project"))
    if name == "life_ratio_cuts":
        return str(_("The first is from Lee et al. 2014; the second is our default"))
    if name == "score_cuts":
        return str(_("Our default, not calibrated"))
    return str(_("Our default, not from the paper") if name in OURS else _("From Lee et al. 2014"))


class SettingsForm(forms.Form):
    """An empty field is its default."""

    def __init__(self, data: Any, settings: ProjectSettings, *, disabled: bool) -> None:
        super().__init__(data)
        self.settings = settings
        for name, label in SETTING_LABELS.items():
            if name != "matrix":
                self.fields[name] = forms.CharField(
                    label=label,
                    required=False,
                    disabled=disabled,
                    max_length=200,
                    initial=shown(name, settings.own[name]) if name in settings.own else "",
                    help_text=origin(name, settings),
                    widget=forms.TextInput({"placeholder": shown(name, DEFAULTS[name])}),
                    show_hidden_initial=True,
                )
        for likelihood in LEVELS:
            for effect in LEVELS:
                self.fields[f"cell_{likelihood}_{effect}"] = forms.ChoiceField(
                    choices=[(each, each) for each in "LMH"],
                    disabled=disabled,
                    initial=settings.risk.risk(effect, likelihood),
                    widget=forms.Select(
                        {"aria-label": f"{_('Likelihood')} {likelihood}, {_('Effect level')} {effect}"}
                    ),
                    show_hidden_initial=True,
                )
        self.fields["matrix"] = forms.CharField(required=False)

    def figures(self) -> list[forms.BoundField]:
        return [self[name] for name in SETTING_LABELS if name != "matrix"]

    def matrix_rows(self) -> list[tuple[int, list[forms.BoundField]]]:
        return [(level, [self[f"cell_{level}_{effect}"] for effect in LEVELS]) for level in reversed(LEVELS)]

    def clean(self) -> dict[str, Any]:
        """Only what the user changed, so that a page left open does not put back a colleague's other settings."""
        typed, values = dict(self.cleaned_data), dict[str, Any]()
        for name in (SETTING_LABELS.keys() - {"matrix"}) & {*self.changed_data} & typed.keys():
            try:
                values[name] = self._value(name, typed[name])
            except forms.ValidationError as error:
                self.add_error(name, error)
        if not self.errors and any(name.startswith("cell_") for name in self.changed_data):
            matrix = ["".join(typed[f"cell_{level}_{effect}"] for effect in LEVELS) for level in LEVELS]
            values["matrix"] = None if matrix == DEFAULTS["matrix"] else matrix
        return values

    @staticmethod
    def _value(name: str, text: str) -> Any:
        if not text:
            return None
        if isinstance(DEFAULTS[name], list):
            return [number(each) for each in re.split(r"[,;\s]+", text) if each]
        return number(text)
