"""The worker's part of an export."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.failures.frozen import Frozen, freeze, standing
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.exports import offer_file
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects.ledger import consistent_read
from apps.reports.files import Rendered
from apps.tables.writing import Table, write_csv
from apps.tables.writing_xlsx import write_xlsx

from ..stamps import write_export
from .forms import form_table
from .layouts import LAYOUTS
from .titles import Contents

#: Each form lays out a worksheet for a format.
FORMS: dict[str, Callable[[Contents, str], Table]] = {key: partial(form_table, key) for key in LAYOUTS}
WRITERS: dict[str, Callable[[Table, Progress], bytes]] = {"xlsx": write_xlsx, "csv": write_csv}


def write_form(table: Table, asked: dict[str, Any], progress: Progress, *, released: bool = False) -> Rendered:
    if asked["format"] != "pdf":
        return Rendered(WRITERS[asked["format"]](table, progress), [])
    from .pdf import write_pdf  # only a PDF needs its libraries

    return write_pdf(table, asked["paper"], progress, released=released)


def write_worksheet(
    job: Job, worksheet: Frozen, table: Table, progress: Progress, *, released: bool = False
) -> Rendered:
    """As `write_form`, and stamps a file that can be edited and returned."""
    asked = job.parameters
    if asked["format"] not in WRITERS:
        return write_form(table, asked, progress, released=released)
    return Rendered(write_export(job, worksheet, table, lambda marked: WRITERS[asked["format"]](marked, progress)), [])


def export(job: Job, progress: Progress) -> dict[str, Any]:
    asked = job.parameters
    with consistent_read():
        worksheet = freeze(find_worksheet(job.user, asked["worksheet"]))
    progress(0.2)
    with translation.override(asked.get("language", job.language)):
        contents = Contents(worksheet, [(_("Revision"), standing(worksheet))])
        table = FORMS[asked["form"]](contents, asked["format"])
        content, warnings = write_worksheet(job, worksheet, table, lambda share: progress(0.2 + 0.7 * share))
    progress(0.95)
    name = f"{worksheet.name[:150]} {timezone.localdate()}.{asked['format']}"
    return offer_file(job, name, content, warnings)
