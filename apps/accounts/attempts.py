"""Limits on guessing passwords and codes.

Wrong passwords are counted by username, whether or not it exists, and by address. A browser in which that user has
signed in before is counted apart, so that nobody can lock a colleague out of their own desk (OWASP's device cookie).
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from math import ceil

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import ngettext

from . import counters
from .models import AccountEvent, Counter, EventKind, User
from .secrets import digest, new_secret

PERIOD = timedelta(minutes=15)
PER_ACCOUNT = 10
#: Leaves room for fifty people behind one address to mistype several times each.
PER_ADDRESS = 300
_COOKIE = "known_browser"
_COOKIE_LIFE = timedelta(days=365)


class TooManyAttempts(ValidationError):
    def __init__(self, until: datetime) -> None:
        self.seconds = counters.seconds_until(until)
        minutes = ceil(self.seconds / 60)
        text = ngettext(
            "Too many attempts. Try again in %(minutes)s minute.",
            "Too many attempts. Try again in %(minutes)s minutes.",
            minutes,
        )
        super().__init__(text % {"minutes": minutes})


def spend(request: HttpRequest, purpose: str, most: int) -> str:
    """Counts one attempt of this address, refuses it past `most` in a period, and gives the counter's key."""
    key = f"{purpose}:{counters.network_of(request)}"
    count, ends_at = counters.add(key, PERIOD)
    if count > most:
        raise TooManyAttempts(ends_at)
    return key


@contextmanager
def signing_in(request: HttpRequest, username: str) -> Iterator[None]:
    """Around the check of a password, which raises ValidationError for a wrong one."""
    browser = request.get_signed_cookie(_COOKIE, None, salt=_prefix(username), max_age=_COOKIE_LIFE)
    address = None if browser else spend(request, "address", PER_ADDRESS)
    with _counted(username, browser or "anywhere"):
        yield
    if address:
        Counter.objects.filter(key=address, count__gt=0).update(count=F("count") - 1)


def confirm_password(user: User, password: str, refusal: ValidationError) -> None:
    """For someone already signed in, who might only have found the browser open or the token lying about."""
    with _counted(user.username, "signed-in"):
        if not user.check_password(password):
            raise refusal


@contextmanager
def _counted(username: str, source: str) -> Iterator[None]:
    """The counter stays locked during the check, so that guesses sent at once get no more tries than one by one."""
    key, wrong = _prefix(username) + source, None
    with transaction.atomic():
        count, ends_at = counters.add(key, PERIOD)
        if count > PER_ACCOUNT:
            raise TooManyAttempts(ends_at)
        try:
            yield
        except ValidationError as error:
            wrong = error
        else:
            Counter.objects.filter(key=key).delete()
    if wrong:
        if count == PER_ACCOUNT and (user := User.objects.filter(username=username).first()):
            AccountEvent.objects.create(user=user, kind=EventKind.LOCKED)
        raise wrong


def remember_browser(response: HttpResponseBase, user: User) -> None:
    response.set_signed_cookie(
        _COOKIE,
        new_secret(),
        salt=_prefix(user.username),
        max_age=_COOKIE_LIFE,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def locked_until(users: list[User]) -> dict[str, datetime]:
    """By username, for those of them who are locked anywhere."""
    full = Counter.objects.filter(key__startswith="password:", count__gte=PER_ACCOUNT, ends_at__gt=timezone.now())
    ends = {each.key.rpartition(":")[0] + ":": each.ends_at for each in full.order_by("ends_at")}
    return {user.username: ends[prefix] for user in users if (prefix := _prefix(user.username)) in ends}


def counters_of(user: User) -> QuerySet[Counter]:
    return Counter.objects.filter(key__startswith=_prefix(user.username))


def _prefix(username: str) -> str:
    """A digest, because people type their password into the wrong box."""
    return f"password:{digest(username)}:"
