import json
from typing import Any

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.web.ids import uuid7

from .records import Record


class Role(models.TextChoices):
    """In rising order: each role may do all that the ones before it may."""

    VIEWER = "viewer", _("Viewer")
    REVIEWER = "reviewer", _("Reviewer")
    EDITOR = "editor", _("Editor")
    OWNER = "owner", _("Owner")


class Project(Record):
    record_type = "project"
    unlogged = ("revision", "head")

    name = models.CharField(_("name"), max_length=200)
    description = models.TextField(_("description"), max_length=2000, blank=True)
    ap_table = models.CharField(_("AP table"), max_length=64, default="aiag-vda-2017-draft")
    marking = models.CharField(_("confidentiality marking"), max_length=100, blank=True)
    archived = models.BooleanField(_("archived"), default=False)
    #: The number and the hash of the latest change.
    revision = models.PositiveBigIntegerField(default=0)
    head = models.CharField(max_length=64, blank=True)

    class Meta:
        verbose_name = _("project")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])


class Membership(Record):
    record_type = "membership"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="memberships")
    role = models.CharField(_("role"), max_length=16, choices=Role)

    class Meta:
        verbose_name = _("member")
        constraints = [models.UniqueConstraint(fields=["project", "user"], name="one_membership_each")]


class Invitation(Record):
    record_type = "invitation"
    unlogged = ("digest",)

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="invitations")
    role = models.CharField(_("role"), max_length=16, choices=Role)
    reusable = models.BooleanField(_("reusable"), default=False)
    digest = models.CharField(max_length=64, unique=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    expires_at = models.DateTimeField(_("expiry"))

    class Meta:
        verbose_name = _("invitation")


class Change(models.Model):
    """One entry of a project's log. `body` is the entry; the other columns only index it."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="changes", db_index=False)
    number = models.PositiveBigIntegerField()
    #: Canonical JSON, kept as text so that its hash never depends on how a database or a library writes JSON.
    body = models.TextField()
    hash = models.CharField(max_length=64)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    action = models.CharField(max_length=64)
    #: The worksheet, or other document, that was changed.
    scope = models.UUIDField(null=True)
    records = ArrayField(models.UUIDField())
    idempotency_key = models.CharField(max_length=200, blank=True)
    request_digest = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="changes_are_numbered"),
            models.UniqueConstraint(
                fields=["project", "author", "idempotency_key"],
                condition=~models.Q(idempotency_key=""),
                name="one_change_a_key",
            ),
        ]
        indexes = [GinIndex(fields=["records"]), models.Index(fields=["scope", "number"])]

    def as_json(self) -> str:
        return f'{self.body[:-1]},"hash":"{self.hash}"}}'

    def as_dict(self) -> dict[str, Any]:
        return json.loads(self.as_json())


class StoredFile(models.Model):
    """An upload, an attachment or an export. In the database, so that it commits and is backed up with its record."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="files")
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    #: Set on a file that can be made again, such as an export.
    expires_at = models.DateTimeField(null=True, db_index=True)

    def get_absolute_url(self) -> str:
        return reverse("api-file", args=[self.pk])
