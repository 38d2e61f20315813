"""The rows of a project's production risk sheets, and the evidence about them. Assessments are derived when read."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from apps.functions.choices import RateUnit
from apps.projects.models import Project
from apps.projects.records import Record

#: The four kinds of fault. The first two arise in the plant, and the others in the field.
COUNTS = ("line_defects", "corrective_requests", "field_failures", "complaints")


def _text(label: StrOrPromise) -> "models.TextField[str, str]":
    return models.TextField(label, blank=True, default="")


def _rank(label: StrOrPromise, top: int) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    limits: list[Any] = [MinValueValidator(1), MaxValueValidator(top)]
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=limits)


class Settings(Record):
    record_type = "production_settings"
    keyed = ("values",)

    project = models.OneToOneField(Project, models.DO_NOTHING, related_name="production_settings")
    #: Only what the project has set, by the names of `RiskSettings`.
    values = models.JSONField(_("production risk settings"), default=dict)


class RowKind(models.TextChoices):
    PART = "part", pgettext_lazy("production", "Part")
    PROCESS = "process", pgettext_lazy("production", "Process")


class RiskRow(Record):
    """One failure mode of a part or a process, through both stages. A figure left empty is its source's."""

    record_type = "production_row"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="production_rows")
    reference = models.CharField(pgettext_lazy("production", "row code"), max_length=100, blank=True)
    kind = models.CharField(_("kind"), max_length=16, choices=RowKind, default=RowKind.PART.value)
    #: An FMECA's mode for a part, and a process FMEA's row for a process. Either may be deleted and restored.
    source = models.UUIDField(null=True, blank=True)
    #: With a source, these two are only what to show once it is gone.
    item = _text(_("item"))
    failure_mode = _text(_("failure mode"))
    effect = _rank(_("effect level"), 5)
    failure_rate = models.FloatField(_("failure rate"), null=True, blank=True)
    failure_rate_unit = models.CharField(_("unit of the rate"), max_length=24, choices=RateUnit, blank=True)
    similar_part = _text(_("similar part"))
    severity = _rank(_("severity"), 10)
    occurrence = _rank(_("occurrence"), 10)
    detection = _rank(_("detection"), 10)
    #: Hours to each failure in development and operational tests.
    lives = models.JSONField(_("DT/OT lives"), default=list, blank=True)
    failure_free_hours = models.FloatField(_("failure-free hours"), null=True, blank=True)
    observed_hours = models.FloatField(_("hours a unit is observed"), null=True, blank=True)
    entered_score = models.FloatField(_("entered risk score"), null=True, blank=True)
    known_level = _rank(_("known likelihood level"), 5)
    action = _text(_("quality-assurance action"))
    likelihood_after = _rank(_("likelihood after action"), 5)
    effect_after = _rank(_("effect after action"), 5)
    #: The DFMEA row whose occurrence the evidence tests. Without one, it is looked for by name.
    design_row = models.UUIDField(null=True, blank=True)

    class Meta:
        verbose_name = _("production row")
        ordering = ["id"]

    def get_absolute_url(self) -> str:
        return reverse("production-row", args=[self.pk])


class Lot(Record):
    record_type = "production_lot"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="production_lots")
    name = models.CharField(_("lot"), max_length=100)
    date = models.DateField(_("lot date"))
    units = models.PositiveIntegerField(pgettext_lazy("production", "units"))
    #: Empty for a lot of whole products, whose units count for every row.
    item = _text(_("only for item"))

    class Meta:
        verbose_name = _("lot")
        ordering = ["date", "id"]


class Subject(Record):
    """What fault records call a failure. It keeps them with their row when either is renamed."""

    record_type = "production_subject"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="production_subjects")
    key = models.TextField()
    item = _text(_("item"))
    failure_mode = _text(_("failure mode"))
    row = models.UUIDField(null=True)

    class Meta:
        ordering = ["id"]


class Fault(models.Model):
    """Counts of one failure in one lot. These come in bulk, so the log has each batch and not each record."""

    id = models.UUIDField(primary_key=True)
    # Only services.evidence writes these, one project's at a time; constraints would triple the time of a batch.
    project = models.ForeignKey(Project, models.DO_NOTHING, db_constraint=False, related_name="production_faults")
    lot = models.ForeignKey(Lot, models.DO_NOTHING, db_constraint=False, related_name="faults")
    subject = models.ForeignKey(Subject, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="+")
    #: The sender's own number for the record, if it has one.
    record = models.CharField(max_length=100, blank=True)
    date = models.DateField(null=True)
    line_defects = models.PositiveIntegerField()
    corrective_requests = models.PositiveIntegerField()
    field_failures = models.PositiveIntegerField()
    complaints = models.PositiveIntegerField()
    #: The four counts before the last correction; None if there was none.
    previous = models.JSONField(null=True)
