"""Runs a job exactly once: its writes and its result commit together, or not at all."""

import logging
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import psycopg
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F
from django.http import Http404
from django.utils import timezone, translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from apps.accounts.limits import Limits
from apps.web.errors import Conflict

from .models import UNFINISHED, Job, State

MAX_ATTEMPTS = 3

#: Takes the share of the work that is done, from 0 to 1, and ends the job there if it has been cancelled.
Progress = Callable[[float], None]

#: For each kind of job, the dotted path of a function (job, progress) -> result; apps add theirs in `ready()`.
#: It refuses with ValidationError, Conflict or PermissionDenied, whose message the user sees.
handlers: dict[str, str] = {}
#: Kinds that change no project data, such as exports. They run outside a transaction, so that they can use
#: `ledger.consistent_read`, and may run twice after a crash.
read_only: set[str] = set()

logger = logging.getLogger(__name__)


class Cancelled(Exception):
    pass


class TryAgain(Exception):
    """Leaves the job unfinished, to be queued again until its attempts are used up."""


def run(job_id: str) -> None:
    # A second connection shows progress from inside the job's transaction. It also holds the lock that says that the
    # job is being run, which PostgreSQL releases if this process dies.
    with psycopg.connect(**connection.get_connection_params(), autocommit=True) as side:
        if side.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", [job_id]).fetchone() != (True,):
            return
        if not Job.objects.filter(pk=job_id, state__in=UNFINISHED).update(
            state=State.RUNNING, progress=0, attempts=F("attempts") + 1
        ):
            return
        job = Job.objects.select_related("user", "project").get(pk=job_id)
        job.user.limits = Limits(job.read_only, job.project_id if job.confined else None)

        def progress(share: float) -> None:
            query = "UPDATE jobs_job SET progress = %s WHERE id = %s RETURNING state"
            if side.execute(query, [round(share, 3), job.pk]).fetchone() == (State.CANCELLED.value,):
                raise Cancelled

        with translation.override(job.language), timezone.override(job.time_zone):
            _attempt(job, progress)


def _attempt(job: Job, progress: Progress) -> None:
    if job.attempts > MAX_ATTEMPTS:
        _finish(job, State.FAILED, error=_("The job was interrupted several times, and was given up."))
        return
    try:
        with nullcontext() if job.kind in read_only else transaction.atomic():
            result = import_string(handlers[job.kind])(job, progress)
            if not _finish(job, State.DONE, result=result, progress=1):
                raise Cancelled
    except Cancelled:
        pass
    except TryAgain as error:
        logger.warning("Job %s, attempt %d of %d: %s", job.pk, job.attempts, MAX_ATTEMPTS, error)
        Job.objects.filter(pk=job.pk, state=State.RUNNING).update(state=State.QUEUED)
    except ValidationError as error:
        _finish(job, State.FAILED, error=" ".join(error.messages))
    except (Conflict, PermissionDenied, Http404) as error:
        _finish(job, State.FAILED, error=str(error))
    except (OperationalError, InterfaceError, psycopg.OperationalError) as error:
        logger.warning("Job %s lost the database or a deadlock, and will be run again: %s", job.pk, error)
    except Exception:
        logger.exception("Job %s (%s) failed", job.pk, job.kind)
        _finish(job, State.FAILED, error=_("The job failed and changed nothing. The server's log has the cause."))


def _finish(job: Job, state: State, **values: Any) -> bool:
    running = Job.objects.filter(pk=job.pk, state=State.RUNNING)
    return bool(running.update(state=state, finished_at=timezone.now(), **values))
