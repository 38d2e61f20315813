"""A form with no rows, to be filled in offline and imported."""

from django.utils.translation import get_language

from apps.failures.frozen import Frozen
from apps.failures.methods.ratings import summarise
from apps.failures.models import Worksheet
from apps.failures.scales import criteria
from apps.projects.models import Project
from apps.tables.writing import Table

from .forms import form_table
from .titles import Contents

READY_LINES = 50


def blank_table(project: Project, form: str, scale: int) -> Table:
    """With the project's marking and AP table."""
    unsaved = Worksheet(project=project, scale=scale)
    empty = Frozen(
        worksheet="",
        name="DFMEA",
        project_name=project.name,
        marking=project.marking,
        up_to_change=0,
        scale=scale,
        criteria=dict.fromkeys(("en", get_language() or "en"), criteria(unsaved)),
        table=unsaved.table,
        ap_withheld={},
        title_block=[],
        columns=[],
        summary=summarise((), unsaved.table),
        rows=[],
    )
    return form_table(form, Contents(empty, (), blank_lines=READY_LINES), "xlsx")
