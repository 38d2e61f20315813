from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.functions.models import Link
from apps.projects.records import Record


class Guideword(models.TextChoices):
    """The ways in which any function can fail."""

    LOSS = "loss", _("Loss of function")
    DEGRADED = "degraded", _("Degraded function")
    INTERMITTENT = "intermittent", _("Intermittent function")
    UNINTENDED = "unintended", _("Unintended function")


class DraftDecision(Record):
    """What the team did with one drafted failure mode. The drafts themselves are derived when read."""

    record_type = "draft_decision"

    link = models.ForeignKey(Link, models.DO_NOTHING, related_name="draft_decisions", db_index=False)
    guideword = models.CharField(max_length=16, choices=Guideword)
    #: The mode that accepting it made; empty where it was dismissed.
    mode = models.UUIDField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["link", "guideword"], name="one_decision_a_draft")]
