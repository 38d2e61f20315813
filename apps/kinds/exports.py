"""Writes a view of a worksheet to a file, as a job."""

from datetime import timedelta
from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects import files
from apps.projects.ledger import consistent_read
from apps.reports.files import render_file

from .control_plan import control_plan_report
from .criticality_report import criticality_report
from .finding import CONTROL_PLAN, CRITICALITY, find_for

JOB = "worksheet.view"
_REPORTS = {CRITICALITY: (criticality_report, _("Criticality")), CONTROL_PLAN: (control_plan_report, _("Control plan"))}
_KEPT_FOR = timedelta(days=1)


def export(job: Job, progress: Progress) -> dict[str, Any]:
    view, file_format = job.parameters["view"], job.parameters["format"]
    build, title = _REPORTS[view]
    with consistent_read():
        worksheet = find_for(view, job.user, job.parameters["worksheet"])
        report = build(worksheet, None)
    content, warnings = render_file(report, file_format, lambda share: progress(0.1 + 0.8 * share))
    name = f"{worksheet.name[:120]} - {title} {timezone.localdate()}.{file_format}"
    stored = files.store(worksheet.project_id, job.user, name, content, keep_for=_KEPT_FOR)
    return {"url": reverse("api-file", args=[stored.pk]), "warnings": warnings}
