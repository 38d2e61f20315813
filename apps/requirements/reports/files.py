"""Reads the trace and the DVP&R as they stand, and writes them to files."""

from typing import Any
from uuid import UUID

from django.core.cache import cache
from django.utils import timezone
from django.utils.translation import get_language

from apps.accounts.models import User
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Project
from apps.reports.blocks import Report

from ..models import Requirement
from ..plan import read_plan
from ..tracing import Trace
from . import trace, verification

#: Rows in a table of the trace: on the screen, the most by REST, and in a file.
DEFAULT_LIMIT, MAX_LIMIT, _FILE_LIMIT = 200, 5_000, 200_000
_CACHED_SECONDS = 3600


def read_trace(user: User, pk: UUID, limit: int, only: UUID | None = None) -> tuple[Project, Report]:
    with consistent_read():
        project = access.find_project(user, pk)
        if only:
            only = access.find(Requirement.objects.filter(project=project), user, only).pk
        if limit != DEFAULT_LIMIT:
            return project, trace.report_of(Trace(project, only), limit)
        key = f"trace:{pk}:{only}:{project.head}:{get_language()}:{timezone.localdate()}"
        if (report := cache.get(key)) is None:
            cache.set(key, report := trace.report_of(Trace(project, only), limit), _CACHED_SECONDS)
        return project, report


def export_trace(job: Job, progress: Progress) -> dict[str, Any]:
    project, report = read_trace(job.user, job.project_id, _FILE_LIMIT)
    return offer_report(job, report, f"{project.name[:120]} - {report.title}", progress)


def export_plan(job: Job, progress: Progress) -> dict[str, Any]:
    with consistent_read():
        worksheet = find_worksheet(job.user, job.parameters["worksheet"])
        report = verification.report_of(worksheet, read_plan(worksheet))
    return offer_report(job, report, f"{worksheet.name[:120]} - DVP&R", progress)
