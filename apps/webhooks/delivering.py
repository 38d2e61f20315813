"""Sends a webhook's changes, one at a time and in order. All state is in the database, so a restart loses nothing."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from uuid import UUID

from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from apps.projects.feed import changes_after
from apps.projects.models import Role

from . import messages, signing, transport
from .models import Delivery, Kind, State, Webhook

#: The waits after each failure. The last is repeated: giving up would leave the receiver with a gap.
BACKOFF_SECONDS = (10, 30, 120, 600, 1800, 3600)
#: After this long a webhook makes way for the others.
TURN_SECONDS = 3
ATTEMPTS_KEPT = 20
KEEP_FOR = timedelta(days=30)


def authorised() -> QuerySet[Webhook]:
    """The webhooks whose sender is still an owner."""
    return Webhook.objects.filter(
        deleted=False,
        sender__is_active=True,
        sender__memberships__project=F("project"),
        sender__memberships__role=Role.OWNER,
    )


def deliver(hook_id: UUID) -> None:
    """Sends what is due. A second call for the same webhook, meanwhile, does nothing."""
    with _alone(hook_id) as alone:
        if not alone:
            return
        end = time.monotonic() + TURN_SECONDS
        # Read anew for each message, so that a pause or a new address holds at once.
        while hook := authorised().select_related("project").filter(pk=hook_id).first():
            if time.monotonic() > end or (delivery := _next(hook)) is None:
                break
            _attempt(hook, delivery)
        old = Delivery.objects.filter(webhook=hook_id, created_at__lt=timezone.now() - KEEP_FOR)
        old.exclude(state=State.PENDING).delete()


@contextmanager
def _alone(hook_id: UUID) -> Iterator[bool]:
    """PostgreSQL releases the lock if this process dies."""
    key = [f"webhook {hook_id}"]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", key)
        [(alone,)] = cursor.fetchall()
        try:
            yield alone
        finally:
            if alone:
                cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", key)


def _next(hook: Webhook) -> Delivery | None:
    """What an owner has asked for goes first, and also while the webhook is paused or its line is held up."""
    pending = list(hook.deliveries.filter(state=State.PENDING).order_by("id"))
    if asked := [each for each in pending if each.kind != Kind.CHANGE]:
        return asked[0]
    if hook.paused:
        return None
    if pending:
        return next((each for each in pending if each.next_attempt_at and each.next_attempt_at <= timezone.now()), None)
    return _take_change(hook)


def _take_change(hook: Webhook) -> Delivery | None:
    revision = hook.project.revision
    if hook.cursor >= revision:
        return None
    found = changes_after(hook.project_id, hook.cursor, revision, hook.actions).values("number", "action").first()
    with transaction.atomic():
        moved = Webhook.objects.filter(pk=hook.pk, cursor=hook.cursor).update(
            cursor=found["number"] if found else revision
        )
        return Delivery.objects.create(webhook=hook, kind=Kind.CHANGE, **found) if moved and found else None


def _attempt(hook: Webhook, delivery: Delivery) -> None:
    body, began, clock = messages.body_of(hook, delivery), timezone.now(), time.monotonic()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Faultsheet",
        **signing.signed_headers(hook.secrets(), messages.message_id(delivery), int(began.timestamp()), body),
    }
    outcome = transport.post(hook.url, headers, body)
    attempt = {
        "at": began.isoformat(),
        "milliseconds": round(1000 * (time.monotonic() - clock)),
        "status": outcome.status,
        "problem": outcome.problem or None,
        "answer": outcome.answer,
    }
    row = Delivery.objects.filter(pk=delivery.pk)
    logged = {"attempt_count": delivery.attempt_count + 1, "attempts": [attempt, *delivery.attempts][:ATTEMPTS_KEPT]}
    if not outcome.problem or delivery.kind != Kind.CHANGE:
        row.update(**logged, state=State.FAILED if outcome.problem else State.DELIVERED, next_attempt_at=None)
        return
    wait = BACKOFF_SECONDS[min(delivery.attempt_count, len(BACKOFF_SECONDS) - 1)]
    due = timezone.now() + timedelta(seconds=min(max(wait, outcome.retry_after), BACKOFF_SECONDS[-1]))
    # An owner may have skipped it meanwhile.
    if not row.filter(state=State.PENDING).update(**logged, next_attempt_at=due):
        row.update(**logged)
