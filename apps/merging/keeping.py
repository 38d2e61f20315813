"""Stamps each export, and keeps what it held."""

import hashlib
import zlib
from collections.abc import Callable
from uuid import UUID

from apps.exchange.stamps import stamped
from apps.failures.frozen import Frozen, pack
from apps.jobs.models import Job
from apps.tables.writing import Table

from .models import Base, Export


def keep(job: Job, worksheet: Frozen, table: Table, write: Callable[[Table], bytes]) -> bytes:
    return keep_export(job.project_id, worksheet, table, job.parameters["format"], write)[1]


def keep_export(
    project: UUID, worksheet: Frozen, table: Table, file_format: str, write: Callable[[Table], bytes]
) -> tuple[str, bytes]:
    """The stamp and the file. Exports of one base in one layout have one stamp, and are kept once."""
    packed = pack(worksheet)
    columns = [[column.key, column.label] for column in table.columns]
    stamp = hashlib.sha256(ascii((packed.digest, file_format, columns)).encode()).hexdigest()[:24]
    content = write(stamped(table, stamp))
    if not Export.objects.filter(pk=stamp).exists():
        about = {"project_id": project, "worksheet": worksheet.worksheet, "up_to_change": worksheet.up_to_change}
        base = Base(digest=packed.digest, content=packed.content, **about)
        export = Export(stamp=stamp, base=base, format=file_format, columns=columns, content=zlib.compress(content, 3))
        Base.objects.bulk_create([base], ignore_conflicts=True)
        Export.objects.bulk_create([export], ignore_conflicts=True)
    return stamp, content
