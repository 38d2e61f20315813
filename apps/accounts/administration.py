"""What an administrator does to accounts. Each step is recorded where the account's own user can see it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection, transaction
from django.db.models import Count, F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.web.errors import Conflict

from . import attempts, passwords
from .models import STAND_IN_MARK, AccountEvent, EventKind, PasswordLink, User

LINK_LIFE = timedelta(days=3)
_EVENTS = {
    ("is_active", True): EventKind.ACTIVATED,
    ("is_active", False): EventKind.DEACTIVATED,
    ("is_superuser", True): EventKind.PROMOTED,
    ("is_superuser", False): EventKind.DEMOTED,
}


def require(actor: User) -> None:
    if not (actor.is_superuser and actor.is_active):
        raise PermissionDenied(_("Only an administrator can manage accounts."))
    if actor.limits.project:
        raise PermissionDenied(_("This token is limited to one project."))


def users(actor: User) -> QuerySet[User]:
    require(actor)
    valid = Q(tokens__expires_at=None) | Q(tokens__expires_at__gt=timezone.now())
    found = User.objects.exclude(username__contains=STAND_IN_MARK).annotate(token_count=Count("tokens", filter=valid))
    return found.prefetch_related("identities").order_by("-is_active", "username")


def owned_alone(user: User) -> int:
    """The number of projects that would have no owner able to sign in without this user."""
    owned = user.memberships.filter(role="owner")
    others = owned.model.objects.filter(role="owner", user__is_active=True).exclude(user=user)
    return owned.exclude(project__in=others.values("project")).count()


def lock_accounts() -> None:
    """Until the commit. Administrators act one at a time, so that two cannot dismiss each other or take one name."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('faultsheet.accounts'), 0)")


@contextmanager
def _acting(actor: User) -> Iterator[None]:
    require(actor)
    actor.limits.check_write(None)
    with transaction.atomic():
        lock_accounts()
        require(User.objects.get(pk=actor.pk))
        yield


def create_user(actor: User, username: str, name: str = "", email: str = "", is_superuser: bool = False) -> User:
    """The account has no password until its user opens a link from `make_link`."""
    with _acting(actor):
        user = User(username=User.normalize_username(username), name=name, email=email, is_superuser=is_superuser)
        if User.objects.filter(username__iexact=user.username).exists():
            raise ValidationError({"username": _("This username is taken.")})
        user.set_unusable_password()
        user.full_clean()
        user.save()
        _record(actor, user, EventKind.CREATED)
        if is_superuser:
            _record(actor, user, EventKind.PROMOTED)
    return user


def update_user(actor: User, user: User, values: Mapping[str, Any], expected: Mapping[str, Any]) -> None:
    """Both hold any of name, email, is_active and is_superuser."""
    with _acting(actor):
        user.refresh_from_db()
        stale = [
            {"field": field, "value": values.get(field), "current": getattr(user, field)}
            for field, value in expected.items()
            if getattr(user, field) not in (value, values.get(field, value))
        ]
        if stale:
            raise Conflict(_("Someone else has changed this account. Reload the page."), stale)
        changed = {field: value for field, value in values.items() if getattr(user, field) != value}
        if user == actor and (own := changed.keys() & {"is_active", "is_superuser"}):
            raise ValidationError(dict.fromkeys(own, _("Ask another administrator to do this to your account.")))
        accounts = User.objects.filter(pk=user.pk)
        accounts.update(**changed)
        if "email" in changed:
            accounts.update(email_recovers=user != actor)
        if changed.get("is_active") is False:
            # Otherwise reactivating would bring every old session, token and link back to life.
            accounts.update(session_epoch=F("session_epoch") + 1)
            user.tokens.all().delete()
            user.password_links.all().delete()
        if changed.get("is_active") is False or changed.get("is_superuser") is False:
            PasswordLink.objects.filter(made_by=user).delete()
        for kind in dict.fromkeys(_EVENTS.get(each, EventKind.EDITED) for each in changed.items()):
            _record(actor, user, kind)


def end_sessions(actor: User, user: User) -> None:
    with _acting(actor):
        passwords.end_sessions(actor, user)


def revoke_tokens(actor: User, user: User) -> None:
    with _acting(actor):
        user.tokens.all().delete()
        _record(actor, user, EventKind.TOKENS_REVOKED)


def unlock(actor: User, user: User) -> None:
    with _acting(actor):
        if attempts.counters_of(user).delete()[0]:
            _record(actor, user, EventKind.UNLOCKED)


def disconnect(actor: User, user: User) -> None:
    with _acting(actor):
        if user == actor:
            raise ValidationError(_("Ask another administrator to do this to your account."))
        if user.identities.all().delete()[0]:
            _record(actor, user, EventKind.DISCONNECTED)


def make_link(actor: User, user: User) -> tuple[PasswordLink, str]:
    """Replaces the user's earlier links."""
    with _acting(actor):
        user.refresh_from_db()
        if user == actor:
            raise ValidationError(_("Change your own password on your account page."))
        if not user.is_active:
            raise ValidationError(_("Reactivate the account first."))
        user.password_links.all().delete()
        _record(actor, user, EventKind.LINK_MADE)
        return passwords.make_link(user, LINK_LIFE, made_by=actor)


def _record(actor: User, user: User, kind: EventKind) -> None:
    AccountEvent.objects.create(user=user, actor=actor, kind=kind)
