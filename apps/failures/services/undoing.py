"""Undo, redo and restore: each is a new change that inverts a logged one."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Change
from apps.projects.records import Record
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..methods.ratings import RATINGS
from ..models import Row, Worksheet
from .actions import check_evidence_after_undo
from .graph import SHARED
from .worksheets import changing

#: Actions that can be inverted. Higher apps add theirs, where they touch worksheet records only.
undoable = {
    *("cells.edit", "rows.add", "rows.move", "rows.duplicate", "rows.delete", "change.undo"),
    *("column.add", "column.update", "column.delete"),
}
#: Each leaves out those of a change's operations whose inverse is already so, and need not stop the undo.
undo_filters: list[Callable[[Writer, list[dict[str, Any]]], list[dict[str, Any]]]] = []
#: Each sees the records that an undo has brought back or changed, and may refuse it with Conflict.
undo_guards: list[Callable[[Writer, list[Record]], None]] = []


def undo(user: User, worksheet: Worksheet, number: int, *, once: Idempotency | None = None) -> Writer:
    """Inverts change `number`. Undoing an undo is the redo."""
    with changing(user, worksheet, "change.undo", once=once) as (writer, worksheet):
        if not writer.repeated:
            change = Change.objects.filter(project=writer.project, scope=worksheet.pk, number=number).first()
            if change is None or change.action not in undoable:
                raise ValidationError({"change": _("This worksheet has no such change that can be undone.")})
            operations = change.as_dict()["operations"]
            for keep in undo_filters:
                operations = keep(writer, operations)
            restored = revert(writer, operations)
            _check(worksheet, restored)
            check_evidence_after_undo(change, restored)
            _sweep(writer, operations, restored)
            for guard in undo_guards:
                guard(writer, restored)
            writer.detail = {"undoes": number}
    return writer


def _check(worksheet: Worksheet, restored: list[Record]) -> None:
    if any((getattr(record, name, None) or 0) > worksheet.scale for record in restored for name in RATINGS):
        raise Conflict(_("This cannot be restored, because its ratings are beyond the worksheet's present scale."))
    rows = Row.objects.filter(pk__in=[record.pk for record in restored if isinstance(record, Row)])
    for mode, *parents in rows.values_list("mode", "effect__mode", "cause__mode"):
        if any(parent not in (None, mode) for parent in parents):
            raise Conflict(_("This cannot be undone, because the row has been given another failure mode since."))


def _sweep(writer: Writer, operations: list[dict[str, Any]], restored: list[Record]) -> None:
    """Deletes the modes, effects and causes that the undo has left with no row."""
    left = defaultdict(set)
    for operation in operations:
        for level in SHARED.keys() & (operation["new"] or {}) if operation["type"] == "row" else ():
            left[level].add(operation["new"][level])
    for record in restored:
        left[record.record_type].add(record.pk)
    for level, model in SHARED.items():
        for record in model.objects.filter(pk__in=left[level] - {None}, rows=None):
            writer.delete(record)


def undone_since(project_id: UUID, worksheet_id: UUID, first: int) -> set[int]:
    """The numbers of the worksheet's changes, from `first` on, that are undone and not redone."""
    undos = Change.objects.filter(project=project_id, scope=worksheet_id, action="change.undo", number__gt=first)
    undone: set[int] = set()
    for change in undos.order_by("-number"):
        if change.number not in undone:
            undone.add(change.as_dict()["detail"]["undoes"])
    return undone
