"""The administrator's pages."""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from apps.web.filtering import with_words
from apps.web.forms import errors_as_messages, errors_on

from . import administration, attempts, oidc, passwords
from .authentication import user_of
from .forms import NewUserForm, UserForm
from .models import User


def _setting(actor: User, user: User, **values: bool) -> None:
    administration.update_user(actor, user, values, {})


_BUTTONS: dict[str, Callable[[User, User], None]] = {
    "activate": partial(_setting, is_active=True),
    "deactivate": partial(_setting, is_active=False),
    "promote": partial(_setting, is_superuser=True),
    "demote": partial(_setting, is_superuser=False),
    "sessions": administration.end_sessions,
    "tokens": administration.revoke_tokens,
    "unlock": administration.unlock,
    "disconnect": administration.disconnect,
}


@never_cache
def users(request: HttpRequest) -> HttpResponse:
    actor = user_of(request)
    everyone = administration.users(actor)
    form = NewUserForm(request.POST or None)
    context: dict[str, Any] = {}
    if form.is_valid():
        with errors_on(form):
            made = administration.create_user(actor, **form.cleaned_data)
            context = {"made": made, "link": _link(request, made)}
            form = NewUserForm()
    sought = request.GET.get("q", "").replace("\0", "")[:200]
    found = everyone.filter(with_words(sought, ("username", "name", "email")))
    page = Paginator(found, 50).get_page(request.GET.get("page"))
    locks = attempts.locked_until(list(page))
    context |= {"form": form, "page": page, "sought": sought, "locks": locks, "provider": oidc.configured()}
    return render(request, "accounts/users.html", context | {"section": "users"})


@never_cache
def user(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = user_of(request)
    account = get_object_or_404(administration.users(actor), pk=pk)
    pressed, link = request.POST.get("do", ""), None
    form = UserForm(request.POST if pressed == "save" else None, account)
    if form.is_valid():
        with errors_on(form):
            administration.update_user(actor, account, *form.values_and_expected())
            messages.success(request, _("Saved."))
            return redirect("user", pk)
    if pressed in _BUTTONS:
        with errors_as_messages(request):
            _BUTTONS[pressed](actor, account)
            if account == actor:
                update_session_auth_hash(request, account)
            messages.success(request, _("Saved."))
        return redirect("user", pk)
    if pressed == "link":
        with errors_as_messages(request):
            link = _link(request, account)
    context = {
        "account": account,
        "form": form,
        "link": link,
        "locked_until": attempts.locked_until([account]).get(account.username),
        "owned_alone": administration.owned_alone(account),
        "events": account.account_events.select_related("actor")[:50],
        "provider": oidc.configured(),
        "section": "users",
    }
    return render(request, "accounts/user.html", context)


def _link(request: HttpRequest, account: User) -> str:
    return passwords.address_of(request, administration.make_link(user_of(request), account)[1])
