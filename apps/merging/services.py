"""What a request can do to a merge. None of it opens the file: that is the worker's part."""

from collections.abc import Iterable
from datetime import timedelta
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.exchange.importing.services import require_editor
from apps.failures.models import Worksheet
from apps.jobs import services as jobs
from apps.jobs.models import UNFINISHED, Job, State
from apps.projects import access, files
from apps.projects.models import Role, StoredFile
from apps.web.errors import Conflict
from apps.web.ids import uuid7

from .methods.proposals import Proposal
from .models import APPLY_JOB, READ_JOB, Merge, MergeState
from .previews import preview_of

#: How long an upload that is not applied is kept after it was last worked on.
KEEP_FOR = timedelta(days=7)
#: The parts that a preview is shown in.
GROUPS = ("conflicts", "changes", "additions", "deletions")


def current() -> QuerySet[Merge]:
    merges = Merge.objects.select_related("file", "job", "user", "project")
    merges = merges.defer("file__content", "reading", "preview", "decided")
    return merges.exclude(file__expires_at__lt=timezone.now()).order_by("-id")


def find_merge(user: User, pk: UUID) -> Merge:
    record = access.find(current(), user, pk)
    access.require(user, record.project_id, Role.EDITOR)
    return record


def group_of(proposal: Proposal) -> str:
    return (
        "conflicts"
        if proposal.conflict
        else {"added": "additions", "deleted": "deletions"}.get(proposal.kind, "changes")
    )


def choice_of(record: Merge, proposal: Proposal) -> str:
    return record.choices.get(proposal.id, proposal.default)


@transaction.atomic
def upload(user: User, worksheet: Worksheet, file: UploadedFile) -> Merge:
    project = worksheet.project
    require_editor(user, project)
    if worksheet.archived:
        raise Conflict(_("This worksheet is archived. Reopen it in its settings to change it."))
    stored = files.store(project.pk, user, file.name or "", files.read_upload(file), keep_for=KEEP_FOR)
    pk = uuid7()
    job = jobs.start(user, project, READ_JOB, {"merge": str(pk)}, role=Role.EDITOR)
    return Merge.objects.create(pk=pk, project=project, worksheet=worksheet.pk, user=user, file=stored, job=job)


@transaction.atomic
def choose(user: User, record: Merge, choice: str, *, ids: Iterable[str] = (), group: str = "") -> Merge:
    """Settles these proposals, and all of a group."""
    record = _locked(user, record)
    _require_ready(record)
    proposals, wanted = preview_of(record).proposals, set(ids)
    if not wanted <= {each.id for each in proposals}:
        raise Conflict(_("The preview has been renewed. Look at it again."))
    # Sorting is how people read a file, so its order is taken only when asked for by itself.
    wanted |= {each.id for each in proposals if group in ("all", group_of(each)) and each.kind != "order"}
    record.choices |= dict.fromkeys(wanted, choice)
    record.save(update_fields=["choices"])
    StoredFile.objects.filter(pk=record.file_id).update(expires_at=timezone.now() + KEEP_FOR)
    return record


@transaction.atomic
def apply(user: User, record: Merge, version: int | None = None) -> Job:
    """Asking again gives the same job, unless that one failed, was cancelled or renewed the preview."""
    record = _locked(user, record)
    if record.state in (MergeState.APPLYING, MergeState.APPLIED):
        return record.job
    _require_ready(record)
    # A caller that names no version has seen the first at most.
    if (version or 1) != record.version:
        raise Conflict(_("The preview has been renewed. Look at it again."))
    if count := sum(not choice_of(record, each) for each in preview_of(record).proposals):
        raise ValidationError({"choices": _("Differences still to be settled: %(count)d.") % {"count": count}})
    job = jobs.start(user, record.project, APPLY_JOB, {"merge": str(record.pk)}, role=Role.EDITOR)
    Merge.objects.filter(pk=record.pk).update(job=job)
    return job


@transaction.atomic
def discard(user: User, record: Merge) -> None:
    record = _locked(user, record)
    if record.state in (MergeState.APPLYING, MergeState.APPLIED):
        _require_ready(record)
    Job.objects.filter(pk=record.job_id, state__in=UNFINISHED).update(state=State.CANCELLED, finished_at=timezone.now())
    StoredFile.objects.filter(pk=record.file_id).only("pk").delete()


def _locked(user: User, record: Merge) -> Merge:
    require_editor(user, record.project)
    list(Merge.objects.select_for_update(no_key=True).filter(pk=record.pk).values_list("pk"))
    return find_merge(user, record.pk)


def _require_ready(record: Merge) -> None:
    reasons = {
        MergeState.READING: _("The file is still being read. Wait for its preview."),
        MergeState.APPLYING: _("This file is being merged."),
        MergeState.APPLIED: _("This file has already been merged."),
    }
    if record.state != MergeState.READY:
        raise Conflict(reasons.get(record.state) or record.job.error or _("The file has not been read."))
