"""Reads the trace and the DVP&R as they stand, and writes them to files."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language

from apps.accounts.models import User
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects import access, files
from apps.projects.ledger import consistent_read
from apps.projects.models import Project
from apps.reports.blocks import Report, Table
from apps.reports.files import render_file
from apps.reports.pdf.limits import check_rows

from ..models import Requirement
from ..plan import read_plan
from ..tracing import Trace
from . import trace, verification

#: Rows in a table of the trace: on the screen, the most by REST, and in a file.
DEFAULT_LIMIT, MAX_LIMIT, _FILE_LIMIT = 200, 5_000, 200_000
_CACHED_SECONDS = 3600
_KEPT_FOR = timedelta(days=1)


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
    return stored_report(job, report, f"{project.name[:120]} - {report.title}", progress)


def export_plan(job: Job, progress: Progress) -> dict[str, Any]:
    with consistent_read():
        worksheet = find_worksheet(job.user, job.parameters["worksheet"])
        report = verification.report_of(worksheet, read_plan(worksheet))
    return stored_report(job, report, f"{worksheet.name[:120]} - DVP&R", progress)


def stored_report(job: Job, report: Report, name: str, progress: Progress) -> dict[str, Any]:
    file_format = job.parameters["format"]
    if file_format == "pdf":
        check_rows(sum(len(each.rows) for each in report.blocks if isinstance(each, Table)))
    content, warnings = render_file(report, file_format, lambda share: progress(0.1 + 0.8 * share))
    name = f"{name} {timezone.localdate()}.{file_format}"
    stored = files.store(job.project_id, job.user, name, content, keep_for=_KEPT_FOR)
    return {"url": reverse("api-file", args=[stored.pk]), "warnings": warnings}
