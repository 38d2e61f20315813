"""An uploaded table on its way into a project, and the mappings that people have mended."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.jobs import models as jobs
from apps.projects.models import Project, StoredFile
from apps.web.ids import uuid7

READ_JOB = "import.read"
LOAD_JOB = "import.load"


class ImportState(models.TextChoices):
    READING = "reading", pgettext_lazy("import", "Being read")
    READY = "ready", _("Waiting for review")
    LOADING = "loading", pgettext_lazy("import", "Being imported")
    ACCEPTED = "accepted", pgettext_lazy("import", "Imported")
    FAILED = "failed", pgettext_lazy("import", "Failed")
    CANCELLED = "cancelled", pgettext_lazy("import", "Cancelled")


class Import(models.Model):
    """Not a `Record`: nothing in the project changes until it is accepted, and that change is logged by its kind."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="imports")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=64)
    target = models.UUIDField(null=True, help_text="The record that the table goes into, if its kind has one.")
    #: The file expires unless the import is accepted, and takes the import with it.
    file = models.OneToOneField(StoredFile, models.CASCADE, related_name="+")
    #: The latest job.
    job = models.ForeignKey(jobs.Job, models.DO_NOTHING, related_name="+")
    #: What the stored preview was read with; see `ChoicesSerializer`.
    choices = models.JSONField(default=dict)
    #: The layout of each sheet whose mapping was recalled, by sheet name.
    recalled = models.JSONField(default=dict)
    #: Of the export that the file comes from, if it names one; see `stamps`.
    stamp = models.CharField(max_length=24, blank=True, default="")
    version = models.PositiveIntegerField(default=0, help_text="Counts the readings; 0 while there is no preview.")
    result = models.JSONField(null=True, help_text="The ids of what was made, once accepted.")
    created_at = models.DateTimeField(default=timezone.now)
    accepted_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def state(self) -> ImportState:
        if self.accepted_at:
            return ImportState.ACCEPTED
        if self.job.state in jobs.UNFINISHED:
            return ImportState.LOADING if self.job.kind == LOAD_JOB else ImportState.READING
        if self.version:
            return ImportState.READY
        return ImportState.CANCELLED if self.job.state == jobs.State.CANCELLED else ImportState.FAILED


class Part(models.Model):
    """A piece of a preview, as compressed JSON, so that no request opens the file or holds all its rows."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    of = models.ForeignKey(Import, models.CASCADE, db_index=False, related_name="parts")
    key = models.CharField(max_length=64)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["of", "key"], name="exchange_part_key")]


class RememberedMapping(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=64)
    layout = models.CharField(max_length=128)
    columns = models.JSONField(default=dict)
    #: Counted from the header that is found unaided, since title blocks differ in height. Null if it was not mended.
    header_offsets = models.JSONField(null=True)
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["layout", "kind", "project", "user"], name="exchange_mapping_layout")
        ]
