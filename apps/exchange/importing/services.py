"""What a request can do to an import. None of it opens the file: that is the worker's part."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.jobs import services as jobs
from apps.jobs.models import UNFINISHED, Job, State
from apps.projects import access, files
from apps.projects.models import Project, Role, StoredFile
from apps.web.errors import Conflict
from apps.web.ids import uuid7

from ..kinds import Destination, import_kinds, kind_of
from ..models import LOAD_JOB, READ_JOB, Import, ImportState
from . import memory, parts

#: How long an import that is not accepted is kept after it was last worked on.
KEEP_FOR = timedelta(days=7)


def current() -> QuerySet[Import]:
    """Expired imports are deleted only when the next file is stored, so they are hidden until then."""
    imports = Import.objects.select_related("file", "job", "user", "project").defer("file__content", "job__result")
    return imports.exclude(file__expires_at__lt=timezone.now()).order_by("-id")


def find_import(user: User, pk: UUID) -> Import:
    return access.find(current(), user, pk)


def require_editor(user: User, project: Project) -> None:
    access.require(user, project.pk, Role.EDITOR)
    if project.archived:
        raise Conflict(_("This project is archived. An owner can reopen it in the settings."))


@transaction.atomic
def upload(
    user: User, project: Project, file: UploadedFile, *, kind: str, accept: bool, target: UUID | None = None
) -> Import:
    require_editor(user, project)
    if kind not in import_kinds:
        raise ValidationError({"kind": _("Choose one of: %(options)s.") % {"options": ", ".join(import_kinds)}})
    if check_target := kind_of(kind).check_target:
        check_target(Destination(user, project, target))
    elif target:
        raise ValidationError({"target": _("This kind of import takes no target.")})
    stored = files.store(project.pk, user, file.name or "", files.read_upload(file), keep_for=KEEP_FOR)
    pk = uuid7()
    job = jobs.start(user, project, LOAD_JOB if accept else READ_JOB, {"import": str(pk)}, role=Role.EDITOR)
    return Import.objects.create(pk=pk, project=project, user=user, kind=kind, target=target, file=stored, job=job)


@transaction.atomic
def read_again(user: User, record: Import, choices: dict[str, Any]) -> Job:
    """`choices` replace the earlier ones once the reading succeeds. A reading that is under way is dropped."""
    record = _locked(user, record)
    _stop_reading(record)
    _check_choices(record, choices)
    return _start(user, record, READ_JOB, choices=choices)


@transaction.atomic
def forget_mapping(user: User, record: Import) -> Job:
    """Forgets the mappings that were recalled for this file, and reads it without them."""
    record = _locked(user, record)
    _stop_reading(record)
    return _start(user, record, READ_JOB, choices=memory.forget(user, record))


@transaction.atomic
def accept(user: User, record: Import, version: int | None = None) -> Job:
    """Asking again gives the same job, unless that one failed or was cancelled."""
    record = _locked(user, record)
    if record.state in (ImportState.LOADING, ImportState.ACCEPTED):
        return record.job
    if record.state == ImportState.READING:
        raise Conflict(_("The file is still being read. Wait for its preview."))
    if not record.version:
        raise Conflict(record.job.error or _("The file has not been read."))
    if version not in (None, record.version):
        raise Conflict(_("Someone has changed how this file is read. Look at the preview again."))
    if problem := parts.preview(record)["problem"]:
        raise Conflict(problem)
    return _start(user, record, LOAD_JOB)


@transaction.atomic
def discard(user: User, record: Import) -> None:
    record = _locked(user, record)
    _stop_reading(record)
    StoredFile.objects.filter(pk=record.file_id).only("pk").delete()


def _locked(user: User, record: Import) -> Import:
    require_editor(user, record.project)
    # The lock comes first and alone, so that the job which is read next is the latest one.
    if not Import.objects.select_for_update(no_key=True).filter(pk=record.pk).values_list("pk"):
        raise Http404(_("Not found, or not in one of your projects."))
    return find_import(user, record.pk)


def _stop_reading(record: Import) -> None:
    if record.state == ImportState.ACCEPTED:
        raise Conflict(_("This file has already been imported."))
    if record.state == ImportState.LOADING:
        raise Conflict(_("This file is being imported. Cancel that first."))
    Job.objects.filter(pk=record.job_id, state__in=UNFINISHED).update(state=State.CANCELLED, finished_at=timezone.now())


def _start(user: User, record: Import, job_kind: str, **parameters: Any) -> Job:
    job = jobs.start(user, record.project, job_kind, {"import": str(record.pk), **parameters}, role=Role.EDITOR)
    Import.objects.filter(pk=record.pk).update(job=job)
    StoredFile.objects.filter(pk=record.file_id).update(expires_at=timezone.now() + KEEP_FOR)
    return job


def _check_choices(record: Import, choices: dict[str, Any]) -> None:
    from apps.tables import ENCODINGS  # the readers stay out of start-up

    if choices["encoding"] not in ("", *ENCODINGS):
        raise ValidationError({"encoding": _("Choose one of: %(options)s.") % {"options": ", ".join(ENCODINGS)}})
    sheets = {sheet["sheet"]: sheet for sheet in parts.preview(record)["sheets"]} if record.version else {}
    for name, choice in choices["sheets"].items():
        fault = _fault(record, sheets[name], choice) if name in sheets else _("The file has no such sheet.")
        if fault:
            raise ValidationError({"sheets": f"{name[:100]}: {fault}"})


def _fault(record: Import, sheet: dict[str, Any], choice: dict[str, Any]) -> str:
    kind = kind_of(record.kind)
    one_of = _("Choose one of: %(options)s.")
    if any(row > sheet["height"] for row in choice.get("header_rows") or ()):
        return _("The sheet has only %(count)d rows.") % {"count": sheet["height"]}
    indexes = set(map(str, range(sheet["width"])))
    for index, key in choice.get("columns", {}).items():
        if index not in indexes:
            return _("Columns are numbered from 0 to %(last)d.") % {"last": sheet["width"] - 1}
        if key not in kind.fields:
            return one_of % {"options": ", ".join(kind.fields)}
    for key, value in choice.get("settings", {}).items():
        if key not in kind.settings:
            return one_of % {"options": ", ".join(kind.settings)}
        if value not in kind.settings[key].options:
            return one_of % {"options": ", ".join(kind.settings[key].options)}
    return ""
