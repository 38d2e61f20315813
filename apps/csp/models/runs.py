"""A plan's stored runs of the optimiser."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.projects.models import Project, StoredFile
from apps.projects.records import Record

from .plans import Plan


class RunKind(models.TextChoices):
    STOCK = "stock", _("Best stock")
    SENSITIVITY = "sensitivity", _("Budget sensitivity")


class Run(Record):
    """Never edited: it holds all that is needed to repeat it, and running again makes another."""

    record_type = "csp_run"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="+")
    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="runs")
    kind = models.CharField(max_length=16, choices=RunKind)
    #: The dataclasses of `optimiser.shapes`, as JSON.
    settings = models.JSONField()
    basis = models.JSONField()
    results = models.JSONField()
    #: Each candidate's inputs and stock: too long for the log, so it outlasts a deleted run by 30 days.
    file = models.ForeignKey(StoredFile, models.DO_NOTHING, related_name="+")
    method_version = models.CharField(max_length=16)
    author = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("optimiser run")
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{timezone.localtime(self.created_at):%Y-%m-%d %H:%M} · {self.author}"

    def get_absolute_url(self) -> str:
        page = "csp-optimiser" if self.kind == RunKind.STOCK else "csp-sensitivity"
        return f"{reverse(page, args=[self.plan_id])}?run={self.pk}"
