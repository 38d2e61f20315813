"""A project's one tree of items, its one tree of functions, and the links between them."""

from uuid import UUID

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.projects.models import Project
from apps.projects.records import Record

from .choices import Mark, RateUnit
from .methods.rates import per_hour


class Node(Record):
    outlives_undo = True

    parent_id: UUID | None

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="%(class)ss")
    parent = models.ForeignKey("self", models.DO_NOTHING, null=True, related_name="children")
    name = models.TextField(_("name"))
    #: The key among its siblings. One that a worksheet made has none yet, and follows the others in order of id.
    position = models.TextField(db_collation="C", null=True)  # noqa: DJ001

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


class Item(Node):
    record_type = "item"

    part_number = models.CharField(_("part number"), max_length=200, blank=True, default="", db_default="")
    quantity = models.PositiveIntegerField(_("quantity"), default=1, db_default=1, help_text="In one of its parent.")
    failure_rate = models.FloatField(_("failure rate"), null=True, help_text="Of one piece, in `failure_rate_unit`.")
    failure_rate_unit = models.CharField(
        _("unit of the failure rate"), max_length=32, choices=RateUnit, blank=True, default="", db_default=""
    )
    unit_cost = models.DecimalField(_("unit cost"), max_digits=22, decimal_places=4, null=True)

    class Meta:
        verbose_name = _("item")

    @property
    def hourly_rate(self) -> float | None:
        return None if self.failure_rate is None else per_hour(self.failure_rate, self.failure_rate_unit)


class Function(Node):
    record_type = "function"

    class Meta:
        verbose_name = _("function")


class Link(Record):
    """A cell of the relationship matrix. Either end is empty while its rows leave it unnamed."""

    record_type = "link"
    outlives_undo = True

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="links", db_index=False)
    item = models.ForeignKey(Item, models.DO_NOTHING, null=True, related_name="links")
    function = models.ForeignKey(Function, models.DO_NOTHING, null=True, related_name="links")
    #: Empty where the team has not marked the cell, though a worksheet may use it.
    mark = models.CharField(_("mark in the matrix"), max_length=16, choices=Mark, blank=True, default="", db_default="")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["project", "item", "function"], nulls_distinct=False, name="one_link_a_cell"
            )
        ]
