"""What a project says in place of the built-in scales, AP tables and management plans."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.failures.choices import Category
from apps.failures.methods.priority import PriorityTable, read_bands
from apps.projects.models import Project
from apps.projects.records import Record


class Scale(Record):
    """The cells in which the project's scales of one length differ from the built-in ones."""

    record_type = "scale"
    keyed = ("cells",)

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="scales", db_index=False)
    top = models.PositiveSmallIntegerField(help_text="The highest rating.")
    #: By the keys of `failures.scales.cell_key`.
    cells = models.JSONField(_("rating criteria"), default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "top"], name="one_scale_a_length")]


class ApTable(Record):
    """Its id, as text, is the key by which a project or a worksheet chooses it."""

    record_type = "ap_table"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="own_ap_tables")
    name = models.CharField(_("name"), max_length=100)
    scale = models.PositiveSmallIntegerField(help_text="The highest rating. It never changes.")
    #: {severity, occurrence, detection, priority} of each, a rating's range as [lowest, highest].
    bands = models.JSONField()
    action_severity = models.PositiveSmallIntegerField(_("action always required from S"), null=True)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        verbose_name = _("AP table")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("ap-table", args=[self.project_id, self.pk])

    @property
    def table(self) -> PriorityTable:
        return PriorityTable(str(self.pk), self.name, self.scale, read_bands(self.bands), self.action_severity)


class ManagementPlans(Record):
    """The plans of one failure category, where the project has changed them."""

    record_type = "management_plans"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="+", db_index=False)
    category = models.CharField(max_length=1, choices=Category)
    plans = models.JSONField(_("management plans"), default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "category"], name="one_list_of_plans_a_category")]
