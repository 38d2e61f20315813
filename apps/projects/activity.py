"""The change log in words."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from .models import Change, Project
from .records import RECORD_TYPES
from .services import ap_tables

MOST_LINES = 6

#: What each action is called. Apps add theirs in `ready()`.
action_labels: dict[str, StrOrPromise] = {
    "project.create": _("Created the project"),
    "project.update": _("Changed the project's settings"),
    "member.add": _("Added a member"),
    "member.join": _("Joined the project"),
    "member.update": _("Changed a member's role"),
    "member.remove": _("Removed a member"),
    "invitation.create": _("Made an invitation link"),
    "invitation.revoke": _("Revoked an invitation link"),
}


@dataclass(frozen=True)
class Line:
    label: str
    old: str
    new: str


@dataclass(frozen=True)
class Entry:
    number: int
    at: datetime
    author: str
    action: str
    subject: str
    lines: list[Line]
    more: int


def describe(change: Change) -> Entry:
    body = change.as_dict()
    lines = [line for operation in body["operations"] for line in lines_of(operation, change.project)]
    return Entry(
        number=change.number,
        at=datetime.fromisoformat(body["at"]),
        author=body["author"]["name"],
        action=str(action_labels.get(change.action, change.action)),
        subject=body["detail"].get("name", ""),
        lines=lines[:MOST_LINES],
        more=max(len(lines) - MOST_LINES, 0),
    )


def lines_of(operation: dict[str, Any], project: Project) -> list[Line]:
    """One line for each value that users see. Of a whole record made or deleted, only its name."""
    model = RECORD_TYPES[operation["type"]]
    old, new = operation["old"] or {}, operation["new"] or {}
    whole = not (old and new)
    lines = []
    for name, field in model.logged_fields().items():
        # A field that users see has a translated label, which is not a plain string.
        if isinstance(field.verbose_name, str) or (whole and name not in ("name", "text")):
            continue
        before, after = _shown(field, old.get(name)), _shown(field, new.get(name))
        if before != after:
            if name == "ap_table":  # the log holds its key
                tables = ap_tables(project)
                before, after = tables.get(before, before), tables.get(after, after)
            label = model._meta.verbose_name if name in ("name", "text") else field.verbose_name
            lines.append(Line(capfirst(str(label)), before, after))
    return lines


def _shown(field: models.Field, value: Any) -> str:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return ", ".join(filter(None, (_shown(field, each) for each in value)))
    if isinstance(value, bool):
        return str(_("Yes") if value else _("No"))
    return "" if value is None else str(dict(field.flatchoices).get(value, value))
