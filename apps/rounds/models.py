from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.failures.models import Worksheet
from apps.projects.records import Record
from apps.web.ids import uuid7

from .methods.spread import Spread, spread

MAX_QUESTIONS = 50
MAX_ROWS = 2000


class Rated(models.TextChoices):
    SEVERITY = "severity", _("Severity")
    OCCURRENCE = "occurrence", _("Occurrence")
    DETECTION = "detection", _("Detection")


class RoundState(models.TextChoices):
    VOTING = "voting", pgettext_lazy("round", "Voting")
    REVEALED = "revealed", pgettext_lazy("round", "Revealed")
    CLOSED = "closed", pgettext_lazy("round", "Closed")
    CANCELLED = "cancelled", pgettext_lazy("round", "Cancelled")


class Round(Record):
    record_type = "round"

    worksheet = models.ForeignKey(Worksheet, models.DO_NOTHING, related_name="rounds")
    number = models.PositiveIntegerField(help_text="From 1 in each worksheet.")
    rating = models.CharField(max_length=16, choices=Rated)
    scale = models.PositiveSmallIntegerField(help_text="The highest rating, as when the round opened.")
    state = models.CharField(max_length=16, choices=RoundState, default=RoundState.VOTING)
    facilitator = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    revealed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["worksheet", "number"], name="rounds_are_numbered")]

    def __str__(self) -> str:
        return _("Round %(number)d: %(rating)s") % {"number": self.number, "rating": self.get_rating_display()}

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.pk])


class Question(Record):
    record_type = "question"

    round = models.ForeignKey(Round, models.DO_NOTHING, related_name="questions")
    number = models.PositiveSmallIntegerField()
    subject = models.UUIDField(help_text="The effect, cause or row that holds the rating.")
    #: The failure chain's texts by field, as when the voting ended.
    chain = models.JSONField()
    initial = models.PositiveSmallIntegerField(null=True, help_text="The rating when the round opened.")
    #: {user, name, value} for each voter. Empty until the reveal.
    votes = models.JSONField(default=list)
    agreed = models.PositiveSmallIntegerField(_("agreed rating"), null=True)
    note = models.TextField(_("note on the agreement"), blank=True)
    agreed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    agreed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]

    @property
    def spread(self) -> Spread | None:
        values = [vote["value"] for vote in self.votes]
        is_severity = self.round.rating == Rated.SEVERITY
        table = self.round.worksheet.table if is_severity and values else None
        return spread(values, self.round.scale, is_severity=is_severity, table=table)


class SecretVote(models.Model):
    """A vote before the reveal, which moves it to its question. Not a record, since every member can read the log."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    question = models.ForeignKey(Question, models.DO_NOTHING, related_name="+", db_index=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    value = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["question", "user"], name="one_vote_each")]
