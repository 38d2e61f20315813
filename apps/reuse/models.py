"""Foundations, the worksheets started from them, and what those have decided about their changes."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.failures.models import Worksheet
from apps.projects.records import Record
from apps.revisions.models import Revision
from apps.web.ids import uuid7


class Foundation(Record):
    """The mark on a worksheet whose releases others may start from."""

    record_type = "foundation"

    worksheet = models.OneToOneField(Worksheet, models.DO_NOTHING, related_name="foundation_mark")


class Lineage(models.Model):
    """Where a worksheet came from. It stays out of the change log, whose readers may not all see the foundation."""

    child = models.OneToOneField(Worksheet, models.DO_NOTHING, primary_key=True, related_name="lineage")
    start = models.ForeignKey(Revision, models.DO_NOTHING, related_name="+")
    #: The child's id for each row, action and column of that revision.
    ids = models.JSONField()

    def __str__(self) -> str:
        return str(self.child)


class Decision(models.Model):
    """Offers accepted or declined at once. It counts for as long as its change is not undone."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    lineage = models.ForeignKey(Lineage, models.DO_NOTHING, related_name="decisions")
    #: Its number in the child's change log.
    change = models.PositiveBigIntegerField()
    release = models.ForeignKey(Revision, models.DO_NOTHING, related_name="+")
    accepted = models.BooleanField()
    count = models.PositiveIntegerField()
    #: Each `methods.offers.Seen` that it settles.
    seen = models.JSONField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["change"]

    def __str__(self) -> str:
        return f"#{self.change}"
