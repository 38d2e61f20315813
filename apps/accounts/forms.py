from typing import Any, cast
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib.auth.forms import UserCreationForm
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from .limits import Limits
from .models import User
from .services import after_days


class SignUpForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "name"]
        labels = {"username": _("Username"), "name": _("Name")}
        help_texts = {"username": "", "name": _("As colleagues should see it.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = _("At least 8 characters, and not a common password.")
        self.fields["password2"].help_text = ""


class SetupForm(SignUpForm):
    code = forms.CharField(label=_("Setup code"), help_text=_("It is printed in the terminal that runs the server."))
    demo = forms.BooleanField(label=_("Add the demo project"), required=False, initial=True)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not settings.SETUP_CODE:
            del self.fields["code"]

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if not constant_time_compare(code.upper(), settings.SETUP_CODE.upper()):
            raise forms.ValidationError(_("This is not the code that the terminal shows."))
        return code


class ProfileForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["name", "email"]
        labels = {"name": _("Name"), "email": _("Email")}
        help_texts = {"email": _("Optional. Used for notices where the server can send mail.")}


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What will use it?"), max_length=100)
    read_only = forms.TypedChoiceField(
        label=_("Rights"), choices=[("", _("Read and write")), ("1", _("Read-only"))], coerce=bool, required=False
    )
    project = forms.TypedChoiceField(label=_("Project"), coerce=UUID, empty_value=None, required=False)
    days = forms.TypedChoiceField(label=_("Expires"), coerce=int, empty_value=None, required=False, initial=90)

    def __init__(self, data: Any, projects: dict[UUID, str]) -> None:
        super().__init__(data, prefix="token")
        lives = [(days, _("In %(days)s days") % {"days": days}) for days in (7, 30, 90, 365)]
        choices = {"project": [("", _("All my projects")), *projects.items()], "days": [*lives, ("", _("No expiry"))]}
        for name, offered in choices.items():
            cast(forms.ChoiceField, self.fields[name]).choices = offered

    def limits(self) -> Limits:
        chosen = self.cleaned_data
        return Limits(bool(chosen["read_only"]), chosen["project"], after_days(chosen["days"]))
