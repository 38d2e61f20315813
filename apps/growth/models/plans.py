"""A plan's inputs. Its curve and metrics are derived when read."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.projects.models import Project
from apps.projects.records import Record

from ..methods import pm2


class GrowthModel(models.TextChoices):
    DISCRETE = "discrete", "PM2-Discrete"
    CONTINUOUS = "continuous", "PM2-Continuous"


class Plan(Record):
    record_type = "growth_plan"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="growth_plans")
    name = models.CharField(_("name"), max_length=200)
    #: Fixed once the plan exists, because test results and studies are of one model.
    model = models.CharField(_("planning model"), max_length=16, choices=GrowthModel, default="discrete")
    #: The system under test. It may be deleted and restored.
    item = models.UUIDField(_("system under test"), null=True, blank=True)
    #: Reliabilities in a discrete plan, and MTBFs in hours in a continuous one.
    initial = models.FloatField(pgettext_lazy("growth", "initial value"))
    goal = models.FloatField(pgettext_lazy("growth", "goal"))
    trials = models.PositiveIntegerField(pgettext_lazy("growth", "trials"), null=True, blank=True)
    duration = models.FloatField(pgettext_lazy("growth", "test hours"), null=True, blank=True)
    management_strategy = models.FloatField(_("management strategy"), default=0.95)
    fix_effectiveness = models.FloatField(_("fix effectiveness"), default=0.7)
    #: In order, each {"name", "end", "lag"}: the trial or hour at which it ends, and its corrective-action lag.
    phases = models.JSONField(_("test phases"), default=list, blank=True)
    assumptions = models.TextField(_("basis of the inputs"), blank=True, default="")
    confidence = models.FloatField(pgettext_lazy("growth", "confidence"), default=0.8)
    allowed_failures = models.PositiveIntegerField(pgettext_lazy("growth", "allowed failures"), default=0)
    #: What the demonstration test is to show. Without one, it is the goal.
    requirement = models.FloatField(pgettext_lazy("growth", "requirement"), null=True, blank=True)
    producer_risk = models.FloatField(_("highest producer's risk"), default=0.2)

    class Meta:
        verbose_name = _("growth plan")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("growth-plan", args=[self.pk])

    @property
    def discrete(self) -> bool:
        return self.model == GrowthModel.DISCRETE

    @property
    def length(self) -> float:
        """T, in trials or hours."""
        return (self.trials if self.discrete else self.duration) or 0

    def curve(self) -> pm2.Curve:
        """A saved plan is always feasible, so only an unsaved one can raise `pm2.Refused`."""
        solve = pm2.discrete if self.discrete else pm2.continuous
        return solve(self.initial, self.goal, self.length, self.management_strategy, self.fix_effectiveness)
