"""The worker's part of an import: reading the file for a preview, and loading it."""

from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.jobs.models import Job
from apps.jobs.running import Cancelled, Progress
from apps.projects.models import StoredFile
from apps.tables import TableError, Workbook

from ..kinds import Destination, ImportKind, Outcome, kind_of
from ..models import Import
from . import memory, parts, preview, services
from .text import storable


@dataclass
class _Read:
    #: With the choices that it was read by, not yet saved.
    record: Import
    kind: ImportKind
    destination: Destination
    workbook: Workbook
    outcome: Outcome


def read(job: Job, progress: Progress) -> dict[str, Any]:
    done = _read(job, progress)
    record = done.record
    progress(0.8)
    # Requests lock the import before its parts, so this must too.
    stamp = next((sheet.stamp for sheet in done.workbook.sheets if sheet.stamp), "")
    _save(job, record, version=record.version + 1, stamp=stamp)
    parts.replace(record, preview.pieces(done.kind, done.workbook, done.outcome))
    return {
        "import": str(record.pk),
        "preview": reverse("api-import", args=[record.pk]),
        "page": record.get_absolute_url(),
        "problem": storable(done.outcome.problem) or None,
    }


def load(job: Job, progress: Progress) -> dict[str, Any]:
    done = _read(job, lambda share: progress(0.4 * share))
    record, outcome = done.record, done.outcome
    if outcome.problem:
        raise ValidationError(storable(outcome.problem))
    progress(0.35)
    if record.version:
        _remember(job, done)
    else:
        parts.replace(record, preview.pieces(done.kind, done.workbook, outcome))
    warnings = list(map(storable, preview.warnings(outcome, record.recalled)))
    del done.workbook  # its cells would otherwise stay in memory beside the records made from them
    progress(0.4)
    source = {"name": record.file.name, "sha256": record.file.sha256}
    made = done.kind.load(outcome.sheets, done.destination, source, lambda share: progress(0.4 + 0.6 * share))
    _save(job, record, version=record.version or 1, result=made, accepted_at=timezone.now())
    StoredFile.objects.filter(pk=record.file_id).update(expires_at=None)
    return {**made, "import": str(record.pk), "warnings": warnings}


def _read(job: Job, progress: Progress) -> _Read:
    record = services.current().filter(pk=job.parameters["import"]).first()
    if record is None:
        raise ValidationError(_("The upload was discarded or has expired. Upload the file again."))
    services.require_editor(job.user, job.project)
    kind, destination = kind_of(record.kind), Destination(job.user, job.project, record.target)
    record.choices = {"encoding": "", "sheets": {}} | job.parameters.get("choices", record.choices)
    content = StoredFile.objects.values_list("content", flat=True).get(pk=record.file_id)
    progress(0.05)
    try:
        workbook = kind.open(bytes(content), record.file.name, record.choices["encoding"])
        for sheet in workbook.sheets:
            sheet.name = storable(sheet.name)
        progress(0.4)
        if not record.version and memory.known(job.user, record).exists():
            layouts = kind.layouts(workbook)
            record.choices["sheets"] = memory.recall(job.user, record, layouts)
            record.recalled = {name: layouts[name].key for name in record.choices["sheets"]}
        sheets = record.choices["sheets"]
        record.recalled = {
            name: layout for name, layout in record.recalled.items() if memory.is_mended(sheets.get(name, {}))
        }
        outcome = kind.read(workbook, sheets, destination)
        if outcome.problem and record.recalled and not record.version:
            # It was mapped by hand last time too, so the user had to include it then.
            for choice in sheets.values():
                choice["include"] = True
            outcome = kind.read(workbook, sheets, destination)
    except TableError as error:
        raise ValidationError(storable(str(error))) from error
    if not outcome.sheets and not outcome.problem:
        outcome.problem = _("Every sheet is left out. Include at least one.")
    return _Read(record, kind, destination, workbook, outcome)


def _remember(job: Job, done: _Read) -> None:
    choices = done.record.choices["sheets"]
    mended = [each.sheet for each in done.outcome.sheets if memory.is_mended(choices.get(each.sheet, {}))]
    layouts = done.kind.layouts(done.workbook) if mended else {}
    for name in reversed(mended):  # where sheets share a layout, the main one's mapping stays
        if name in layouts:
            memory.remember(job.user, done.record, layouts[name], choices[name])


def _save(job: Job, record: Import, **values: Any) -> None:
    """Only the import's latest job may write, and only until it is accepted."""
    own = Import.objects.filter(pk=record.pk, job=job, accepted_at=None)
    if not own.update(choices=record.choices, recalled=record.recalled, **values):
        raise Cancelled
