from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from .links import DEFAULT_DAYS, MOST_DAYS
from .models import Aggregation, Method


class LinesField(forms.CharField):
    """A list, typed or pasted one entry a line."""

    widget = forms.Textarea(attrs={"rows": 3})

    def clean(self, value: Any) -> list[str]:
        return [" ".join(line.split()) for line in super().clean(value).splitlines() if line.strip()]


class _NamedForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200, help_text=_("The experts do not see it."))
    question = forms.CharField(
        label=_("Question for the experts"),
        max_length=2000,
        required=False,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text=_("Anyone with a link can read it. They see nothing else of the project."),
    )


class NewSurveyForm(_NamedForm):
    criteria = LinesField(
        label=pgettext_lazy("survey", "Criteria"),
        required=False,
        help_text=_("Leave it empty for S, O and D. Otherwise give 2 to 10, one a line."),
    )


class SettingsForm(_NamedForm):
    method = forms.ChoiceField(label=_("Weighting method"), choices=Method.choices)
    aggregation = forms.ChoiceField(label=_("Group weights"), choices=Aggregation.choices)
    cr_limit = forms.FloatField(
        label=_("CR limit"),
        min_value=0.01,
        max_value=1,
        help_text=_("An answer counts while its CR is under this. Lee 2022 uses 0.2; 0.1 is stricter."),
    )


class InviteForm(forms.Form):
    names = LinesField(label=_("Experts' names, one a line"))
    days = forms.IntegerField(
        label=_("Days that the links work"), min_value=1, max_value=MOST_DAYS, initial=DEFAULT_DAYS
    )


class ExpertForm(forms.Form):
    name = forms.CharField(label=_("Expert"), max_length=100)


class ExclusionForm(ExpertForm):
    exclusion = forms.CharField(
        label=_("Excluded because"),
        max_length=300,
        required=False,
        help_text=_("With a reason here, this expert's answer does not count. The report shows the reason."),
    )


class ApplyForm(forms.Form):
    """Its choices are the project's surveys or its worksheets, whichever the page is not about."""

    choice = forms.ChoiceField()
    rounded = forms.BooleanField(label=_("Round to two decimals"), required=False)

    def __init__(self, data: Any, label: str, records: Any, **options: Any) -> None:
        super().__init__(data, **options)
        choices = [(str(each.pk), each.name) for each in records]
        self.fields["choice"] = forms.ChoiceField(label=label, choices=choices)
        self.possible = bool(choices)
