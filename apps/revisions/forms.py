from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.failures.models import Worksheet

from .services import MAX_NOTE, possible_reviewers


class SubmissionForm(forms.Form):
    note = forms.CharField(
        label=_("What is new in this revision"), max_length=MAX_NOTE, required=False, widget=forms.Textarea({"rows": 2})
    )
    reviewers: "forms.ModelMultipleChoiceField[Any]" = forms.ModelMultipleChoiceField(
        None,
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": _("Name at least one reviewer."),
            "invalid_choice": _("A reviewer must be a member with the reviewer role or a higher one."),
        },
    )

    def __init__(self, data: Any, worksheet: Worksheet) -> None:
        """Offers the reviewers of the latest revision again."""
        latest = worksheet.revisions.first()
        able = possible_reviewers(worksheet.project_id)
        again = [each.reviewer_id for each in latest.reviews.all()] if latest else []
        super().__init__(data, initial={"reviewers": again})
        self.fields["reviewers"].queryset = able  # type: ignore[attr-defined]


class VerdictForm(forms.Form):
    comment = forms.CharField(
        label=pgettext_lazy("review", "Comment"),
        help_text=_("A rejection needs a reason."),
        max_length=MAX_NOTE,
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )


class ReassignmentForm(forms.Form):
    review = forms.UUIDField()
    reviewer = forms.UUIDField()
