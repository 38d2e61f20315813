"""The report of a worksheet as it stands now."""

from typing import Any
from uuid import UUID

from django.core.cache import cache
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects.ledger import consistent_read
from apps.reports.blocks import Report

from ..frozen import freeze, standing
from ..models import Worksheet
from ..services.worksheets import find_worksheet
from .building import report_of

#: Rows in a table, unless more are asked for, and the most that may be. A file has them all.
DEFAULT_LIMIT, MAX_LIMIT = 25, 1000
EXPORT_JOB = "worksheet.report"
_CACHED_SECONDS = 3600


def read_report(user: User, pk: UUID, limit: int | None) -> tuple[Worksheet, Report]:
    with consistent_read():
        worksheet = find_worksheet(user, pk)
        if limit != DEFAULT_LIMIT:
            return worksheet, _build(worksheet, limit)
        # Reading every row is the slow part, and a review opens the same report many times. Any edit changes the head.
        key = f"report:{pk}:{worksheet.project.head}:{get_language()}:{timezone.localdate()}"
        if (report := cache.get(key)) is None:
            cache.set(key, report := _build(worksheet, limit), _CACHED_SECONDS)
        return worksheet, report


def _build(worksheet: Worksheet, limit: int | None) -> Report:
    today = freeze(worksheet)
    link = worksheet.get_absolute_url()
    return report_of(today, as_of=timezone.localdate(), link=link, limit=limit, revision=standing(today))


def export(job: Job, progress: Progress) -> dict[str, Any]:
    worksheet, report = read_report(job.user, job.parameters["worksheet"], limit=None)
    return offer_report(job, report, f"{worksheet.name[:120]} - {_('Report')}", progress)
