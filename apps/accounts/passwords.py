"""Changing a password, and setting one through a one-time link that an administrator hands over or mail brings."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import F, Q
from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.web.mail import automatic_headers

from . import attempts, counters, oidc
from .models import AccountEvent, EventKind, PasswordLink, User
from .secrets import digest, new_secret

MAILED_LINK_LIFE = timedelta(hours=1)
#: For one account, within the life of a link.
MOST_MAILS = 3
#: From one address, within `attempts.PERIOD`.
MOST_REQUESTS = 60

logger = logging.getLogger(__name__)


def allowed_for(user: User) -> bool:
    """Administrators always keep passwords, for the day the provider is down."""
    return user.is_superuser or not oidc.replaces_passwords()


@transaction.atomic
def change(user: User, password: str, kind: EventKind = EventKind.PASSWORD_CHANGED) -> None:
    """Ends the user's sessions and links, which rest on the old one."""
    user.set_password(password)
    user.save(update_fields=["password"])
    AccountEvent.objects.create(user=user, actor=user, kind=kind)


@transaction.atomic
def end_sessions(actor: User, user: User) -> None:
    User.objects.filter(pk=user.pk).update(session_epoch=F("session_epoch") + 1)
    user.refresh_from_db(fields=["session_epoch"])
    AccountEvent.objects.create(user=user, actor=actor, kind=EventKind.SESSIONS_ENDED)


def make_link(user: User, life: timedelta, made_by: User | None = None) -> tuple[PasswordLink, str]:
    """The link's record, and its path, which cannot be read again."""
    secret, now = new_secret(), timezone.now()
    user.password_links.filter(expires_at__lte=now).delete()
    link = PasswordLink.objects.create(
        user=user, made_by=made_by, digest=digest(secret), stamp=_stamp(user), expires_at=now + life
    )
    return link, reverse("set-password", args=[secret])


def address_of(request: HttpRequest, path: str) -> str:
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def find_link(secret: str) -> PasswordLink:
    links = PasswordLink.objects.filter(digest=digest(secret), expires_at__gt=timezone.now(), user__is_active=True)
    link = links.select_related("user").first()
    if link is None or link.stamp != _stamp(link.user):
        raise Http404(_("This link has been used, replaced or has expired."))
    return link


@contextmanager
def using_link(secret: str) -> Iterator[User]:
    """Spends the link, unless the block fails. Of two who use it at once, one is refused."""
    with transaction.atomic():
        user = User.objects.select_for_update(no_key=True).get(pk=find_link(secret).user_id)
        find_link(secret)
        user.password_links.all().delete()
        attempts.counters_of(user).delete()
        yield user


def reset(secret: str, password: str) -> User:
    with using_link(secret) as user:
        change(user, password, EventKind.PASSWORD_RESET)
    return user


def _stamp(user: User) -> str:
    return digest(f"{user.password} {user.email}")


def can_mail() -> bool:
    """The link's address must come from the settings: a request's Host header is the sender's to choose."""
    return bool(settings.EMAIL_HOST and settings.PUBLIC_URL)


def mail_links(name_or_email: str) -> None:
    """Tells the caller nothing, and does not wait for the mail server, whose delay would show that a user exists."""
    named = Q(username=User.normalize_username(name_or_email)) | Q(email__iexact=name_or_email)
    mails = []
    for user in User.objects.filter(named, is_active=True, email_recovers=True).exclude(email="")[:10]:
        # Someone who has only single sign-on must not get a password that outlives their place at the provider.
        wanted = user.has_usable_password() and allowed_for(user)
        if wanted and counters.add(f"mail:{user.pk}", MAILED_LINK_LIFE)[0] <= MOST_MAILS:
            mails.append(_compose(user, make_link(user, MAILED_LINK_LIFE)[1]))
            AccountEvent.objects.create(user=user, kind=EventKind.LINK_MAILED)
    if mails:
        # Not a job: a job's parameters are stored, and the link must not be.
        threading.Thread(target=_send, args=[mails], name="reset-mail", daemon=True).start()


def _compose(user: User, path: str) -> EmailMessage:
    with translation.override(user.language or translation.get_language()):
        parts = [
            _("To choose a new password for %(name)s, open this link within an hour:") % {"name": user.username},
            settings.PUBLIC_URL + path,
            _("If you did not ask for it, do nothing. Your password stays as it is."),
        ]
        subject = _("Reset your Faultsheet password")
    return EmailMessage(subject, "\n\n".join(parts), to=[user.email], headers=automatic_headers())


def _send(mails: list[EmailMessage]) -> None:
    for mail in mails:
        try:
            mail.send()
        except (OSError, ValueError) as error:
            logger.warning("A password reset mail could not be sent: %s", error)
