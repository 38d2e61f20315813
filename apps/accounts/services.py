from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.web.errors import Conflict

from .models import ApiToken, User
from .secrets import digest, new_secret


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


def create_token(user: User, name: str) -> tuple[ApiToken, str]:
    """A new token's record, and its secret, which cannot be read again."""
    secret = new_secret("fs_")
    return ApiToken.objects.create(user=user, name=name, digest=digest(secret), hint=secret[:9]), secret


@transaction.atomic
def token_for_username(username: str, *, create: bool = False) -> str:
    user = User.objects.filter(username=User.normalize_username(username)).first()
    if user is None:
        if not create:
            raise ValidationError(_("There is no user named %(name)s. Add --create to make one.") % {"name": username})
        user = User(username=username)
        user.set_unusable_password()
        user.full_clean()
        user.save()
    return create_token(user, "faultsheet token")[1]


def user_for_token(secret: str) -> User | None:
    token = next(iter(ApiToken.objects.select_related("user").filter(digest=digest(secret)).order_by()), None)
    if token is None or not token.user.is_active:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > timedelta(minutes=5):
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.user
