"""Which account a person from the provider gets. A name or an email address never decides it."""

import re
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils.translation import gettext as _

from . import passwords
from .administration import lock_accounts
from .models import AccountEvent, EventKind, Identity, User
from .oidc import Provider

Claims = Mapping[str, Any]

#: Each lets a new user in by an invitation's secret, and gives the address to go on to, or raises Http404.
admitters: list[Callable[[User, str], str]] = []


@transaction.atomic
def sign_in(provider: Provider, claims: Claims, invitation: str = "") -> tuple[User, str | None]:
    """The person's account, made now where they may have one, and where an invitation has led them."""
    lock_accounts()
    if user := User.objects.filter(identities__issuer=provider.issuer, identities__subject=claims["sub"]).first():
        if not user.is_active:
            raise ValidationError(_("This account is deactivated. Ask an administrator."))
        return user, None
    if not (invitation or provider.admits_anyone):
        text = _(
            "No account here is connected to your %(provider)s sign-in. If you have one, sign in with its password "
            "and connect it on your account page. Otherwise ask for an invitation link."
        )
        raise ValidationError(text % {"provider": provider.name})
    user = User(username=_free_username(claims), name=_text(claims, "name")[:150], email=_verified_email(claims))
    user.set_unusable_password()
    user.save()
    AccountEvent.objects.create(user=user, actor=user, kind=EventKind.CREATED)
    connect(provider, claims, user)
    addresses = [admit(user, invitation) for admit in admitters if invitation]
    return user, next(iter(addresses), None)


@transaction.atomic
def connect(provider: Provider, claims: Claims, user: User) -> None:
    """The caller has made sure that the person holds this account."""
    lock_accounts()
    at_provider = Identity.objects.filter(issuer=provider.issuer)
    if at_provider.filter(subject=claims["sub"]).exclude(user=user).exists():
        text = _("This %(provider)s sign-in is connected to another account.")
        raise ValidationError(text % {"provider": provider.name})
    Identity.objects.update_or_create(user=user, issuer=provider.issuer, defaults={"subject": claims["sub"]})
    AccountEvent.objects.create(user=user, actor=user, kind=EventKind.CONNECTED)


@transaction.atomic
def connect_by_link(provider: Provider, claims: Claims, secret: str) -> User:
    lock_accounts()
    with passwords.using_link(secret) as user:
        connect(provider, claims, user)
    return user


def can_disconnect(user: User) -> bool:
    return user.has_usable_password() and passwords.allowed_for(user)


@transaction.atomic
def disconnect(user: User) -> None:
    if not can_disconnect(user):
        raise ValidationError(_("You would have no way left to sign in."))
    if user.identities.all().delete()[0]:
        AccountEvent.objects.create(user=user, actor=user, kind=EventKind.DISCONNECTED)


def _text(claims: Claims, name: str) -> str:
    value = claims.get(name)
    return " ".join("".join(filter(str.isprintable, value)).split()) if isinstance(value, str) else ""


def _free_username(claims: Claims) -> str:
    given = _text(claims, "preferred_username") or _text(claims, "email") or _text(claims, "name")
    # Windows providers say DOMAIN\name or name@domain.
    bare = User.normalize_username(given).rpartition("\\")[2].partition("@")[0]
    stem = re.sub(r"[^\w.+-]", "", bare)[:140] or "user"
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())


def _verified_email(claims: Claims) -> str:
    email = _text(claims, "email")
    try:
        validate_email(email)
    except ValidationError:
        return ""
    return email if claims.get("email_verified") in (True, "true") and len(email) <= 254 else ""
