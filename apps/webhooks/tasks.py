import threading
from typing import Any
from uuid import UUID

from celery import signals
from django.conf import settings
from django.db import connection

from apps.jobs.broker import app

from . import dispatching


@app.task(name="webhooks.deliver")
def take_turn(hook_id: str) -> None:
    try:
        dispatching.take_turn(UUID(hook_id))
    finally:
        connection.close()


@signals.worker_ready.connect
def _start_watching(**kwargs: Any) -> None:
    if settings.WEBHOOK_TARGETS:
        threading.Thread(target=dispatching.watch, name="webhooks", daemon=True).start()
