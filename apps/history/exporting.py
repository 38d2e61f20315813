"""The worker's part of exporting a worksheet's history: a line for each value that changed in each row."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.failures.services.worksheets import find_worksheet
from apps.jobs.exports import offer_file
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects.ledger import consistent_read
from apps.tables.writing import Column, Table, Value, write_csv
from apps.tables.writing_xlsx import write_xlsx

from . import reading
from .reach import rows_reached

MAX_LINES = 500_000
_CHANGES_A_STEP = 500


def export(job: Job, progress: Progress) -> dict[str, Any]:
    asked = job.parameters
    lines: list[list[Value]] = []
    with consistent_read():
        worksheet = find_worksheet(job.user, asked["worksheet"])
        changes = reading.changes_of(worksheet, asked.get("author"), asked.get("kind"))
        past, bodies = reading.open_changes(worksheet, list(changes.values_list("number", flat=True)))
        for start in range(0, len(bodies), _CHANGES_A_STEP):
            progress(0.6 * start / len(bodies))
            some = bodies[start : start + _CHANGES_A_STEP]
            reached = rows_reached(past, {body["number"]: body["operations"] for body in some})
            reading.load_for_showing(past, list({pk for rows in reached.values() for pk in rows}))
            entries = [reading.entry_of(past, body, reached[body["number"]]) for body in some]
            lines += (line for entry in reading.numbered(worksheet, entries) for line in _lines(entry))
            if len(lines) > MAX_LINES:
                message = _("The history has more than %(most)s lines. Choose one person or one kind of change.")
                raise ValidationError(message % {"most": f"{MAX_LINES:,}"})
    facts = [(_("Worksheet"), worksheet.name), (_("Time zone"), timezone.get_current_timezone_name())]
    table = Table(_("History"), _columns(), lines, len(lines), facts, (_("Confidentiality"), worksheet.project.marking))
    write = write_xlsx if asked["format"] == "xlsx" else write_csv
    content = write(table, lambda share: progress(0.6 + 0.35 * share))
    name = f"{worksheet.name[:150]} {table.name} {timezone.localdate()}.{asked['format']}"
    return offer_file(job, name, content)


def _columns() -> list[Column]:
    return [
        Column(_("No."), "number", 8),
        Column(_("When"), width=19),
        Column(_("Who"), width=16),
        Column(_("What")),
        Column(_("Row"), "number", 7),
        Column(_("Failure chain"), width=40),
        Column(_("Column")),
        Column(_("Old value"), width=32),
        Column(_("New value"), width=32),
        Column(_("Remark"), width=28),
    ]


def _lines(entry: reading.Entry) -> Iterator[list[Value]]:
    when = timezone.localtime(entry.at).strftime("%Y-%m-%d %H:%M:%S")
    head: list[Value] = [entry.number, when, entry.author["name"], entry.label]
    for line in entry.settings:
        yield [*head, None, "", line.label, line.old, line.new, ""]
    for row in entry.rows:
        for cell in row.cells:
            yield [*head, row.number, row.title, cell.label, cell.old_text, cell.new_text, cell.note or row.event_label]
        if not row.cells:
            yield [*head, row.number, row.title, "", "", "", row.event_label]
    if not entry.rows and not entry.settings:
        yield [*head, None, "", "", "", "", entry.source or ""]
