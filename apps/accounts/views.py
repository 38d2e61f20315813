from collections.abc import Callable
from ipaddress import ip_address
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.web.forms import errors_as_messages, errors_on

from . import attempts, identities, oidc, passwords, services
from .authentication import user_of
from .forms import ChangePasswordForm, ConfirmForm, ProfileForm, SetupForm, SignInForm, TokenForm
from .models import User
from .oidc_views import SIGNED_OUT_COOKIE, leave_to_connect
from .rates import too_many

_SETUP_ATTEMPTS = 30

#: Run for the first administrator who asks for the demo; each gives the address to go on to.
demo_builders: list[Callable[[User], str]] = []


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect("setup") if services.needs_setup() else super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(provider=oidc.configured(), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        attempts.remember_browser(response, form.get_user())
        return response

    def form_invalid(self, form: Any) -> HttpResponse:
        response = super().form_invalid(form)
        if form.retry_after:
            response.status_code, response["Retry-After"] = 429, str(form.retry_after)
        return response


class SignOut(LogoutView):
    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        response = super().post(request, *args, **kwargs)
        if oidc.configured():
            response.set_cookie(SIGNED_OUT_COOKIE, "1", secure=request.is_secure(), httponly=True, samesite="Lax")
        return response


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    if not services.needs_setup():
        return redirect("home")
    # A reverse proxy can bring strangers to a server that believes itself alone on loopback.
    if not settings.SETUP_CODE and not _from_loopback(request):
        raise PermissionDenied(_("Open this page on the server itself, or start it with FAULTSHEET_SETUP_CODE set."))
    form = SetupForm(request.POST or None)
    if form.is_bound and settings.SETUP_CODE:
        try:
            attempts.spend(request, "setup", _SETUP_ATTEMPTS)
        except attempts.TooManyAttempts as refusal:
            return too_many(request, refusal.message, refusal.seconds)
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
    password = ChangePasswordForm(user, sent.get("password"))
    connect = ConfirmForm(user, sent.get("connect"), prefix="connect")
    provider = oidc.configured()
    projects = services.project_names(user)
    token = TokenForm(sent.get("token"), projects)
    secret = None
    if profile.is_valid():
        services.update_profile(user, profile.cleaned_data, by_token=False)
        messages.success(request, _("Saved."))
        return redirect("account")
    if password.is_valid():
        passwords.change(user, password.cleaned_data["new_password1"])
        update_session_auth_hash(request, user)
        messages.success(request, _("Your password is changed."))
        return redirect("account")
    if provider and connect.is_valid():
        return leave_to_connect(request, user=str(user.pk))
    if "disconnect" in sent:
        with errors_as_messages(request):
            identities.disconnect(user)
        return redirect("account")
    if "sessions" in sent:
        passwords.end_sessions(user, user)
        update_session_auth_hash(request, user)
        messages.success(request, _("Your other browsers are signed out."))
        return redirect("account")
    if token.is_valid():
        with errors_on(token):
            secret = services.create_token(user, token.cleaned_data["name"], token.limits())[1]
            token = TokenForm(None, projects)
    tokens = [(each, each.project and projects.get(each.project)) for each in user.tokens.all()]
    context = {
        "profile": profile,
        "password": password,
        "token": token,
        "secret": secret,
        "tokens": tokens,
        "provider": provider,
        "connect": connect,
        "connected": provider and user.identities.filter(issuer=provider.issuer).exists(),
        "uses_password": identities.can_disconnect(user),
        "events": user.account_events.select_related("actor")[:20],
    }
    return render(request, "accounts/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, token_id: UUID) -> HttpResponse:
    get_object_or_404(user_of(request).tokens, pk=token_id).delete()
    messages.success(request, _("The token is revoked."))
    return redirect("account")
