import logging
import time
from typing import Any

from django.db import connection, transaction
from django.utils import timezone, translation

from apps.accounts.models import User
from apps.projects import access
from apps.projects.models import Project, Role

from .models import UNFINISHED, Job, State

#: After the broker has failed, no request waits for it again for this long. Workers find the jobs in the table.
_BROKER_REST_SECONDS = 5

logger = logging.getLogger(__name__)
_broker_rests_until = 0.0


def start(user: User, project: Project, kind: str, parameters: dict[str, Any], *, role: Role) -> Job:
    """Queues a job, which will speak the user's present language and time zone."""
    access.require(user, project.pk, role)
    job = Job.objects.create(
        project=project,
        user=user,
        kind=kind,
        parameters=parameters,
        read_only=user.limits.read_only,
        confined=user.limits.project is not None,
        language=translation.get_language() or "en",
        time_zone=timezone.get_current_timezone_name(),
    )
    transaction.on_commit(lambda: _send(str(job.pk)))
    return job


def cancel(user: User, job: Job) -> Job:
    """Stops a job and discards its writes. One that has finished stays as it is."""
    access.require(user, job.project_id, Role.VIEWER if job.user_id == user.pk else Role.OWNER)
    Job.objects.filter(pk=job.pk, state__in=UNFINISHED).update(state=State.CANCELLED, finished_at=timezone.now())
    job.refresh_from_db()
    return job


def requeue_unfinished() -> None:
    """Sends every unfinished job again, for those whose message or worker was lost. A second copy does nothing."""
    try:
        ids = list(Job.objects.filter(state__in=UNFINISHED).order_by("created_at").values_list("pk", flat=True))
    finally:
        if not connection.in_atomic_block:
            connection.close()
    for pk in ids:
        _send(str(pk))


def _send(job_id: str) -> None:
    from .tasks import run_job  # Celery is slow to import, and `faultsheet check` has no use for it

    global _broker_rests_until
    if time.monotonic() < _broker_rests_until:
        return
    try:
        run_job.delay(job_id)
    except Exception as error:
        _broker_rests_until = time.monotonic() + _BROKER_REST_SECONDS
        logger.warning("The queue is out of reach, so workers will take jobs from the database: %s", error)
