"""What people put into a stage. Its selection is derived when read, until a decision freezes it."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.projects.records import Record
from apps.web.ids import uuid7

from .plans import Candidate, Plan


class StageKey(models.TextChoices):
    FIRST = "first", _("Stage 1, first list")
    UPDATED = "updated", _("Stage 1, updated list")
    DELIVERY = "delivery", _("Stage 2, first delivery")
    FIELD = "field", _("Stage 3, FT/IOC")


class StageState(models.TextChoices):
    DRAFT = "draft", pgettext_lazy("spares", "Draft")
    PROPOSED = "proposed", pgettext_lazy("spares", "Proposed")
    DECIDED = "decided", pgettext_lazy("spares", "Decided")


class Stage(Record):
    """A plan is made with all four."""

    record_type = "csp_stage"

    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="stages")
    key = models.CharField(_("stage"), max_length=16, choices=StageKey)
    state = models.CharField(_("state"), max_length=16, choices=StageState, default=StageState.DRAFT)
    #: Where a technical list came from, such as a file's name.
    source = models.TextField(_("source"), blank=True, default="")
    proposer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    #: The last step (proposed, sent back or decided): who took it, when, why, and on which version of the figures.
    signed_by = models.CharField(max_length=150, blank=True, default="")
    signed_at = models.DateTimeField(null=True, blank=True)
    note = models.TextField(_("note"), blank=True, default="")
    signed_version = models.CharField(max_length=64, blank=True, default="")
    snapshot = models.UUIDField(null=True, blank=True)

    class Meta:
        verbose_name = _("spares stage")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["plan", "key"], name="one_stage_a_key")]

    def __str__(self) -> str:
        return self.get_key_display()

    def get_absolute_url(self) -> str:
        return reverse("csp-stage", args=[self.plan_id, self.key])

    @property
    def is_list(self) -> bool:
        return self.key in (StageKey.FIRST, StageKey.UPDATED)


class Snapshot(models.Model):
    """A decided stage's figures. Too long for the log, which holds their digest, so it outlives a deleted plan."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    #: JSON, whose SHA-256 is the stage's `signed_version`.
    content = models.TextField()

    def __str__(self) -> str:
        return str(self.pk)


class Entry(Record):
    record_type = "csp_entry"

    stage = models.ForeignKey(Stage, models.DO_NOTHING, related_name="entries")
    candidate = models.ForeignKey(Candidate, models.DO_NOTHING, related_name="entries")
    #: In a technical list, as imported or optimised. The later stages derive theirs.
    quantity = models.PositiveIntegerField(_("quantity"), null=True, blank=True)
    override = models.PositiveIntegerField(_("overriding quantity"), null=True, blank=True)
    reason = models.TextField(_("reason"), blank=True, default="")

    class Meta:
        verbose_name = _("spares line")
        constraints = [models.UniqueConstraint(fields=["stage", "candidate"], name="one_entry_a_candidate")]
