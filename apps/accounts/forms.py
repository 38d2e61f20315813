from typing import Any, cast
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm, SetPasswordForm, UserCreationForm
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from . import attempts, passwords
from .limits import Limits
from .models import User
from .services import after_days

_PASSWORD_RULE = _("At least 8 characters, and not a common password.")


class SignInForm(AuthenticationForm):
    #: Seconds to wait, where there were too many attempts.
    retry_after = 0

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("Username")

    def clean(self) -> dict[str, Any]:
        if self.errors or self.request is None:
            return self.cleaned_data
        try:
            with attempts.signing_in(self.request, self.cleaned_data["username"]):
                return super().clean()
        except attempts.TooManyAttempts as refusal:
            self.retry_after = refusal.seconds
            raise

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if not passwords.allowed_for(user):
            raise forms.ValidationError(
                _("Only administrators sign in with a password here. If single sign-on fails, ask one for a link.")
            )


class ForgottenForm(forms.Form):
    account = forms.CharField(label=_("Username or email"), max_length=254, widget=forms.TextInput({"autofocus": True}))


class NewPasswordForm(SetPasswordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].help_text = _PASSWORD_RULE
        self.fields["new_password2"].help_text = ""


class ConfirmForm(forms.Form):
    """Asks someone who is signed in for their password."""

    old_password = forms.CharField(
        label=_("Current password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        self.user = user
        super().__init__(*args, **kwargs)

    def clean_old_password(self) -> str:
        password: str = self.cleaned_data["old_password"]
        wrong = forms.ValidationError(PasswordChangeForm.error_messages["password_incorrect"])
        attempts.confirm_password(self.user, password, wrong)
        return password


class ChangePasswordForm(NewPasswordForm):
    old_password = ConfirmForm.base_fields["old_password"]
    clean_old_password = ConfirmForm.clean_old_password
    field_order = ["old_password"]


class SignUpForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "name"]
        labels = {"username": _("Username"), "name": _("Name")}
        help_texts = {"username": "", "name": _("As colleagues should see it.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = _PASSWORD_RULE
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
        help_texts = {"email": _("Optional. Used for notices and password resets where the server can send mail.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.email and not self.instance.email_recovers:
            self.fields["email"].help_text = _("Check this address, and save it here to allow password resets by mail.")


class NewUserForm(forms.Form):
    username = forms.CharField(label=_("Username"), max_length=150, widget=forms.TextInput({"autocomplete": "off"}))
    name = forms.CharField(label=_("Name"), max_length=150, required=False)
    email = forms.EmailField(label=_("Email"), max_length=254, required=False)


class UserForm(forms.Form):
    name = NewUserForm.base_fields["name"]
    email = NewUserForm.base_fields["email"]
    expected_name = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)
    expected_email = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)

    def __init__(self, data: Any, user: User) -> None:
        shown = {"name": user.name, "email": user.email}
        super().__init__(data, initial=shown | {f"expected_{field}": value for field, value in shown.items()})

    def values_and_expected(self) -> tuple[dict[str, str], dict[str, str]]:
        """Of the fields that were changed on the page."""
        sent = self.cleaned_data
        expected = {field: sent[f"expected_{field}"] for field in ("name", "email")}
        expected = {field: value for field, value in expected.items() if value != sent[field]}
        return {field: sent[field] for field in expected}, expected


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
