from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from apps.web.ids import uuid7

from .limits import UNLIMITED, Limits

#: In the username of a stand-in, which only names someone of another installation. No account's username can hold it.
STAND_IN_MARK = "#"


class User(AbstractUser):
    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    # One field, since Korean names are not written as first and last.
    name = models.CharField(_("name"), max_length=150, blank=True)
    #: The language in which they last chose to see the pages; empty before their first visit.
    language = models.CharField(max_length=16, blank=True, default="", db_default="")
    #: Raised to sign every browser out.
    session_epoch = models.PositiveIntegerField(default=0, db_default=0, editable=False)
    #: False for an address that a token set: reset mail to it would turn that token into a password.
    email_recovers = models.BooleanField(default=True, db_default=True, editable=False)
    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    #: Not stored: those of the token that signed this instance in.
    limits: Limits = UNLIMITED

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    def get_short_name(self) -> str:
        return str(self)

    @property
    def session_stamp(self) -> str:
        """What a session rests on. It ends when this changes."""
        return session_stamp(self.password, self.session_epoch)

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        # Django's own salt, so that sessions outlive an upgrade.
        salt = "django.contrib.auth.models.AbstractBaseUser.get_session_auth_hash"
        return salted_hmac(salt, self.session_stamp, secret=secret, algorithm="sha256").hexdigest()


def session_stamp(password: str, epoch: int) -> str:
    return f"{password}#{epoch}" if epoch else password


class ApiToken(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    #: The token's first characters, by which its owner can tell it from the others.
    hint = models.CharField(max_length=12)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True)
    read_only = models.BooleanField(default=False, db_default=False)
    #: No foreign key, since projects lie above accounts. They are never deleted.
    project = models.UUIDField(null=True, blank=True)
    expires_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    @property
    def limits(self) -> Limits:
        return Limits(self.read_only, self.project, self.expires_at)

    @property
    def expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class Identity(models.Model):
    """Who a user is at an OpenID provider. Issuer and subject alone identify them: names and addresses change hands."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issuer", "subject"], name="identity_has_one_user"),
            models.UniqueConstraint(fields=["user", "issuer"], name="user_has_one_identity"),
        ]


class PasswordLink(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="password_links")
    #: The administrator who made it. None for one sent by mail.
    made_by = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    #: A digest of the account as it was, so that a new password or address ends the link, however it was set.
    stamp = models.CharField(max_length=64)
    expires_at = models.DateTimeField()


class Counter(models.Model):
    """Attempts or requests within a period, shared by all web processes."""

    key = models.CharField(primary_key=True, max_length=200)
    count = models.IntegerField()
    ends_at = models.DateTimeField(db_index=True)


class EventKind(models.TextChoices):
    CREATED = "created", _("Account created")
    EDITED = "edited", _("Name or email changed")
    DEACTIVATED = "deactivated", _("Account deactivated")
    ACTIVATED = "activated", _("Account reactivated")
    PROMOTED = "promoted", _("Made an administrator")
    DEMOTED = "demoted", _("No longer an administrator")
    SESSIONS_ENDED = "sessions_ended", _("Browsers signed out")
    TOKENS_REVOKED = "tokens_revoked", _("All tokens revoked")
    LOCKED = "locked", _("Locked after wrong passwords")
    UNLOCKED = "unlocked", _("Account unlocked")
    LINK_MADE = "link_made", _("One-time link created")
    LINK_MAILED = "link_mailed", _("Reset mail requested")
    PASSWORD_RESET = "password_reset", _("Password set by a link")
    PASSWORD_CHANGED = "password_changed", _("Password changed")
    CONNECTED = "connected", _("Single sign-on connected")
    DISCONNECTED = "disconnected", _("Single sign-on disconnected")


class AccountEvent(models.Model):
    """What was done to an account, which no project's change log can hold. Its user and administrators see it."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="account_events")
    #: None where nobody was signed in.
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=32, choices=EventKind.choices)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-at", "-id"]
