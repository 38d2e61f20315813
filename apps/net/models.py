from django.db import models

from apps.projects.models import Project
from apps.projects.records import Record

MAX_LINKS = 20_000


class ModeLink(Record):
    """The lower mode is a cause of the upper one.

    It names both by id alone. While either is deleted the link lies dormant, and it is back when the mode is.
    """

    record_type = "mode_link"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="mode_links", db_index=False)
    lower = models.UUIDField(db_index=True)
    upper = models.UUIDField(db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "lower", "upper"], name="one_link_a_pair_of_modes")]
