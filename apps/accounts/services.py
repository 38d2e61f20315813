from collections.abc import Iterable
from datetime import datetime, timedelta
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.web.errors import Conflict

from .limits import UNLIMITED, Limits
from .models import ApiToken, User
from .secrets import digest, new_secret

MOST_DAYS = 3653


def needs_setup() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


@transaction.atomic
def create_administrator(user: User) -> None:
    """Saves the first administrator. Of two visitors who try at once, one is refused."""
    with connection.cursor() as cursor:
        cursor.execute(f"LOCK TABLE {User._meta.db_table} IN SHARE ROW EXCLUSIVE MODE")
    if not needs_setup():
        raise Conflict(_("An administrator already exists. Sign in instead."))
    user.is_superuser = True
    user.save()


def update_profile(user: User, values: dict[str, str], *, by_token: bool) -> None:
    """Writes these columns alone, so that it cannot undo what an administrator does at the same moment."""
    changes: dict[str, str | bool] = {**values}
    if "email" in values and (not by_token or values["email"] != user.email):
        changes["email_recovers"] = not by_token
    User.objects.filter(pk=user.pk).update(**changes)


def create_token(user: User, name: str, limits: Limits = UNLIMITED) -> tuple[ApiToken, str]:
    """A new token's record, and its secret, which cannot be read again."""
    if wider := user.limits.exceeded_by(limits):
        raise ValidationError(dict.fromkeys(wider, _("A token cannot make one that allows more than itself.")))
    if limits.project and limits.project not in project_names(user):
        raise ValidationError({"project": _("Not found, or not in one of your projects.")})
    now = timezone.now()
    if limits.expires_at and not now < limits.expires_at <= now + timedelta(days=MOST_DAYS):
        raise ValidationError({"expires_at": _("Choose a time in the next ten years.")})
    secret = new_secret("fs_")
    token = ApiToken.objects.create(user=user, name=name, digest=digest(secret), hint=secret[:9], **vars(limits))
    return token, secret


def tokens_of(user: User) -> QuerySet[ApiToken]:
    """The user's tokens. A limited token sees, and so can revoke, only those that allow no more than itself."""
    tokens = user.tokens.all()
    return tokens.exclude(pk__in=[each.pk for each in tokens if user.limits.exceeded_by(each.limits)])


def project_names(user: User) -> dict[UUID, str]:
    """The projects to which a token of this user can be limited."""
    return dict(user.memberships.order_by("project__name").values_list("project", "project__name"))


def after_days(days: int | None) -> datetime | None:
    return timezone.now() + timedelta(days=days) if days else None


@transaction.atomic
def token_for_username(
    username: str,
    *,
    create: bool = False,
    name: str = "faultsheet token",
    read_only: bool = False,
    project: str | None = None,
    days: int | None = None,
) -> str:
    """`project` is an id or a name."""
    user = User.objects.filter(username=User.normalize_username(username)).first()
    if user is None:
        if not create:
            raise ValidationError(_("There is no user named %(name)s. Add --create to make one.") % {"name": username})
        user = User(username=username)
        user.set_unusable_password()
        user.full_clean()
        user.save()
    limits = Limits(read_only, _project_called(user, project) if project else None, after_days(days))
    return create_token(user, name[:100], limits)[1]


def _project_called(user: User, text: str) -> UUID:
    found = [pk for pk, name in project_names(user).items() if text == name or text.lower() == str(pk)]
    if not found:
        raise ValidationError(_("%(user)s is in no project called %(name)s.") % {"user": user.username, "name": text})
    if len(found) > 1:
        raise ValidationError(
            _("Several projects have this name. Give one of their ids: %(ids)s.") % {"ids": ", ".join(map(str, found))}
        )
    return found[0]


def find_token(secret: str) -> ApiToken | None:
    """The token, expired or not. Its `user` carries its limits."""
    token = next(iter(ApiToken.objects.select_related("user").filter(digest=digest(secret)).order_by()), None)
    if token is None or not token.user.is_active:
        return None
    token.user.limits = token.limits
    now = timezone.now()
    if not token.expired and (token.last_used_at is None or now - token.last_used_at > timedelta(minutes=5)):
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def user_for_token(secret: str) -> User | None:
    """None for an expired token too."""
    token = find_token(secret)
    return None if token is None or token.expired else token.user


_STILL_VALID = "SELECT id FROM accounts_apitoken WHERE id = ANY(%s::uuid[]) AND (expires_at IS NULL OR expires_at > %s)"


def still_valid(ids: Iterable[UUID]) -> set[UUID]:
    """Those of these tokens that are neither revoked nor expired."""
    # Asked before every batch of changes. Building fifty tokens in the ORM would take longer than the edit did.
    with connection.cursor() as cursor:
        listed = "{" + ",".join(map(str, ids)) + "}"
        cursor.execute(_STILL_VALID, [listed, timezone.now()])
        return {pk for (pk,) in cursor.fetchall()}
