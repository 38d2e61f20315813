"""Stamps each export, and keeps what it held."""

import hashlib
import zlib
from collections.abc import Callable

from apps.exchange.stamps import stamped
from apps.failures.frozen import Frozen, pack
from apps.jobs.models import Job
from apps.tables.writing import Table

from .models import Base, Export


def keep(job: Job, worksheet: Frozen, table: Table, write: Callable[[Table], bytes]) -> bytes:
    """Exports of one base in one layout have one stamp, and are kept once."""
    asked = job.parameters
    packed = pack(worksheet)
    columns = [[column.key, column.label] for column in table.columns]
    layout = (packed.digest, asked["format"], columns)
    stamp = hashlib.sha256(ascii(layout).encode()).hexdigest()[:24]
    content = write(stamped(table, stamp))
    if not Export.objects.filter(pk=stamp).exists():
        base = Base(packed.digest, job.project_id, worksheet.worksheet, worksheet.up_to_change, packed.content)
        export = Export(
            stamp=stamp, base=base, format=asked["format"], columns=columns, content=zlib.compress(content, 3)
        )
        Base.objects.bulk_create([base], ignore_conflicts=True)
        Export.objects.bulk_create([export], ignore_conflicts=True)
    return content
