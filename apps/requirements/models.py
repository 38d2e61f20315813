"""What the product must do, what counts as its failure, and what the team adds to the verification plan."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from apps.failures.choices import Category
from apps.failures.models import Worksheet
from apps.functions.choices import Mark
from apps.functions.models import Function
from apps.projects.models import Project
from apps.projects.records import Record


def _text(label: StrOrPromise) -> "models.TextField[str, str]":
    return models.TextField(label, blank=True, default="")


class Entry(Record):
    """A line of one of the project's two lists."""

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="%(class)ss")
    position = models.TextField(db_collation="C")
    reference = models.CharField(pgettext_lazy("requirement", "reference"), max_length=100, blank=True, default="")
    text: Any

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.reference} {self.text}".strip()

    def get_absolute_url(self) -> str:
        return f"{reverse(f'{self.record_type}s', args=[self.project_id])}?line={self.pk}"

    @property
    def short_name(self) -> str:
        return self.reference or Truncator(self.text).chars(40)


class Requirement(Entry):
    record_type = "requirement"

    text = _text(_("requirement"))
    source = _text(_("source clause"))

    class Meta:
        verbose_name = _("requirement")
        ordering = ["position", "id"]


class Allocation(Record):
    """A requirement's link to a function."""

    record_type = "allocation"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="allocations")
    requirement = models.ForeignKey(Requirement, models.DO_NOTHING, related_name="allocations", db_index=False)
    function = models.ForeignKey(Function, models.DO_NOTHING, db_constraint=False, related_name="allocations")

    class Meta:
        verbose_name = _("link to a function")
        constraints = [models.UniqueConstraint(fields=["requirement", "function"], name="one_allocation_a_pair")]


class Definition(Entry):
    """A line of the failure definition and scoring criteria (FDSC)."""

    record_type = "definition"

    text = _text(_("failure definition"))
    failure_class = models.CharField(_("failure class"), max_length=16, choices=Mark, blank=True, default="")
    criteria = _text(_("scoring criteria"))
    test_events = _text(_("test events"))
    category = models.CharField(_("failure category"), max_length=1, choices=Category, blank=True, default="")
    function = models.ForeignKey(
        Function, models.DO_NOTHING, db_constraint=False, null=True, blank=True, related_name="definitions"
    )

    class Meta:
        verbose_name = _("failure definition")
        ordering = ["position", "id"]


class Result(models.TextChoices):
    PASSED = "passed", pgettext_lazy("test", "Passed")
    FAILED = "failed", pgettext_lazy("test", "Failed")
    IN_PROGRESS = "in_progress", pgettext_lazy("test", "In progress")
    NOT_NEEDED = "not_needed", pgettext_lazy("test", "Not needed")


class Verification(Record):
    """What the team has added to one line of a worksheet's DVP&R. The line itself is derived (see `plan`)."""

    record_type = "verification"

    worksheet = models.ForeignKey(Worksheet, models.DO_NOTHING, related_name="verifications")
    #: The test's wording when the team last confirmed it, and the ids of the rows and actions that named it.
    test = models.TextField(pgettext_lazy("verification", "test"))
    sources = models.JSONField(default=list)
    acceptance = _text(_("acceptance criteria"))
    sample_size = _text(_("sample size"))
    owner = _text(pgettext_lazy("verification", "responsible"))
    planned_date = models.DateField(_("planned date"), null=True, blank=True)
    actual_date = models.DateField(_("actual date"), null=True, blank=True)
    result = models.CharField(_("test result"), max_length=16, choices=Result, blank=True, default="")
    report = _text(_("report reference"))

    class Meta:
        verbose_name = _("DVP&R line")
