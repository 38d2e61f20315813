from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.web.ids import uuid7

from .limits import UNLIMITED, Limits


class User(AbstractUser):
    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    # One field, since Korean names are not written as first and last.
    name = models.CharField(_("name"), max_length=150, blank=True)
    #: The language in which they last chose to see the pages; empty before their first visit.
    language = models.CharField(max_length=16, blank=True, default="", db_default="")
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
