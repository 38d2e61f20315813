"""The pages of single sign-on. Without a provider they do not exist."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from . import attempts, identities, oidc, passwords, services

#: Set on signing out, so that the provider, which may still know the browser, lets someone else sign in.
SIGNED_OUT_COOKIE = "signed_out"
#: From one address, within `attempts.PERIOD`. Each stores a session.
_MOST_STARTS = 2000


def _provider() -> oidc.Provider:
    provider = oidc.configured()
    if provider is None:
        raise Http404
    return provider


def _begin(request: HttpRequest, intent: dict[str, str], *, ask: bool) -> str:
    return oidc.begin(request, _provider(), passwords.address_of(request, reverse("oidc-callback")), intent, ask=ask)


def _refused(request: HttpRequest, error: ValidationError | Http404) -> HttpResponse:
    reason = " ".join(error.messages) if isinstance(error, ValidationError) else str(error)
    return render(request, "accounts/refused.html", {"reason": reason}, status=403)


def leave_to_connect(request: HttpRequest, **intent: str) -> HttpResponse:
    """Answers a form with a page that moves on, since the content security policy lets no form lead to another site."""
    try:
        address = _begin(request, intent, ask=True)
    except ValidationError as error:
        return _refused(request, error)
    response = render(request, "accounts/leaving.html", {"address": address, "provider": _provider()})
    response["Refresh"] = f"0; url={address}"
    return response


@login_not_required
@never_cache
@require_GET
def start(request: HttpRequest) -> HttpResponse:
    _provider()
    if services.needs_setup():
        return redirect("setup")
    intent = {name: request.GET.get(name, "")[:2000] for name in ("next", "invitation")}
    try:
        attempts.spend(request, "oidc", _MOST_STARTS)
        request.session.clear_expired()
        return redirect(_begin(request, intent, ask=SIGNED_OUT_COOKIE in request.COOKIES))
    except ValidationError as error:
        return _refused(request, error)


@login_not_required
@never_cache
@require_GET
def callback(request: HttpRequest) -> HttpResponse:
    provider = _provider()
    try:
        address = _arrive(request, provider, *oidc.finish(request, provider))
    except (ValidationError, Http404) as error:
        return _refused(request, error)
    response = redirect(address)
    response.delete_cookie(SIGNED_OUT_COOKIE)
    return response


def _arrive(request: HttpRequest, provider: oidc.Provider, claims: identities.Claims, intent: dict[str, str]) -> str:
    if "user" in intent:
        if not request.user.is_authenticated or str(request.user.pk) != intent["user"]:
            raise ValidationError(_("This sign-in has expired, or began in another browser. Start again."))
        identities.connect(provider, claims, request.user)
        messages.success(request, _("You can now sign in with %(provider)s.") % {"provider": provider.name})
        return reverse("account")
    if "link" in intent:
        user, address = identities.connect_by_link(provider, claims, intent["link"]), None
    else:
        user, address = identities.sign_in(provider, claims, intent["invitation"])
    login(request, user)
    wanted = intent.get("next", "")
    ours = wanted.startswith("/") and wanted.isprintable() and url_has_allowed_host_and_scheme(wanted, None)
    return address or (wanted if ours else reverse("home"))
