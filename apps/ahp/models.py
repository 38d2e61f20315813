"""AHP surveys, their experts, and the weights that a worksheet takes from one."""

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from apps.failures.models import Worksheet
from apps.projects.models import Project
from apps.projects.records import Record


class Method(models.TextChoices):
    COLUMN_MEAN = "column-mean", _("Mean of normalised columns")
    EIGENVECTOR = "eigenvector", _("Principal eigenvector")
    GEOMETRIC = "geometric", _("Geometric mean of rows")


class Aggregation(models.TextChoices):
    MEAN_OF_WEIGHTS = "mean-of-weights", _("Mean of the experts' weights")
    GEOMETRIC_JUDGEMENTS = "geometric-judgements", _("Geometric mean of the answers")


class Channel(models.TextChoices):
    LINK = "link", _("By personal link")
    TYPED = "typed", _("Typed from paper")
    FILE = "file", _("Imported from a file")


def rating_names() -> list[str]:
    return [gettext("Severity"), gettext("Occurrence"), gettext("Detection")]


class Survey(Record):
    record_type = "survey"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="surveys")
    name = models.CharField(_("name"), max_length=200)
    question = models.TextField(_("question for the experts"), max_length=2000, blank=True, default="")
    criteria = models.JSONField(
        pgettext_lazy("survey", "criteria"), default=list, blank=True, help_text="Empty for S, O and D."
    )
    method = models.CharField(_("weighting method"), max_length=32, choices=Method, default=Method.COLUMN_MEAN.value)
    aggregation = models.CharField(
        _("group weights"), max_length=32, choices=Aggregation, default=Aggregation.MEAN_OF_WEIGHTS.value
    )
    cr_limit = models.FloatField(_("CR limit"), default=0.2, validators=[MinValueValidator(0.01), MaxValueValidator(1)])
    closed_at = models.DateTimeField(null=True, blank=True)
    #: `results.Results`, as they stood at closing.
    frozen = models.JSONField(null=True, blank=True)

    class Meta:
        verbose_name = _("survey")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("survey", args=[self.pk])

    @property
    def on_ratings(self) -> bool:
        return not self.criteria

    @property
    def names(self) -> list[str]:
        """The criteria, in the reader's language where they are S, O and D."""
        return self.criteria or rating_names()


class Expert(Record):
    record_type = "expert"
    unlogged = ("link_digest",)

    survey = models.ForeignKey(Survey, models.DO_NOTHING, related_name="experts")
    name = models.CharField(_("name"), max_length=100)
    judgements = models.JSONField(null=True, blank=True)
    channel = models.CharField(max_length=8, choices=Channel, blank=True, default="")
    answered_at = models.DateTimeField(null=True, blank=True)
    exclusion = models.CharField(_("reason for excluding"), max_length=300, blank=True, default="")
    link_digest = models.CharField(max_length=64, blank=True, default="", db_index=True)
    link_expires_at = models.DateTimeField(null=True, blank=True)
    #: An expert has no account, so the log enters their answer under whoever issued their link.
    link_issuer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        verbose_name = _("expert")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Weighting(Record):
    """The weights of S, O and D on a worksheet. Weighted RPN and ranks are derived when read."""

    record_type = "weighting"

    worksheet = models.OneToOneField(Worksheet, models.DO_NOTHING, related_name="weighting")
    survey = models.ForeignKey(Survey, models.DO_NOTHING, related_name="weightings")
    rounded = models.BooleanField(_("rounded to two decimals"), default=False)
    weights = models.JSONField()


class Sensitivity(Record):
    """A worksheet's latest resampling of the experts. Its figures are by rating, and so fit any row that has one."""

    record_type = "sensitivity"
    unlogged = ("ratings",)

    worksheet = models.OneToOneField(Worksheet, models.DO_NOTHING, related_name="sensitivity")
    survey = models.ForeignKey(Survey, models.DO_NOTHING, related_name="+")
    rounded = models.BooleanField()
    draws = models.PositiveIntegerField()
    seed = models.PositiveIntegerField()
    top = models.PositiveIntegerField()
    ran_at = models.DateTimeField()
    #: Each `rating`, its number of `rows`, and its `spread`, as `methods.resampling.Spread`.
    ratings = models.JSONField()
    #: As `methods.weighted.Turn`.
    turns = models.JSONField()
