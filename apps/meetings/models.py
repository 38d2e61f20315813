"""A meeting and what belongs to it. Names are kept as they were on the day, like a signature."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.projects.models import Project
from apps.projects.records import Record


class Kind(models.TextChoices):
    """In the order of a drafted agenda."""

    ACTION_ITEMS = "action_items", _("Action items of earlier meetings")
    CHANGES = "changes", _("Changes since the last meeting")
    RISKS = "risks", _("Rows that require action")
    OVERDUE = "overdue", _("Overdue actions")
    STALE = "stale", _("Results that are out of date")
    REVISION = "revision", _("Worksheet revision")
    STAGE = "stage", _("Stage of a spares plan")
    OTHER = "other", _("Other business")


#: The kinds that name one record, on which a decision takes effect.
BINDING = (Kind.REVISION, Kind.STAGE)


class Outcome(models.TextChoices):
    APPROVE = "approve", pgettext_lazy("meeting", "Approved")
    AMEND = "amend", pgettext_lazy("meeting", "To be amended")
    DEFER = "defer", pgettext_lazy("meeting", "Deferred")
    REJECT = "reject", pgettext_lazy("meeting", "Rejected")


class Choice(models.TextChoices):
    FOR = "for", pgettext_lazy("vote", "For")
    AGAINST = "against", pgettext_lazy("vote", "Against")
    ABSTAIN = "abstain", pgettext_lazy("vote", "Abstain")


class ItemStatus(models.TextChoices):
    OPEN = "open", pgettext_lazy("action item", "Open")
    DONE = "done", pgettext_lazy("action item", "Done")
    DROPPED = "dropped", pgettext_lazy("action item", "Dropped")


class Meeting(Record):
    record_type = "meeting"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="meetings", db_index=False)
    number = models.PositiveIntegerField(help_text="From 1 in each project.")
    name = models.CharField(_("name"), max_length=200)
    date = models.DateField(_("date"))
    place = models.CharField(pgettext_lazy("meeting", "place"), max_length=200, blank=True, default="")
    purpose = models.TextField(pgettext_lazy("meeting", "purpose"), max_length=4000, blank=True, default="")
    closed_at = models.DateTimeField(null=True, blank=True)
    closed_by = models.CharField(max_length=150, blank=True, default="")
    up_to_change = models.PositiveBigIntegerField(
        null=True, blank=True, help_text="The last entry of the change log that its closed record includes."
    )
    digest = models.CharField(max_length=64, blank=True, default="", help_text="The SHA-256 of its closed record.")

    class Meta:
        verbose_name = _("meeting")
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="meetings_are_numbered")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("meeting", args=[self.pk])

    @property
    def closed(self) -> bool:
        return self.closed_at is not None


class Attendee(Record):
    """A member of the project, or with no `user` a guest."""

    record_type = "meeting_attendee"

    meeting = models.ForeignKey(Meeting, models.DO_NOTHING, related_name="attendees")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    name = models.CharField(_("name"), max_length=150)
    organisation = models.CharField(_("organisation"), max_length=150, blank=True, default="")
    title = models.CharField(pgettext_lazy("attendee", "title"), max_length=150, blank=True, default="")
    present = models.BooleanField(pgettext_lazy("attendee", "present"), default=True)

    class Meta:
        verbose_name = _("attendee")
        ordering = ["id"]


class Topic(Record):
    """A point of the agenda. What it shows is read from the project, until a decision or the closing freezes it."""

    record_type = "meeting_topic"

    meeting = models.ForeignKey(Meeting, models.DO_NOTHING, related_name="topics")
    position = models.PositiveIntegerField(default=0)
    kind = models.CharField(max_length=16, choices=Kind, default=Kind.OTHER)
    #: The stage or the revision; for other business, the deferred topic that it takes up. It may be deleted later.
    subject_id = models.UUIDField(null=True, blank=True)
    #: Empty for the title that its kind and subject give, in the reader's language.
    title = models.CharField(pgettext_lazy("topic", "title"), max_length=200, blank=True, default="")
    presenter = models.CharField(pgettext_lazy("topic", "presented by"), max_length=150, blank=True, default="")
    notes = models.TextField(pgettext_lazy("topic", "notes"), max_length=10_000, blank=True, default="")

    class Meta:
        verbose_name = _("agenda topic")
        ordering = ["position", "id"]

    def get_absolute_url(self) -> str:
        return f"{reverse('meeting', args=[self.meeting_id])}?topic={self.pk}"


class Decision(Record):
    record_type = "meeting_decision"
    unlogged = ("shown",)

    topic = models.OneToOneField(Topic, models.DO_NOTHING, related_name="decision")
    outcome = models.CharField(pgettext_lazy("meeting", "decision"), max_length=16, choices=Outcome)
    note = models.TextField(_("note"), max_length=2000, blank=True, default="")
    version = models.CharField(max_length=64)
    #: Whether it changed a stage or a revision, after which it cannot be taken back.
    took_effect = models.BooleanField(default=False)
    recorded_by = models.CharField(max_length=150)
    recorded_at = models.DateTimeField()
    #: The topic's subject as it was shown.
    shown = models.JSONField(null=True)

    class Meta:
        verbose_name = pgettext_lazy("meeting", "decision")


class Vote(Record):
    record_type = "meeting_vote"

    topic = models.ForeignKey(Topic, models.DO_NOTHING, related_name="votes", db_index=False)
    attendee = models.ForeignKey(Attendee, models.DO_NOTHING, related_name="votes")
    choice = models.CharField(pgettext_lazy("meeting", "vote"), max_length=16, choices=Choice)
    #: A vote on a stage or a revision counts only for the version that it was cast on.
    version = models.CharField(max_length=64)
    #: Whether the attendee cast it from their own account, and not by a show of hands.
    own = models.BooleanField(default=False)

    class Meta:
        verbose_name = pgettext_lazy("meeting", "vote")
        constraints = [models.UniqueConstraint(fields=["topic", "attendee"], name="one_vote_an_attendee")]


class ActionItem(Record):
    record_type = "meeting_action_item"

    meeting = models.ForeignKey(Meeting, models.DO_NOTHING, related_name="action_items")
    topic = models.ForeignKey(Topic, models.DO_NOTHING, null=True, blank=True, related_name="action_items")
    text = models.TextField(_("action item"), max_length=2000)
    #: As typed; it may be a guest or an organisation. `assignee` is the member whom it names, if any.
    owner = models.CharField(_("action owner"), max_length=150, blank=True, default="")
    assignee = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    due_date = models.DateField(_("due date"), null=True, blank=True)
    status = models.CharField(_("status"), max_length=16, choices=ItemStatus, default=ItemStatus.OPEN)
    result = models.TextField(pgettext_lazy("action item", "result"), max_length=2000, blank=True, default="")
    #: When it was done or dropped. The next meeting still hears of it.
    settled_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = _("action item")
        ordering = ["id"]


class Minutes(models.Model):
    """A closed meeting's record. It is written once; the meeting, and so the change log, holds its digest."""

    meeting = models.OneToOneField(Meeting, models.DO_NOTHING, primary_key=True, related_name="+")
    #: JSON, kept as text so that its digest never depends on how a database writes JSON.
    content = models.TextField()

    def __str__(self) -> str:
        return str(self.pk)


class Presentation(models.Model):
    """Who presents a meeting, and what is on their screen. It is no part of the record or of the change log."""

    meeting = models.OneToOneField(Meeting, models.CASCADE, primary_key=True, related_name="+")
    presenter = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    slide = models.CharField(max_length=64, default="cover")
    #: The parts of the slide that are shown: rows, figures and lines, counted from 0.
    first = models.PositiveIntegerField(default=0)
    last = models.PositiveIntegerField(null=True)
    #: Counts the moves, so that a screen can tell a late notice from a new one.
    sequence = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return self.slide
