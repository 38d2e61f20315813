"""The jobs that write a revision, its report or a comparison to a file."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.exchange.exporting.jobs import FORMS, write_form, write_worksheet
from apps.exchange.exporting.titles import Contents
from apps.failures.fields import FIELDS
from apps.failures.report.source import BRIEF_NAMING
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.exports import offer_file
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.reports.blocks import Report
from apps.reports.files import render_file
from apps.reports.pdf.limits import check_rows
from apps.tables.writing import Column, Table, Value

from .comparing import find_side, read_comparison
from .comparison_report import comparison_report, row_lines
from .documents import approvals, revision_report, stamp
from .models import Revision, RevisionState
from .services import find_revision
from .wording import Wording, side_name


def export_rows(job: Job, progress: Progress) -> dict[str, Any]:
    asked = job.parameters
    revision = find_revision(job.user, asked["revision"])
    frozen = revision.read()
    with translation.override(asked.get("language", job.language)):
        facts = [(_("Revision"), stamp(revision)), ("SHA-256", revision.digest)]
        signed = [(each.role, f"{each.name} {each.signed_on or ''}".strip()) for each in approvals(revision)]
        frozen = replace(frozen, marking=_marking(job, frozen.marking))
        table = FORMS[asked["form"]](Contents(frozen, facts, signed), asked["format"])
        if asked["format"] == "csv":
            marked = [table.marking] if frozen.marking else []
            said = [*marked, facts[0], *signed, facts[1]]
            table = _stamped(table, "; ".join(f"{label}: {value}" for label, value in said))
        released = revision.state == RevisionState.RELEASED
        rendered = write_worksheet(job, frozen, table, lambda share: progress(0.2 + 0.7 * share), released=released)
        return offer_file(job, f"{_name(frozen.name, revision)}.{asked['format']}", *rendered)


def _stamped(table: Table, text: str) -> Table:
    """A csv file has no title block, so a last column says on its first line what the file is."""
    rows = ([*row, None if index else text] for index, row in enumerate(table.rows))
    return replace(table, columns=[*table.columns, Column(_("Revision"))], rows=rows)


def export_report(job: Job, progress: Progress) -> dict[str, Any]:
    revision = find_revision(job.user, job.parameters["revision"])
    report = revision_report(revision, limit=None)
    return _render(job, report, f"{_name(report.title, revision)} - {_('Report')}", progress)


def export_comparison(job: Job, progress: Progress) -> dict[str, Any]:
    asked = job.parameters
    worksheet = find_worksheet(job.user, asked["worksheet"])
    old, new = (find_side(worksheet, asked[side], side) for side in ("old", "new"))
    comparison = read_comparison(worksheet, old, new)
    with translation.override(asked.get("language", job.language)):
        name = f"{comparison.new.name[:100]} {side_name(old)} - {side_name(new)}"
        if asked["format"] == "pdf":
            check_rows(len(comparison.rows))
            return _render(job, comparison_report(comparison, old, new), name, progress)
        lines = list(_comparison_lines(Wording(comparison)))
        columns = [
            Column(pgettext("comparison", "Change"), width=11),
            Column(_("Old row"), "number", 8),
            Column(_("New row"), "number", 8),
            *(Column(str(FIELDS[key].label)) for key in BRIEF_NAMING),
            Column(pgettext("comparison", "Cell"), width=28),
            Column(side_name(old), width=40),
            Column(side_name(new), width=40),
        ]
        table = Table(
            name=comparison.new.name,
            columns=columns,
            rows=lines,
            count=len(lines),
            facts=[
                (_("Project"), comparison.new.project_name),
                (_("Compared"), f"{side_name(old)} → {side_name(new)}"),
            ],
            marking=(_("Confidentiality"), _marking(job, comparison.new.marking or comparison.old.marking)),
        )
        return _write(job, table, name, progress)


def _comparison_lines(wording: Wording) -> Iterator[list[Value]]:
    """One for each total, and each cell that differs."""
    no_row: list[Value] = [None] * (2 + len(BRIEF_NAMING))
    for kind, lines in ((_("Totals"), wording.totals()), (_("Worksheet"), list(wording.other_lines()))):
        yield from ([kind, *no_row, line.label, line.old, line.new] for line in lines)
    yield from map(list, row_lines(wording))


def _marking(job: Job, frozen: str) -> str:
    """A file is made to be handed out, so it also carries a marking that the project was given since."""
    return " / ".join(dict.fromkeys(filter(None, (frozen, job.project.marking))))


def _name(title: str, revision: Revision) -> str:
    return f"{title[:120]} {side_name(revision)}"


def _write(job: Job, table: Table, name: str, progress: Progress) -> dict[str, Any]:
    rendered = write_form(table, job.parameters, lambda share: progress(0.2 + 0.7 * share))
    return offer_file(job, f"{name}.{job.parameters['format']}", *rendered)


def _render(job: Job, report: Report, name: str, progress: Progress) -> dict[str, Any]:
    file_format = job.parameters["format"]
    report = replace(report, marking=_marking(job, report.marking))
    rendered = render_file(report, file_format, lambda share: progress(0.1 + 0.8 * share))
    return offer_file(job, f"{name}.{file_format}", *rendered)
