from urllib.parse import urlencode

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.failures.models import Worksheet
from apps.projects.records import Record

MAX_TEXT = 5000


class Thread(Record):
    """A discussion of one cell. It names its row by id alone, and so outlasts the row's deletion."""

    record_type = "thread"

    worksheet = models.ForeignKey(Worksheet, models.DO_NOTHING, related_name="threads")
    row = models.UUIDField(db_index=True)
    field = models.CharField(max_length=64)
    place = models.CharField(max_length=200, help_text="The failure mode and the column, as when the thread began.")
    created_at = models.DateTimeField(default=timezone.now)
    resolved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    resolved_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        cell = urlencode({"row": self.row, "field": self.field})
        return f"{reverse('worksheet', args=[self.worksheet_id])}?{cell}#thread-{self.pk}"


class Comment(Record):
    record_type = "comment"

    thread = models.ForeignKey(Thread, models.DO_NOTHING, related_name="comments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    text = models.TextField(_("comment"), max_length=MAX_TEXT)
    #: {user, text} for each mention: the member's id, and the words that name them.
    mentions = models.JSONField(default=list)
    created_at = models.DateTimeField(default=timezone.now)
    edited_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("comment")
        ordering = ["created_at", "id"]
