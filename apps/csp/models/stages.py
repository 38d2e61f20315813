"""What people put into a stage. Its selection is derived when read, until a decision freezes it."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.projects.records import Record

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

    class Meta:
        verbose_name = _("spares stage")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["plan", "key"], name="one_stage_a_key")]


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
