from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.projects.models import Project
from apps.web.ids import uuid7

from . import kinds


class Notice(models.Model):
    """One entry of someone's inbox. It is personal, and so is not in the project's change log."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="+")
    recipient = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=64)
    subject = models.CharField(max_length=200)
    excerpt = models.CharField(max_length=500, blank=True)
    url = models.TextField(help_text="The path of the page that it is about.")
    created_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True)
    mailed_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["recipient", "-id"], name="notices_newest_first"),
            models.Index(fields=["recipient"], condition=models.Q(read_at=None), name="notices_unread"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("notice", args=[self.pk])

    @property
    def sentence(self) -> str:
        pattern = str(kinds.sentences.get(self.kind, "%(actor)s: %(subject)s"))
        return pattern % {"actor": self.actor, "subject": self.subject}
