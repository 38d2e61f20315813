"""A plan's stored sensitivity studies, and the scenarios that it is compared with."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.projects.models import Project
from apps.projects.records import Record

from .plans import Plan


class Study(Record):
    """Never edited: it holds all that is needed to repeat it, and running again makes another."""

    record_type = "growth_study"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="+")
    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="studies")
    #: `StudyInputs`, `Settings` and `StudyResults` of `methods`, as JSON.
    inputs = models.JSONField()
    settings = models.JSONField()
    results = models.JSONField()
    method_version = models.CharField(max_length=16)
    author = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("sensitivity study")
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{timezone.localtime(self.created_at):%Y-%m-%d %H:%M} · {self.author}"

    def get_absolute_url(self) -> str:
        return f"{reverse('growth-sensitivity', args=[self.plan_id])}?study={self.pk}"


class Scenario(Record):
    """An input that is null follows the plan's. It may be infeasible, which the comparison then says."""

    record_type = "growth_scenario"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="+")
    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="scenarios")
    name = models.CharField(_("name"), max_length=60, blank=True, default="")
    initial = models.FloatField(pgettext_lazy("growth", "initial value"), null=True, blank=True)
    goal = models.FloatField(pgettext_lazy("growth", "goal"), null=True, blank=True)
    length = models.FloatField(_("length of the test"), null=True, blank=True)
    management_strategy = models.FloatField(_("management strategy"), null=True, blank=True)
    fix_effectiveness = models.FloatField(_("fix effectiveness"), null=True, blank=True)

    class Meta:
        verbose_name = _("scenario")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
