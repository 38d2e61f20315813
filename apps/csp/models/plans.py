"""A spares plan, and the items that it may buy."""

from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.projects.models import Project
from apps.projects.records import Record


class SpareClass(models.TextChoices):
    DEMAND = "demand", pgettext_lazy("spares", "Demand")
    CYCLE = "cycle", pgettext_lazy("spares", "Cycle replacement")
    TIME_CHANGE = "time_change", pgettext_lazy("spares", "Time change")
    INSURANCE = "insurance", pgettext_lazy("spares", "Insurance")


class Plan(Record):
    record_type = "csp_plan"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="csp_plans")
    name = models.CharField(_("name"), max_length=200)
    currency = models.CharField(_("currency"), max_length=3, default="KRW")
    systems = models.PositiveIntegerField(_("systems in the fleet"))
    annual_hours = models.FloatField(_("operating hours of a system in a year"))
    support_years = models.FloatField(_("support period in years"), default=3)
    #: Of the whole fleet.
    equipment_cost = models.DecimalField(_("cost of the main equipment"), max_digits=22, decimal_places=4)
    #: Per cent of `equipment_cost`: the contract sum, the first delivery, and the human-error spares.
    total_share = models.DecimalField(_("contract share"), max_digits=7, decimal_places=4, default=Decimal(3))
    delivery_share = models.DecimalField(_("first delivery share"), max_digits=7, decimal_places=4, default=Decimal(2))
    error_share = models.DecimalField(_("human-error share"), max_digits=7, decimal_places=4, default=Decimal(1))
    #: The severity classes over which an item's Cr is summed. Empty means all.
    severity_classes = models.JSONField(_("severity classes in Cr"), default=list, blank=True)
    notes = models.TextField(_("basis of the inputs"), blank=True, default="")

    class Meta:
        verbose_name = _("spares plan")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("csp-plan", args=[self.pk])


class Candidate(Record):
    """Holds its own copy of the item's figures, so that a plan changes only when someone accepts the difference."""

    record_type = "csp_candidate"

    plan = models.ForeignKey(Plan, models.DO_NOTHING, related_name="candidates")
    #: The project's item, which may be deleted and restored. None for one that is only in an imported list.
    item = models.UUIDField(_("item"), null=True, blank=True, db_index=True)
    name = models.TextField(_("name"))
    part_number = models.CharField(_("part number"), max_length=200, blank=True, default="")
    per_system = models.PositiveIntegerField(_("pieces in a system"), default=1)
    #: None is missing, never zero; so too for the rate and Cr.
    unit_price = models.DecimalField(_("unit price"), max_digits=22, decimal_places=4, null=True, blank=True)
    #: Of one piece, per million operating hours.
    failure_rate = models.FloatField(_("failure rate"), null=True, blank=True)
    criticality = models.FloatField("Cr", null=True, blank=True)
    essential = models.BooleanField(_("mission-essential"), default=False)
    #: None for an item that is not repaired or resupplied within the support period.
    resupply_days = models.FloatField(_("resupply time in days"), null=True, blank=True)
    #: Operating hours between cycle replacements, and months between time changes.
    interval_hours = models.FloatField(_("replacement interval in hours"), null=True, blank=True)
    interval_months = models.FloatField(_("replacement interval in months"), null=True, blank=True)
    #: The DFMEA action that set the interval.
    interval_action = models.UUIDField(null=True, blank=True)
    minimum_quantity = models.PositiveIntegerField(_("minimum quantity"), default=0)
    fixed_quantity = models.PositiveIntegerField(_("fixed quantity"), null=True, blank=True)
    #: By field, what the project said when it was last taken in. A figure typed over it is a choice, not out of date.
    basis = models.JSONField(default=dict, blank=True)

    class Meta:
        verbose_name = _("spares candidate")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
