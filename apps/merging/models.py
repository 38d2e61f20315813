"""What exports held, and the files that came back. None is a `Record`: only applying a merge changes the project."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.jobs.models import UNFINISHED, Job, State
from apps.projects.models import Project, StoredFile
from apps.web.ids import uuid7

READ_JOB = "merge.read"
APPLY_JOB = "merge.apply"
ACTION = "worksheet.merge"


class Base(models.Model):
    """A worksheet as it was exported, in the form of `failures.frozen`. Kept for good."""

    digest = models.CharField(primary_key=True, max_length=64)
    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="+")
    worksheet = models.UUIDField()
    up_to_change = models.PositiveBigIntegerField()
    content = models.BinaryField()


class Export(models.Model):
    """A base in one form, format and language. The file is kept because a later release may lay it out otherwise."""

    stamp = models.CharField(primary_key=True, max_length=24)
    base = models.ForeignKey(Base, models.CASCADE, related_name="exports")
    format = models.CharField(max_length=8)
    #: [key, label] of each column.
    columns = models.JSONField()
    #: Compressed with zlib.
    content = models.BinaryField()
    created_at = models.DateTimeField(default=timezone.now)


class MergeState(models.TextChoices):
    READING = "reading"
    READY = "ready"
    APPLYING = "applying"
    APPLIED = "applied"
    FAILED = "failed"
    CANCELLED = "cancelled"


class Merge(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="+")
    worksheet = models.UUIDField(db_index=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    #: The file expires unless the merge is applied, and takes the merge with it.
    file = models.OneToOneField(StoredFile, models.CASCADE, related_name="+")
    #: The latest job.
    job = models.ForeignKey(Job, models.DO_NOTHING, related_name="+")
    #: The export that the file names, if it is known.
    export = models.ForeignKey(Export, models.PROTECT, null=True, related_name="+")
    #: Why there is no base to merge by, so that the file is only compared; a key of `wording.OBSTACLES`.
    obstacle = models.CharField(max_length=32, blank=True)
    #: A `previews.Reading` and a `previews.Preview`, as compressed JSON.
    reading = models.BinaryField(default=b"")
    preview = models.BinaryField(default=b"")
    version = models.PositiveIntegerField(default=0, help_text="Counts the previews; 0 while there is none.")
    #: "ours" or "theirs" by proposal id, where the user has said.
    choices = models.JSONField(default=dict)
    #: The marks of all that it proposed, once applied.
    decided = models.JSONField(default=list)
    change = models.PositiveBigIntegerField(null=True, help_text="Its number in the log; null if nothing changed.")
    created_at = models.DateTimeField(default=timezone.now)
    applied_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("merge", args=[self.pk])

    @property
    def state(self) -> MergeState:
        if self.applied_at:
            return MergeState.APPLIED
        if self.job.state in UNFINISHED:
            return MergeState.APPLYING if self.job.kind == APPLY_JOB else MergeState.READING
        if self.version:
            return MergeState.READY
        return MergeState.CANCELLED if self.job.state == State.CANCELLED else MergeState.FAILED
