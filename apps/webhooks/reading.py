"""How a webhook and its deliveries stand."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.projects.activity import action_labels
from apps.projects.feed import changes_after
from apps.projects.models import Project

from . import delivering, targets
from .models import Delivery, Kind, Problem, State, Webhook


class Health(models.TextChoices):
    CURRENT = "current", _("Up to date")
    SENDING = "sending", _("Sending")
    FAILING = "failing", _("Not getting through")
    PAUSED = "paused", _("Paused")
    NOT_ALLOWED = "not_allowed", _("Not on the allow-list")
    NO_SENDER = "no_sender", _("Needs an owner")


@dataclass(frozen=True)
class Standing:
    health: Health
    #: The changes that it has yet to deliver.
    waiting: int
    #: The delivery that has failed, and holds up the rest.
    stuck: Delivery | None

    @property
    def needs_attention(self) -> bool:
        return self.health in (Health.FAILING, Health.NOT_ALLOWED, Health.NO_SENDER)


def webhooks_of(project: Project) -> models.QuerySet[Webhook]:
    return project.webhooks.filter(deleted=False).select_related("sender").order_by("id")


def standing_of(hook: Webhook) -> Standing:
    first = hook.deliveries.filter(state=State.PENDING, kind=Kind.CHANGE).first()
    waiting = changes_after(hook.project_id, hook.cursor, hook.project.revision, hook.actions).count() + bool(first)
    stuck = first if first and first.attempt_count else None
    if not delivering.authorised().filter(pk=hook.pk).exists():
        health = Health.NO_SENDER
    elif hook.paused:
        health = Health.PAUSED
    elif targets.allowed(hook.url) is None:
        health = Health.NOT_ALLOWED
    else:
        health = Health.FAILING if stuck else Health.SENDING if waiting else Health.CURRENT
    return Standing(health, waiting, stuck)


def log_of(hook: Webhook, **filters: Any) -> models.QuerySet[Delivery]:
    return hook.deliveries.filter(**filters).order_by("-created_at", "-id")


def subject_of(delivery: Delivery) -> str:
    return str(action_labels.get(delivery.action, delivery.action) or Kind.PING.label)


def attempts_of(delivery: Delivery) -> list[dict[str, Any]]:
    """Newest first, each with its problem in words."""
    return [
        {**each, "at": datetime.fromisoformat(each["at"]), "reason": dict(Problem.choices).get(each["problem"], "")}
        for each in delivery.attempts
    ]
