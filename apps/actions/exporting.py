"""A list of actions as a spreadsheet."""

from typing import Any

from django.utils.translation import gettext as _

from apps.failures.choices import Status
from apps.projects.models import Project
from apps.tables.writing import Column, Table, Value

from .services import COLUMNS


def action_table(actions: list[dict[str, Any]]) -> Table:
    """`actions` are as `listing.describe` gives them."""
    label = {name: str(field.label) for name, field in COLUMNS.items()}
    columns = {
        "project_name": Column(_("Project")),
        "worksheet_name": Column(_("Worksheet")),
        "row_number": Column(_("Row"), "number", 7),
        "item": Column(_("Item")),
        "failure_mode": Column(_("Failure mode")),
        "cause": Column(_("Cause"), width=26),
        "text": Column(label["text"], width=40),
        "owner": Column(label["owner"], width=16),
        "due_date": Column(label["due_date"], "date", 12),
        "status": Column(label["status"], "centred", 16),
        "overdue": Column(_("Overdue"), "centred", 10),
        "evidence": Column(label["evidence"], width=32),
        "attachments": Column(_("Files")),
        **{name: Column(label[name], "number", 11) for name in ("severity", "occurrence", "detection")},
    }

    def line(action: dict[str, Any]) -> list[Value]:
        shown = action | {
            "status": str(Status(action["status"]).label),
            "overdue": _("Yes") if action["overdue"] else "",
            "attachments": "\n".join(file["name"] for file in action["attachments"]),
        }
        return [shown[name] for name in columns]

    marked = Project.objects.filter(pk__in={action["project"] for action in actions}).exclude(marking="")
    marking = ", ".join(sorted(set(marked.values_list("marking", flat=True))))
    return Table(
        _("Actions"), list(columns.values()), map(line, actions), len(actions), marking=(_("Confidentiality"), marking)
    )
