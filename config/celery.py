"""The Celery application. It only carries job ids: the job table holds the state, so a lost message loses no work."""

import os
import threading
from typing import Any

from celery import Celery, signals
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured


def _broker() -> dict[str, Any]:
    if url := os.environ.get("REDIS_URL"):
        # Celery takes an address without a scheme for an AMQP broker's.
        if not url.startswith(("redis://", "rediss://", "unix://")):
            raise ImproperlyConfigured("REDIS_URL must look like redis://HOST:6379/0")
        return {
            "broker_url": url.replace("unix://", "redis+socket://", 1),
            # A request that queues a job must not hang with Redis. Only the worker keeps trying.
            "broker_transport_options": {"socket_connect_timeout": 2, "socket_timeout": 3, "max_retries": 0},
            "broker_connection_max_retries": None,
        }
    folder = str(settings.DATA_DIR / "queue")
    return {
        "broker_url": "filesystem://localhost",
        "broker_transport": "config.runtime.transport:Transport",
        "broker_transport_options": {"data_folder_in": folder, "data_folder_out": folder, "polling_interval": 0.1},
        # With a limit, this transport waits two seconds whenever the limit is reached.
        "worker_prefetch_multiplier": 0,
    }


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
# Celery prefers these to its configuration. If they are set, they were meant for another program.
for _name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND", "CONFIG_MODULE", "LOADER"):
    os.environ.pop(f"CELERY_{_name}", None)
app = Celery("faultsheet")
app.conf.update(
    **_broker(),
    broker_connection_retry_on_startup=True,
    task_default_queue="faultsheet",
    task_ignore_result=True,
    task_publish_retry=False,
    worker_pool="threads",
    worker_concurrency=4,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
)
app.autodiscover_tasks()
# Celery's "current" application is per thread, and requests are served on many.
app.set_default()


# Not `worker_ready`, which waits for the broker.
@signals.worker_init.connect
def _start_rescuing(**kwargs: Any) -> None:
    from apps.jobs.rescuing import watch

    threading.Thread(target=watch, name="rescuing", daemon=True).start()
