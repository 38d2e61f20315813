"""Revision 1 of the case study: an earlier state of a few cells, released, and then edited to the paper's."""

from uuid import UUID

from django.utils.translation import gettext as _

from apps.failures.choices import Status
from apps.failures.rows import read_rows
from apps.failures.services.editing import Edit, edit_worksheet
from apps.revisions.services import approve, submit

from . import Demo


def add(demo: Demo) -> None:
    worksheet = demo.worksheets["case_study"]
    rows = read_rows(worksheet)
    earlier = (
        (rows[1], "occurrence", 4),
        (rows[6], "action", _("Replace every 12 years")),
        (rows[8], "detection", 6),
        (rows[8], "status", Status.OPEN.value),
        (rows[8], "evidence", ""),
    )
    edit_worksheet(demo.user, worksheet, [Edit(UUID(row["id"]), key, old, row[key]) for row, key, old in earlier])
    revision = submit(demo.user, worksheet, [demo.user.pk], _("First issue, for the preliminary design review"))
    approve(demo.user, revision, _("Agreed at the design review"))
    edit_worksheet(demo.user, worksheet, [Edit(UUID(row["id"]), key, row[key], old) for row, key, old in earlier])
