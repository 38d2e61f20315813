"""Runs the jobs that the broker does not bring: it is down, it lost the message, or the job's worker died."""

import logging
import threading
import time

from django.db import connection

from . import running, services

AT_ONCE = 4
LOOK_SECONDS = 1
REQUEUE_SECONDS = 30
#: The broker's head start.
OVERDUE_SECONDS = 2

#: A worker's places for jobs, whichever way they come.
places = threading.BoundedSemaphore(AT_ONCE)

# A queued job that has had an attempt asked for a pause, and waits for the next requeueing.
_STRANDED = """
    SELECT id::text FROM jobs_job
    WHERE (state = 'running' OR state = 'queued' AND attempts = 0 AND created_at < now() - %s * interval '1 s')
        AND hashtextextended(id::text, 0) NOT IN (
            SELECT classid::bigint << 32 | objid::bigint FROM pg_locks
            WHERE locktype = 'advisory' AND objsubid = 1
                AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
        )
    ORDER BY created_at LIMIT %s
"""

logger = logging.getLogger(__name__)


def watch() -> None:
    next_requeueing = 0.0
    while True:
        try:
            if time.monotonic() >= next_requeueing:
                services.requeue_unfinished()
                next_requeueing = time.monotonic() + REQUEUE_SECONDS
            for job_id in stranded():
                threading.Thread(target=_rescue, args=[job_id], name="rescue", daemon=True).start()
        except Exception:
            logger.exception("The unfinished jobs could not be read")
        finally:
            connection.close()
        time.sleep(LOOK_SECONDS)


def stranded() -> list[str]:
    """The oldest jobs that should be running, and whose lock (see `running.run`) nobody holds."""
    with connection.cursor() as cursor:
        cursor.execute(_STRANDED, [OVERDUE_SECONDS, AT_ONCE])
        return [job_id for (job_id,) in cursor.fetchall()]


def _rescue(job_id: str) -> None:
    if not places.acquire(blocking=False):
        return
    try:
        running.run(job_id)
    except Exception:
        logger.exception("Job %s could not be started", job_id)
    finally:
        places.release()
        connection.close()
