"""A revision, its reviews and its frozen content. Names are kept as they were, like a signature."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from apps.failures.frozen import Frozen, unpack
from apps.failures.models import Worksheet
from apps.projects.records import Record


class RevisionState(models.TextChoices):
    IN_REVIEW = "in_review", pgettext_lazy("revision", "Under review")
    RELEASED = "released", pgettext_lazy("revision", "Released")
    REJECTED = "rejected", pgettext_lazy("revision", "Rejected")
    WITHDRAWN = "withdrawn", pgettext_lazy("revision", "Withdrawn")


class Decision(models.TextChoices):
    PENDING = "pending", pgettext_lazy("review", "Not decided")
    APPROVED = "approved", pgettext_lazy("review", "Approved")
    REJECTED = "rejected", pgettext_lazy("review", "Rejected")
    REPLACED = "replaced", pgettext_lazy("review", "Replaced")


class Revision(Record):
    record_type = "revision"
    unlogged = ("summary",)

    worksheet = models.ForeignKey(Worksheet, models.DO_NOTHING, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField(help_text="From 1 in each worksheet. A number is never used twice.")
    state = models.CharField(_("status"), max_length=16, choices=RevisionState, default=RevisionState.IN_REVIEW)
    note = models.TextField(blank=True)
    submitter = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    submitter_name = models.CharField(max_length=150)
    submitted_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, help_text="When it was released, rejected or withdrawn.")
    closed_by_name = models.CharField(max_length=150, blank=True)
    up_to_change = models.PositiveBigIntegerField(help_text="The last entry of the change log that it includes.")
    digest = models.CharField(max_length=64, help_text="The SHA-256 of its content, unpacked.")
    #: A copy of the content's totals, for lists.
    summary = models.JSONField()

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["worksheet", "number"], name="revisions_are_numbered"),
            models.UniqueConstraint(
                fields=["worksheet"], condition=models.Q(state="in_review"), name="one_revision_under_review"
            ),
        ]

    def __str__(self) -> str:
        return gettext("Revision %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.state == RevisionState.IN_REVIEW

    @property
    def self_approved(self) -> bool:
        """Whether it was released with nobody's approval but its submitter's."""
        approvers = {each.reviewer_id for each in self.reviews.all() if each.decision == Decision.APPROVED}
        return self.state == RevisionState.RELEASED and approvers == {self.submitter_id}

    def packed(self) -> bytes:
        return bytes(Content.objects.values_list("packed", flat=True).get(revision=self.pk))

    def read(self, rows: slice = slice(None)) -> Frozen:
        return unpack(self.packed(), self.digest, rows)


class Review(Record):
    record_type = "review"

    revision = models.ForeignKey(Revision, models.DO_NOTHING, related_name="reviews")
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    reviewer_name = models.CharField(max_length=150)
    decision = models.CharField(max_length=16, choices=Decision, default=Decision.PENDING)
    comment = models.TextField(pgettext_lazy("review", "Comment"), blank=True)
    decided_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]


class Content(models.Model):
    """What `frozen.pack` gave. It is written once; the log holds its digest."""

    revision = models.OneToOneField(Revision, models.DO_NOTHING, primary_key=True, related_name="+")
    packed = models.BinaryField()
