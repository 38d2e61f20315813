"""Remembers a mended mapping for its layout: for everyone in the project, and for its author in other projects.

Only header rows and columns are kept. A scale or an answer describes one file's data, and could misread the next.
"""

from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User

from ..kinds import Layout, SheetChoices
from ..models import Import, RememberedMapping

_KEPT = ("columns", "header_rows")


def known(user: User, record: Import) -> QuerySet[RememberedMapping]:
    found = RememberedMapping.objects.filter(Q(project=record.project_id) | Q(user=user), kind=record.kind)
    return found.filter(project=record.project_id) if user.limits.project else found


def recall(user: User, record: Import, layouts: dict[str, Layout]) -> SheetChoices:
    """The project's latest mapping for each sheet, else the user's."""
    mappings = known(user, record).filter(layout__in=[layout.key for layout in layouts.values()])
    ranked = sorted(mappings, key=lambda each: (each.project_id == record.project_id, each.saved_at))
    best = {each.layout: each for each in ranked}
    choices: SheetChoices = {}
    for sheet, layout in layouts.items():
        if mapping := best.get(layout.key):
            choices[sheet] = {"columns": mapping.columns}
            if mapping.header_offsets is not None:
                rows = (layout.row + offset for offset in mapping.header_offsets)
                choices[sheet]["header_rows"] = [row for row in rows if row > 0]
    return choices


def is_mended(choice: dict[str, Any]) -> bool:
    return bool(choice.get("columns")) or choice.get("header_rows") is not None


def remember(user: User, record: Import, layout: Layout, choice: dict[str, Any]) -> None:
    rows = choice.get("header_rows")
    RememberedMapping.objects.update_or_create(
        project_id=record.project_id,
        user=user,
        kind=record.kind,
        layout=layout.key,
        defaults={
            "columns": choice.get("columns", {}),
            "header_offsets": None if rows is None else [row - layout.row for row in rows],
            "saved_at": timezone.now(),
        },
    )


def forget(user: User, record: Import) -> dict[str, Any]:
    """Gives the import's choices without the recalled mappings."""
    known(user, record).filter(layout__in=record.recalled.values()).delete()
    sheets = {
        name: {key: value for key, value in choice.items() if name not in record.recalled or key not in _KEPT}
        for name, choice in record.choices.get("sheets", {}).items()
    }
    return {"encoding": record.choices.get("encoding", ""), "sheets": sheets}
