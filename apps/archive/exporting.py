"""Writes a project's archive, from one and the same revision, while people go on editing."""

import io
from collections.abc import Callable
from typing import IO, Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Func, Value
from django.db.models.functions import Cast
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.accounts.models import User
from apps.jobs import services as jobs
from apps.jobs.exports import offer_file
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects import access, chain, files
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role, StoredFile

from . import container, contents, people
from .container import Packer

JOB = "archive.export"
#: A job's file is kept in the database and passes through memory. The command has no such limit.
MAX_JOB_BYTES = 200 * container.MB


def start(user: User, project: Project) -> Job:
    return jobs.start(user, project, JOB, {}, role=Role.OWNER)


def run(job: Job, progress: Progress) -> dict[str, Any]:
    access.require(job.user, job.project_id, Role.OWNER)
    attached = StoredFile.objects.filter(project=job.project_id, expires_at=None).values_list("sha256", "size")
    _check_size(sum(size for _digest, size in attached.distinct()))
    file = io.BytesIO()
    about = write(job.project_id, file, str(job.user), progress)
    _check_size(about["size"])
    if about["size"] > files.MAX_UPLOAD_BYTES:
        about["warnings"].append(_("It is too large to upload. Import it with “faultsheet manage import_project”."))
    name = f"{about['name']} {timezone.localdate()} r{about['revision']}{container.EXTENSION}"
    return about | offer_file(job, name, file.getvalue(), about["warnings"])


def _check_size(size: int) -> None:
    if size > MAX_JOB_BYTES:
        message = _("The archive is larger than %(limit)d MB. Write it with “faultsheet manage export_project”.")
        raise ValidationError(message % {"limit": MAX_JOB_BYTES // container.MB})


def write(
    project_id: UUID, target: IO[bytes], by: str = "", progress: Callable[[float], None] = lambda share: None
) -> dict[str, Any]:
    """Fills `target`, which must also be readable. The caller has checked the role."""
    with consistent_read():
        project = Project.objects.get(pk=project_id)
        if broken := chain.first_broken(project):
            message = _("The change log fails its hash check at change %(number)d, so no archive was made.")
            raise ValidationError(message % {"number": broken})
        _pack(project, Packer(target), by, progress)
        try:
            container.Archive(target)
        except container.Swollen:  # so repetitive that it would be taken for a zip bomb
            target.seek(0)
            target.truncate()
            _pack(project, Packer(target, compress=False), by, progress)
        warnings = _warnings(project)
    about = {"name": project.name, "revision": project.revision, "head": project.head, "warnings": warnings}
    return about | {"sha256": container.sha256_of(target), "size": target.tell()}


def _pack(project: Project, packer: Packer, by: str, progress: Callable[[float], None]) -> None:
    columns = {}
    with packer.zip:
        bodies = project.changes.order_by("number").values_list("body", flat=True)
        packer.add_lines(container.LOG, (body.encode() for body in bodies.iterator(200)))
        packer.add_lines(container.PEOPLE, people.lines(project.pk))
        for done, (label, table) in enumerate(contents.tables().items()):
            rows = table.travelling(project.pk).order_by("pk")
            if not rows.exists():
                continue
            progress(0.2 + 0.7 * done / len(contents.tables()))
            columns[label] = [field.name for field in table.fields]
            # PostgreSQL writes the JSON, several times faster than the ORM could read the values.
            array = Func(*map(_as_json, table.fields), function="json_build_array", output_field=models.TextField())
            lines = rows.annotate(archived_line=Cast(array, models.TextField())).values_list("archived_line", flat=True)
            packer.add_lines(container.table_part(label), (line.encode() for line in lines.iterator(2000)))
            for field in table.fields:
                if isinstance(field, models.BinaryField):
                    for content in rows.values_list(field.name, flat=True).iterator(1):
                        packer.add_file(bytes(content))
        about = {"project": project.pk, "name": project.name, "revision": project.revision, "head": project.head}
        packer.add_manifest(about | {"exported_at": timezone.now(), "exported_by": by, "tables": columns})


def _as_json(field: models.Field) -> F | Func:
    if isinstance(field, models.BinaryField):
        return Func(Func(field.name, function="sha256"), Value("hex"), function="encode")
    if isinstance(field, models.DecimalField):  # a JSON number would be read as a float
        return Cast(field.name, models.TextField())
    return F(field.attname)


def _warnings(project: Project) -> list[str]:
    table = contents.tables()["reuse.Lineage"]
    count = table.owned(project.pk).count() - table.travelling(project.pk).count()
    message = ngettext(
        "%(count)d worksheet travels without its link to a foundation in another project.",
        "%(count)d worksheets travel without their links to foundations in other projects.",
        count,
    )
    return [message % {"count": count}] if count else []
