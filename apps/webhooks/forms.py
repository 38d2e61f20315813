from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.projects.feed import read_actions

from .models import Webhook


class WebhookForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)
    url = forms.CharField(label=_("Target address"), max_length=2000)
    actions = forms.CharField(
        label=_("Changes to send"),
        max_length=2000,
        required=False,
        help_text=_("Empty for all. Otherwise names with commas, such as: revision.approve, csp.stage"),
    )
    brief = forms.BooleanField(
        label=_("Send no values"),
        required=False,
        help_text=_("The message gives only a change's number, time and kind. The receiver reads the rest by API."),
    )

    def clean_actions(self) -> list[str]:
        return read_actions(self.cleaned_data["actions"])


class WebhookEditForm(WebhookForm):
    #: What the page showed, so that only what was edited is saved, and not over a colleague's edit.
    seen = forms.JSONField(widget=forms.HiddenInput)

    def __init__(self, data: Any, hook: Webhook) -> None:
        seen = {name: getattr(hook, name) for name in WebhookForm.base_fields}
        super().__init__(data, initial={**seen, "actions": ", ".join(hook.actions), "seen": seen})

    def edits(self) -> dict[str, Any]:
        seen = self.cleaned_data["seen"]
        seen = seen if isinstance(seen, dict) else {}
        values = {name: self.cleaned_data[name] for name in WebhookForm.base_fields}
        return {"expected": seen, **{name: value for name, value in values.items() if value != seen.get(name)}}
