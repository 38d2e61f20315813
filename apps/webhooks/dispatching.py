"""Finds the webhooks that have something to send, and hands them to Celery.

A worker looks once a second, so a write does nothing at all for webhooks, and no lost message loses a delivery.
"""

import logging
import time
from datetime import timedelta
from uuid import UUID

from django.db import connection, connections, transaction
from django.db.models import Exists, F, OuterRef, Q
from django.utils import timezone

from . import delivering
from .models import Delivery, Kind, State, Turn

LOOK_SECONDS = 1
#: A worker has four threads, and slow targets must leave some for imports and exports.
MOST_AT_ONCE = 2
#: Longer than a turn and one timeout.
LEASE = timedelta(seconds=30)

logger = logging.getLogger(__name__)


def watch() -> None:
    while True:
        try:
            dispatch()
        except Exception as error:
            logger.warning("Webhooks wait until the database and the broker are back: %s", error)
            time.sleep(10)
        finally:
            connections.close_all()
        time.sleep(LOOK_SECONDS)


def dispatch() -> None:
    for pk in _claim():
        _send(pk)


def take_turn(hook_id: UUID) -> None:
    """After an error the claim stands until it runs out, so that a lasting fault does not spin."""
    delivering.deliver(hook_id)
    Turn.objects.filter(webhook=hook_id).update(until=timezone.now())
    dispatch()


@transaction.atomic
def _claim() -> list[UUID]:
    with connection.cursor() as cursor:  # workers take turns at counting
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended('webhook turns', 0))")
    now = timezone.now()
    pending = Delivery.objects.filter(webhook=OuterRef("pk"), state=State.PENDING)
    asked = Exists(pending.exclude(kind=Kind.CHANGE))
    retrying = Exists(pending.filter(next_attempt_at__lte=now))
    behind = Q(cursor__lt=F("project__revision")) & ~Exists(pending)
    due = delivering.authorised().filter(asked | (Q(paused=False) & (retrying | behind))).exclude(turn__until__gt=now)
    ids = list(due.order_by(F("turn__until").asc(nulls_first=True)).values_list("pk", flat=True)[:MOST_AT_ONCE])
    if ids:
        ids = ids[: max(MOST_AT_ONCE - Turn.objects.filter(until__gt=now).count(), 0)]
        turns = [Turn(webhook_id=pk, until=now + LEASE) for pk in ids]
        Turn.objects.bulk_create(turns, update_conflicts=True, update_fields=["until"], unique_fields=["webhook"])
    return ids


def _send(hook_id: UUID) -> None:
    from .tasks import take_turn  # Celery is slow to import

    take_turn.apply_async([str(hook_id)], expires=LEASE.total_seconds())
