from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.projects.models import Project
from apps.web.ids import uuid7


class State(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (State.QUEUED, State.RUNNING)


class Job(models.Model):
    """The truth about a background job. The broker only carries its id, and may lose or repeat it."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="jobs")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=64)
    parameters = models.JSONField(default=dict)
    #: The limits of the token that started it, which hold for the job too.
    read_only = models.BooleanField(default=False, db_default=False)
    confined = models.BooleanField(default=False, db_default=False)
    language = models.CharField(max_length=16)
    time_zone = models.CharField(max_length=64)
    state = models.CharField(max_length=16, choices=State, default=State.QUEUED)
    progress = models.FloatField(default=0, help_text="From 0 to 1.")
    result = models.JSONField(null=True)
    error = models.TextField(null=True)  # noqa: DJ001 (the API gives null for no error)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["created_at"], condition=models.Q(state__in=UNFINISHED), name="jobs_unfinished")
        ]
