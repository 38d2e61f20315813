"""Writes the report of a survey, or of a weighted worksheet, to a file."""

from typing import Any

from django.utils.translation import gettext as _

from apps.failures.services.worksheets import find_worksheet
from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects.ledger import consistent_read
from apps.web.errors import Conflict

from ..sensitivity import read_ranking
from ..services import find_survey
from .ranking import ranking_report
from .survey import survey_report

EXPORT_JOB = "weights.export"


def export(job: Job, progress: Progress) -> dict[str, Any]:
    with consistent_read():
        if "survey" in job.parameters:
            report = survey_report(find_survey(job.user, job.parameters["survey"]))
        elif ranking := read_ranking(find_worksheet(job.user, job.parameters["worksheet"])):
            report = ranking_report(ranking, None, with_survey=True)
        else:
            raise Conflict(_("Apply a survey's weights to this worksheet first."))
    return offer_report(job, report, f"{report.title[:120]} - {report.subtitle}", progress)
