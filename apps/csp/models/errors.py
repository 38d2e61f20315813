"""What the human-error spares rest on. Candidates, items and functions are named by id alone, since any of them may
be deleted and restored; the quantities are derived when read."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.projects.records import Record

from .plans import Plan


class IncidentCause(models.TextChoices):
    REMOVAL = "removal", pgettext_lazy("incident", "Removal")
    INSTALLATION = "installation", pgettext_lazy("incident", "Installation")
    OPERATION = "operation", pgettext_lazy("incident", "Operation")
    MAINTENANCE = "maintenance", pgettext_lazy("incident", "Maintenance")
    TECHNICAL = "technical", pgettext_lazy("incident", "Technical")
    QUALITY = "quality", pgettext_lazy("incident", "Quality")
    FACILITY = "facility", pgettext_lazy("incident", "Facility")


class IncidentRemedy(models.TextChoices):
    DESIGN_CHANGE = "design_change", pgettext_lazy("incident", "Design change")
    SUPPORT_EQUIPMENT = "support_equipment", pgettext_lazy("incident", "Support equipment")
    FACILITY_WORK = "facility_work", pgettext_lazy("incident", "Facility work")


class Incident(Record):
    record_type = "csp_incident"

    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="incidents")
    #: Its turn in the log. Ids will not do, since the lines of one paste get theirs in the same millisecond.
    position = models.PositiveIntegerField(default=0)
    reference = models.CharField(pgettext_lazy("incident", "No."), max_length=100, blank=True, default="")
    date = models.DateField(pgettext_lazy("incident", "Date"), null=True, blank=True)
    #: As it was written. It finds its candidate by this text for as long as `candidate` names none.
    item = models.TextField(pgettext_lazy("incident", "Item"), blank=True, default="")
    candidate = models.UUIDField(null=True, blank=True)
    description = models.TextField(pgettext_lazy("incident", "What happened"), blank=True, default="")
    count = models.PositiveIntegerField(pgettext_lazy("incident", "Count"), default=1)
    cause = models.CharField(
        pgettext_lazy("incident", "Cause"), max_length=20, choices=IncidentCause, blank=True, default=""
    )
    remedy = models.CharField(
        pgettext_lazy("incident", "Ended by"), max_length=20, choices=IncidentRemedy, blank=True, default=""
    )
    note = models.TextField(pgettext_lazy("incident", "Note"), blank=True, default="")

    class Meta:
        verbose_name = _("FT/IOC incident")
        ordering = ["position", "id"]


class Task(Record):
    """The work in which people damage one candidate. None is missing, never zero."""

    record_type = "csp_task"

    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="tasks")
    candidate = models.UUIDField()
    #: The row of the matrix that gives its K. None for the nearest one above the candidate's item.
    subsystem = models.UUIDField(null=True, blank=True)
    tasks_per_day = models.FloatField(_("Tasks a day"), null=True, blank=True)
    days_per_year = models.FloatField(_("Days a year"), null=True, blank=True)
    minutes_per_task = models.FloatField(_("Minutes a task"), null=True, blank=True)
    observed_systems = models.PositiveIntegerField(_("Systems watched"), null=True, blank=True)
    observed_months = models.FloatField(_("Months watched"), default=12)

    class Meta:
        verbose_name = _("Task figures")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["plan", "candidate"], name="one_task_a_candidate")]


class Mission(Record):
    """A plan's mission-effect matrix, and the years that its human-error spares cover. Made when first edited."""

    record_type = "csp_mission"
    keyed = ("weights", "classes", "names")

    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="missions")
    years = models.FloatField(_("Years to cover"), default=1)
    #: Ids in order: of the project's functions, and of its items.
    functions = models.JSONField(default=list)
    subsystems = models.JSONField(default=list)
    #: By id, as they were when chosen. Shown only for one that has since left the project.
    names = models.JSONField(default=dict)
    #: By function. There are none, or they add up to 1.
    weights = models.JSONField(_("Function weights"), default=dict)
    #: By "subsystem function".
    classes = models.JSONField(_("Mission-effect classes"), default=dict)

    class Meta:
        verbose_name = _("Mission effect")
        constraints = [models.UniqueConstraint(fields=["plan"], name="one_mission_a_plan")]
