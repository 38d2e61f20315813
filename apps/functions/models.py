"""A project's one tree of items, its one tree of functions, and the links between them."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.projects.models import Project
from apps.projects.records import Record


class Node(Record):
    outlives_undo = True

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="%(class)ss")
    parent = models.ForeignKey("self", models.DO_NOTHING, null=True, related_name="children")
    name = models.TextField(_("name"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


class Item(Node):
    record_type = "item"

    class Meta:
        verbose_name = _("item")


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

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["project", "item", "function"], nulls_distinct=False, name="one_link_a_cell"
            )
        ]
