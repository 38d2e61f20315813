"""How a job hands over a file that it has written."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.utils import timezone

from apps.projects import files
from apps.reports.blocks import Report, Table
from apps.reports.files import render_file
from apps.reports.pdf.limits import check_rows

from .models import Job
from .running import Progress

KEEP_FOR = timedelta(days=1)


def offer_file(job: Job, name: str, content: bytes, warnings: Sequence[str] = ()) -> dict[str, Any]:
    """Stores the file, and gives the job's result."""
    stored = files.store(job.project_id, job.user, name, content, keep_for=KEEP_FOR)
    return {"url": stored.get_absolute_url(), "name": stored.name, "warnings": list(warnings)}


def offer_report(job: Job, report: Report, name: str, progress: Progress, *, upright: bool = False) -> dict[str, Any]:
    """The report in the job's `format`, under its name and today's date."""
    file_format = job.parameters["format"]
    check_rows(max((len(each.rows) for each in report.blocks if isinstance(each, Table)), default=0), file_format)
    rendered = render_file(report, file_format, lambda share: progress(0.1 + 0.8 * share), upright=upright)
    return offer_file(job, f"{name} {timezone.localdate()}.{file_format}", *rendered)
