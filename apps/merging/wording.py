"""A merge in words, as the API and the preview show it."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.failures.fields import FIELDS, figure_text

from .methods.lines import NO_ACTION, is_empty
from .methods.proposals import NEW, Proposal
from .models import Merge
from .previews import Preview
from .services import choice_of, group_of

OBSTACLES = {
    "other_worksheet": _("This file was exported from another worksheet."),
    "unknown_stamp": _("This file names an export that this server does not have."),
    "no_stamp": _(
        "This file does not say which export it is: its “Faultsheet ID” column is gone, or it never had one."
    ),
    "no_ids": _("None of the exported rows' IDs is left in the file's “Faultsheet ID” column."),
    "ids_apart": _("Rows stand beside each other's IDs, as after sorting without the hidden “Faultsheet ID” column."),
}
_SIDES = ("base", "ours", "theirs")


def describe(record: Merge, preview: Preview, proposal: Proposal) -> dict[str, Any]:
    letter = preview.letters.get(proposal.key, "")
    return {
        "id": proposal.id,
        "group": group_of(proposal),
        "kind": proposal.kind,
        "on_action": proposal.on_action,
        "row": proposal.row or None,
        "number": proposal.number or None,
        "subject": proposal.subject,
        "line": proposal.line or None,
        "cell": f"{letter}{proposal.line}" if letter else "",
        "earlier": proposal.earlier,
        "choice": choice_of(record, proposal) or None,
        "cells": cells_of(preview.columns, proposal),
    }


def cells_of(columns: dict[str, str], proposal: Proposal) -> list[dict[str, Any]]:
    """`columns` names the custom ones, by key."""
    if proposal.kind == "order":
        return []
    values = [getattr(proposal, side) for side in _SIDES]
    sides = [{("", proposal.key): each} if proposal.key else _flat(each or {}) for each in values]
    cells = []
    for place, key in dict.fromkeys(name for side in sides for name in side):
        shown = {name: _shown(key, side.get((place, key))) for name, side in zip(_SIDES, sides, strict=True)}
        if proposal.key or any(shown.values()):
            label = FIELDS[key].label if key in FIELDS else columns.get(key) or key.removeprefix(NEW)
            cells.append({"field": key, "label": f"{label}{place}", "new_column": key.startswith(NEW), **shown})
    return cells


def _flat(cells: dict[str, Any]) -> dict[tuple[str, str], Any]:
    """By (which action, where there are several; field), in the worksheet's order."""
    keys = dict.fromkeys([*FIELDS, *cells])
    flat = {("", key): cells[key] for key in keys if key in cells and key != "actions"}
    for place, action in enumerate(cells.get("actions", ()), 1):
        flat |= {(f" ({place})" if place > 1 else "", key): action[key] for key in NO_ACTION}
    return flat


def _shown(key: str, value: Any) -> str:
    if is_empty(value):
        return ""
    field = FIELDS.get(key)
    return str(field.choices(value).label) if field and field.choices and field.by_label else figure_text(value)
