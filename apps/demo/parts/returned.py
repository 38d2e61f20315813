"""An export of the cooling pump that a supplier has edited, waiting to be merged. One of its edits is a conflict."""

from dataclasses import replace
from uuid import UUID

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.translation import gettext as _

from apps.failures.frozen import freeze
from apps.failures.rows import read_rows
from apps.failures.services.editing import Edit, edit_worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.merging.services import upload

from . import Demo


def add(demo: Demo) -> None:
    # The writers stay out of start-up.
    from apps.exchange.exporting.forms import form_table
    from apps.exchange.exporting.titles import Contents
    from apps.exchange.stamps import stamped
    from apps.merging.keeping import keep_export
    from apps.tables.writing import Value, write_csv

    worksheet = demo.worksheets["cooling_pump"]
    first = read_rows(worksheet)[0]
    today = first["occurrence"]
    exported, theirs = [rating for rating in (6, 2, 3) if rating != today][:2]
    edit_worksheet(demo.user, worksheet, [Edit(UUID(first["id"]), "occurrence", exported, today)])
    frozen = freeze(find_worksheet(demo.user, worksheet.pk))
    edit_worksheet(demo.user, worksheet, [Edit(UUID(first["id"]), "occurrence", today, exported)])

    table = form_table("flat", Contents(frozen, []), "csv")
    lines = [list(line) for line in table.rows]
    stamp = keep_export(demo.project.pk, frozen, replace(table, rows=lines), "csv", write_csv)[0]
    place = {column.key: index for index, column in enumerate(table.columns)}
    lines[0][place["occurrence"]] = theirs
    lines[-1][place["detection_control"]] = _("Supplier's end-of-line test")
    added: list[Value] = [None] * len(table.columns)
    added[place["cause"]] = _("Damaged in transport")
    added[place["occurrence"]], added[place["detection"]] = 2, 4
    content = write_csv(stamped(replace(table, rows=[*lines, added]), stamp))
    upload(demo.user, worksheet, SimpleUploadedFile(_("From the supplier") + ".csv", content))
