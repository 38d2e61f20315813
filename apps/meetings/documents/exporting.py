"""Reads a meeting's document for a user, and writes it to a file as a job."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.utils import translation

from apps.accounts.models import User
from apps.jobs import running
from apps.jobs.exports import offer_file
from apps.jobs.models import Job
from apps.reports.blocks import Report
from apps.reports.files import render_file

from ..record import read_meeting
from ..services import find_meeting
from .briefing import briefing
from .minutes import minutes

JOB = "meeting.document"
BUILDERS = {"minutes": minutes, "briefing": briefing}


def register() -> None:
    running.handlers[JOB] = f"{__name__}.export"
    running.read_only.add(JOB)


def read_document(user: User, pk: UUID, document: str) -> tuple[Report, str]:
    """The report in the active language, and a name for its file."""
    meeting = find_meeting(user, pk)
    record = read_meeting(meeting)
    report = BUILDERS[document](record)
    # A file is made to be handed out, so it also carries a marking that the project was given since.
    marking = " / ".join(dict.fromkeys(filter(None, (report.marking, meeting.project.marking))))
    return replace(report, marking=marking), f"{report.title[:120]} - {report.subtitle} {record['date']}"


def export(job: Job, progress: running.Progress) -> dict[str, Any]:
    asked = job.parameters
    with translation.override(asked.get("language", job.language)):
        report, name = read_document(job.user, asked["meeting"], asked["document"])
        upright = asked["document"] == "minutes"
        rendered = render_file(report, asked["format"], lambda share: progress(0.1 + 0.8 * share), upright=upright)
    return offer_file(job, f"{name}.{asked['format']}", *rendered)
