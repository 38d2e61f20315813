from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.failures.models import Worksheet
from apps.projects.models import Project
from apps.projects.records import Record

MAX_REASON = 2000


class Waiver(Record):
    """The team's reason to let a finding stand. Findings themselves are derived when read, and never stored."""

    record_type = "waiver"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="waivers", db_index=False)
    #: Empty for a finding about the project.
    worksheet = models.ForeignKey(Worksheet, models.DO_NOTHING, null=True, related_name="waivers")
    key = models.CharField(max_length=80)
    #: A digest of the values that the finding rested on. With other values, the waiver has lapsed.
    basis = models.CharField(max_length=32)
    #: The finding as it read then.
    finding = models.TextField()
    text = models.TextField(_("reason for the waiver"), max_length=MAX_REASON)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("reason for the waiver")
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_waiver_a_finding")]
