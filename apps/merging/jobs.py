"""The worker's part of a merge: reading and comparing the file, and applying what was chosen."""

from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.exchange.importing.text import storable
from apps.exchange.reading import open_workbook
from apps.failures.models import Worksheet
from apps.failures.services.graph import Graph
from apps.failures.services.worksheets import changing, find_worksheet
from apps.jobs.models import Job
from apps.jobs.running import Cancelled, Progress
from apps.projects.ledger import consistent_read
from apps.projects.models import StoredFile
from apps.tables import TableError, Workbook

from . import services
from .applying import Applier
from .methods.proposals import THEIRS
from .models import ACTION, Export, Merge
from .previews import Reading, compare, compressed, preview_of, reading_of
from .reading import read_against, read_alone


def read(job: Job, progress: Progress) -> dict[str, Any]:
    record = _record(job)
    progress(0.05)
    try:
        workbook = open_workbook(bytes(record.file.content), record.file.name)
        progress(0.25)
        reading = _read(record, workbook, find_worksheet(job.user, record.worksheet))
    except TableError as error:
        raise ValidationError(storable(str(error))) from error
    progress(0.65)
    with consistent_read():
        preview = compare(record, reading, find_worksheet(job.user, record.worksheet))
    progress(0.9)
    stored = {"reading": compressed(reading), "preview": compressed(preview)}
    _save(job, record, export=record.export, obstacle=record.obstacle, version=1, **stored)
    return {"merge": str(record.pk), "page": record.get_absolute_url()}


def _read(record: Merge, workbook: Workbook, worksheet: Worksheet) -> Reading:
    """Sets the record's export and obstacle."""
    sheets = [sheet for sheet in workbook.sheets if sheet.stamp]
    known = Export.objects.select_related("base").in_bulk([sheet.stamp for sheet in sheets])
    own = [each for each in sheets if each.stamp in known and known[each.stamp].base.worksheet == worksheet.pk]
    if own:
        sheet = min(own, key=lambda each: each.hidden)
        record.export = known[sheet.stamp]
        reading = read_against(record.export, workbook, sheet, worksheet.scale)
        if isinstance(reading, Reading):
            return reading
        record.obstacle = reading
    elif known:
        record.export, record.obstacle = next(iter(known.values())), "other_worksheet"
    else:
        record.obstacle = "unknown_stamp" if sheets else "no_stamp"
    return read_alone(workbook, worksheet.scale, trust_ids=record.obstacle != "ids_apart", kind=worksheet.kind)


def apply(job: Job, progress: Progress) -> dict[str, Any]:
    record = _record(job)
    seen = preview = preview_of(record)
    progress(0.1)
    with changing(job.user, find_worksheet(job.user, record.worksheet), ACTION) as (writer, worksheet):
        if writer.project.revision != seen.revision:
            preview = compare(record, reading_of(record), worksheet)
        ids = {each.id for each in preview.proposals}
        shown = {each.id: services.choice_of(record, each) for each in seen.proposals}
        if shown != {each.id: services.choice_of(record, each) for each in preview.proposals}:
            choices = {pk: choice for pk, choice in record.choices.items() if pk in ids}
            _save(job, record, preview=compressed(preview), choices=choices, version=record.version + 1)
            return {"merge": str(record.pk), "renewed": True, "change": None}
        progress(0.3)
        taken = [each for each in preview.proposals if shown[each.id] == THEIRS]
        Applier(Graph(writer, worksheet), taken).apply()
        progress(0.8)
        if writer.operations():
            source = {"name": record.file.name, "sha256": record.file.sha256}
            counts = Counter(each.kind for each in taken)
            writer.detail = {"name": record.file.name, "source": source, "merge": record.pk, "taken": dict(counts)}
    number = writer.change.number if writer.change else None
    decided = sorted({each.mark for each in preview.proposals})
    _save(job, record, applied_at=timezone.now(), change=number, decided=decided, reading=b"")
    StoredFile.objects.filter(pk=record.file_id).update(expires_at=None)
    return {"merge": str(record.pk), "renewed": False, "change": number}


def _record(job: Job) -> Merge:
    record = services.current().filter(pk=job.parameters["merge"]).first()
    if record is None:
        raise ValidationError(_("The upload was discarded or has expired. Upload the file again."))
    return record


def _save(job: Job, record: Merge, **values: Any) -> None:
    """Only the merge's latest job may write, and only until it is applied."""
    if not Merge.objects.filter(pk=record.pk, job=job, applied_at=None).update(**values):
        raise Cancelled
