"""What to do with faults that match no production row."""

from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.models import Row, Worksheet
from apps.failures.services.editing import apply_edits
from apps.failures.services.graph import Graph
from apps.failures.services.structure import Addition, NewRow
from apps.failures.services.worksheets import changing
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Project
from apps.web.errors import Conflict

from ..loop import design_rows
from ..models import RiskRow, Subject
from . import rows


def _subject(project: Project, pk: UUID) -> Subject:
    if found := Subject.objects.filter(project=project, pk=pk).first():
        return found
    raise ValidationError({"subject": _("No fault record of this project has that subject.")})


def tie(
    user: User,
    project: Project,
    subject: UUID,
    *,
    row: UUID | None = None,
    design_row: UUID | None = None,
    once: Idempotency | None = None,
) -> Writer:
    """Gives a subject's faults, past and future, to a production row or to the one of a worksheet's row.

    With neither, they are matched by name again.
    """
    with writing(project.pk, user, "production.tie", once=once) as writer:
        if writer.repeated:
            return writer
        found, own = _subject(project, subject), RiskRow.objects.filter(project=project)
        if row and not own.filter(pk=row).exists():
            raise ValidationError({"row": _("This project has no such production row.")})
        if design_row and not row:
            targets = design_rows(Row.objects.filter(pk=design_row, worksheet__project=project))
            if not targets:
                raise ValidationError({"design_row": _("No worksheet of this project has that row.")})
            existing = own.filter(design_row=design_row).values_list("pk", flat=True).first()
            row = existing or _new_row(writer, targets[0].item or "", targets[0].failure_mode, design_row)
        writer.update(found, row=row)
        if writer.operations():
            writer.detail = {"name": found.failure_mode[:200]}
    return writer


def add_as_mode(
    user: User, project: Project, subject: UUID, worksheet: UUID, *, once: Idempotency | None = None
) -> Writer:
    """Ends a worksheet with a row for the fault, and gives it a production row."""
    target = Worksheet.objects.filter(project=project, pk=worksheet).first()
    if target is None:
        raise ValidationError({"worksheet": _("Name a worksheet of this project.")})
    with changing(user, target, "production.mode", once=once) as (writer, target):
        if writer.repeated:
            return writer
        found = _subject(project, subject)
        if found.row and RiskRow.objects.filter(pk=found.row).exists():
            raise Conflict(_("These faults already belong to a production row."))
        new, graph = NewRow(values={"item": found.item, "failure_mode": found.failure_mode}), Graph(writer, target)
        apply_edits(graph, [], add=Addition([new]))
        graph.sweep()
        writer.update(found, row=_new_row(writer, found.item, found.failure_mode, new.id))
        writer.detail = {"name": found.failure_mode[:200]}
    return writer


def _new_row(writer: Writer, item: str, failure_mode: str, design_row: UUID) -> UUID:
    row = RiskRow(project=writer.project, item=item, failure_mode=failure_mode, design_row=design_row)
    rows.append(writer, [row])
    return row.pk
