from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import UserCreationForm
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from .models import ApiToken, User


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


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ["name"]
        labels = {"name": _("What will use it?")}
