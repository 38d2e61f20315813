from collections.abc import Callable
from ipaddress import ip_address
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.web.forms import errors_on

from . import services
from .authentication import user_of
from .forms import ProfileForm, SetupForm, TokenForm
from .models import User

#: Run for the first administrator who asks for the demo; each gives the address to go on to.
demo_builders: list[Callable[[User], str]] = []


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect("setup") if services.needs_setup() else super().get(request, *args, **kwargs)


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    if not services.needs_setup():
        return redirect("home")
    # A reverse proxy can bring strangers to a server that believes itself alone on loopback.
    if not settings.SETUP_CODE and not _from_loopback(request):
        raise PermissionDenied(_("Open this page on the server itself, or start it with FAULTSHEET_SETUP_CODE set."))
    form = SetupForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            user = form.save(commit=False)
            services.create_administrator(user)
            login(request, user)
            built = [build(user) for build in demo_builders if form.cleaned_data["demo"]]
            return redirect(built[0] if built else "home")
    return render(request, "accounts/setup.html", {"form": form})


def _from_loopback(request: HttpRequest) -> bool:
    try:
        return ip_address(request.META.get("REMOTE_ADDR", "")).is_loopback
    except ValueError:
        return False


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    sent = {request.POST.get("form"): request.POST}
    profile = ProfileForm(sent.get("profile"), instance=User.objects.get(pk=user.pk))
    password = PasswordChangeForm(user, sent.get("password"))
    password.fields["old_password"].widget.attrs.pop("autofocus")
    password.fields["new_password1"].help_text = password.fields["new_password2"].help_text = ""
    projects = services.project_names(user)
    token = TokenForm(sent.get("token"), projects)
    secret = None
    if profile.is_valid():
        profile.save()
        messages.success(request, _("Saved."))
        return redirect("account")
    if password.is_valid():
        update_session_auth_hash(request, password.save())
        messages.success(request, _("Your password is changed."))
        return redirect("account")
    if token.is_valid():
        with errors_on(token):
            secret = services.create_token(user, token.cleaned_data["name"], token.limits())[1]
            token = TokenForm(None, projects)
    tokens = [(each, each.project and projects.get(each.project)) for each in user.tokens.all()]
    context = {"profile": profile, "password": password, "token": token, "secret": secret, "tokens": tokens}
    return render(request, "accounts/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, token_id: UUID) -> HttpResponse:
    get_object_or_404(user_of(request).tokens, pk=token_id).delete()
    messages.success(request, _("The token is revoked."))
    return redirect("account")
