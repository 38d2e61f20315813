"""The process that runs background jobs. It may end at any moment: an unfinished job is queued again."""

import os
import sys
import threading
import time
from contextlib import suppress

import django
import psutil

from config.runtime.memory import calm_collector


def _work() -> None:
    django.setup()
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    from celery import signals

    from config.celery import app
    from config.runtime.pulse import Pulse

    app.steps["consumer"].add(Pulse)
    calm_collector()
    # Unlike Celery's own program, the controller leaves signals and logging alone.
    app.WorkController(
        ready_callback=lambda consumer: signals.worker_ready.send(sender=consumer),
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _end_with(parent: int) -> None:
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=[int(sys.argv[1])], daemon=True).start()
    _work()
