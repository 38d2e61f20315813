"""Writes a view of a worksheet to a file, as a job."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects.ledger import consistent_read

from .control_plan import control_plan_report
from .criticality_report import criticality_report
from .finding import CONTROL_PLAN, CRITICALITY, find_for

JOB = "worksheet.view"
_REPORTS = {CRITICALITY: (criticality_report, _("Criticality")), CONTROL_PLAN: (control_plan_report, _("Control plan"))}


def export(job: Job, progress: Progress) -> dict[str, Any]:
    view = job.parameters["view"]
    build, title = _REPORTS[view]
    with consistent_read():
        worksheet = find_for(view, job.user, job.parameters["worksheet"])
        report = build(worksheet, None)
    return offer_report(job, report, f"{worksheet.name[:120]} - {title}", progress)
