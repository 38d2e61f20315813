"""The pages of someone who has no password, or has forgotten it."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from apps.web.forms import errors_on

from . import attempts, oidc, passwords
from .forms import ForgottenForm, NewPasswordForm
from .oidc_views import leave_to_connect


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    form = ForgottenForm(request.POST or None) if passwords.can_mail() else None
    sent = False
    if form and form.is_valid():
        with errors_on(form):
            attempts.spend(request, "forgotten", passwords.MOST_REQUESTS)
            passwords.mail_links(form.cleaned_data["account"])
            sent = True
    return render(request, "accounts/forgotten.html", {"form": form, "sent": sent})


@login_not_required
@never_cache
def set_password(request: HttpRequest, secret: str) -> HttpResponse:
    """Opening it spends nothing, because mail scanners and chat programs open links too."""
    try:
        return _use_link(request, secret)
    except Http404 as gone:
        return render(request, "accounts/set_password.html", {"gone": gone}, status=404)


def _use_link(request: HttpRequest, secret: str) -> HttpResponse:
    user, provider = passwords.find_link(secret).user, oidc.configured()
    if provider and "connect" in request.POST:
        return leave_to_connect(request, link=secret)
    form = NewPasswordForm(user, request.POST or None) if passwords.allowed_for(user) else None
    if form and form.is_valid():
        user = passwords.reset(secret, form.cleaned_data["new_password1"])
        login(request, user)
        messages.success(request, _("Your password is changed."))
        response = redirect("home")
        attempts.remember_browser(response, user)
        return response
    return render(request, "accounts/set_password.html", {"form": form, "account": user, "provider": provider})
