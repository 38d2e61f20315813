from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.projects.models import Project
from apps.projects.records import Record
from apps.web.ids import uuid7


class Problem(models.TextChoices):
    REFUSED = "refused", _("The target answered with an error")
    REDIRECT = "redirect", _("The target answered with a redirect, which is not followed")
    TIMEOUT = "timeout", _("The target did not answer in time")
    UNREACHABLE = "unreachable", _("The connection failed")
    CERTIFICATE = "certificate", _("The target's certificate is not trusted")
    NOT_ALLOWED = "not_allowed", _("The address is no longer on the allow-list")
    LOCAL_ADDRESS = "local_address", _("The name leads to a local address")


class Webhook(Record):
    record_type = "webhook"
    # Every member reads the log, and an address often holds a key.
    unlogged = ("url", "secret", "old_secret", "old_secret_until", "cursor")

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="webhooks")
    name = models.CharField(_("name"), max_length=100)
    url = models.CharField(max_length=2000)
    #: Actions or their families; none means all.
    actions = models.JSONField(_("changes to send"), default=list)
    brief = models.BooleanField(_("without values"), default=False)
    paused = models.BooleanField(_("paused"), default=False)
    #: A deleted webhook keeps its row, since the log could not bring back its secret.
    deleted = models.BooleanField(default=False)
    #: Who saved it last. It sends only while they are an owner.
    sender = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    secret = models.CharField(max_length=64)
    old_secret = models.CharField(max_length=64, blank=True)
    old_secret_until = models.DateTimeField(null=True)
    #: The number of the last change that has a delivery, or needs none.
    cursor = models.PositiveBigIntegerField()

    class Meta:
        verbose_name = _("webhook")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.pk])

    def secrets(self) -> list[str]:
        overlapping = self.old_secret_until and self.old_secret_until > timezone.now()
        return [self.secret, self.old_secret] if overlapping else [self.secret]


class Turn(models.Model):
    """A webhook's claim on a worker. One that a dead worker left behind runs out."""

    webhook = models.OneToOneField(Webhook, models.DO_NOTHING, primary_key=True)
    #: In the past, it is when the webhook was last served.
    until = models.DateTimeField()


class Kind(models.TextChoices):
    CHANGE = "change", _("In order")
    REDELIVERY = "redelivery", _("Sent again")
    PING = "ping", _("Test ping")


class State(models.TextChoices):
    PENDING = "pending", _("Waiting")
    DELIVERED = "delivered", _("Delivered")
    FAILED = "failed", _("Failed")
    SKIPPED = "skipped", _("Skipped")


class Delivery(models.Model):
    """One message to one webhook. Its body is made from the change log each time that it is sent."""

    id = models.UUIDField(primary_key=True, default=uuid7, editable=False)
    webhook = models.ForeignKey(Webhook, models.DO_NOTHING, related_name="deliveries", db_index=False)
    kind = models.CharField(max_length=16, choices=Kind)
    #: The change's number and action; a ping has neither.
    number = models.PositiveBigIntegerField(null=True)
    action = models.CharField(max_length=64, blank=True)
    state = models.CharField(max_length=16, choices=State, default=State.PENDING)
    created_at = models.DateTimeField(default=timezone.now)
    #: Null unless it is pending.
    next_attempt_at = models.DateTimeField(null=True, default=timezone.now)
    attempt_count = models.PositiveIntegerField(default=0)
    #: The latest ones, newest first: see `AttemptSerializer`.
    attempts = models.JSONField(default=list)

    class Meta:
        indexes = [
            models.Index(fields=["webhook", "created_at"]),
            models.Index(fields=["webhook"], condition=models.Q(state="pending"), name="pending_deliveries"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["webhook"], condition=models.Q(state="pending", kind="change"), name="one_change_at_a_time"
            )
        ]
