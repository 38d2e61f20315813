"""What a plan's test has shown. The fit and the verdict are derived when read."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.projects.records import Record

from .plans import Plan


class ModeClass(models.TextChoices):
    A = "A", _("A: no fix")
    B = "B", _("B: to be fixed")


class Result(Record):
    """In a one-shot plan, a trial or a run of trials. In an MTBF plan, a failure or a time reached without one."""

    record_type = "growth_result"

    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="results")
    #: Orders the lines of a one-shot plan. Those of an MTBF plan are in order of `time`.
    number = models.PositiveIntegerField(pgettext_lazy("growth result", "number"), null=True, blank=True)
    #: Neighbouring lines that name the same one are pooled.
    configuration = models.CharField(pgettext_lazy("growth result", "configuration"), max_length=100, blank=True)
    trials = models.PositiveIntegerField(pgettext_lazy("growth result", "trials"), null=True, blank=True)
    time = models.FloatField(pgettext_lazy("growth result", "cumulative hours"), null=True, blank=True)
    #: Empty until the outcome is known, so that a line half typed never counts as a success.
    failures = models.PositiveIntegerField(pgettext_lazy("growth result", "failures"), null=True, blank=True)
    failure_mode = models.TextField(_("failure mode"), blank=True)
    #: The worksheet's mode. It may be deleted and restored; `failure_mode` keeps its name meanwhile.
    mode = models.UUIDField(pgettext_lazy("growth result", "DFMEA link"), null=True, blank=True, db_index=True)
    mode_class = models.CharField(pgettext_lazy("growth result", "A or B"), max_length=1, choices=ModeClass, blank=True)
    #: False for a no-test, or a failure that was scored as not relevant.
    counted = models.BooleanField(pgettext_lazy("growth result", "counted"), default=True)
    date = models.DateField(pgettext_lazy("growth result", "date"), null=True, blank=True)
    note = models.TextField(pgettext_lazy("growth result", "note"), blank=True)

    class Meta:
        verbose_name = _("test result")
        ordering = ["number", "time", "id"]

    def __str__(self) -> str:
        return self.failure_mode or str(self.number or self.time or "")
