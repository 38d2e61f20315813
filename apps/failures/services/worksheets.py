"""A worksheet's own settings and custom columns."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects import access, positions
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Project, Role
from apps.projects.services import check_ap_table
from apps.web.errors import Conflict

from ..drafts import MAX_COLUMNS, MAX_FIGURE
from ..methods.ratings import RATINGS
from ..models import Action, Cause, Column, Effect, Row, Worksheet


def find_worksheet(user: User, pk: UUID) -> Worksheet:
    return access.find(Worksheet.objects.select_related("project"), user, pk)


@contextmanager
def changing(
    user: User, worksheet: Worksheet, action: str, *, once: Idempotency | None = None, role: Role = Role.EDITOR
) -> Iterator[tuple[Writer, Worksheet]]:
    """One change to a worksheet. Gives the writer, and the worksheet as it stands under the lock."""
    with writing(worksheet.project_id, user, action, role=role, scope=worksheet.pk, once=once) as writer:
        worksheet = writer.fresh(worksheet)
        worksheet.project = writer.project
        if worksheet.archived and not writer.repeated:
            raise Conflict(_("This worksheet is archived. Reopen it in its settings to change it."))
        yield writer, worksheet


def create_worksheet(user: User, project: Project, **values: Any) -> Worksheet:
    worksheet = Worksheet(project=project, **values)
    with writing(project.pk, user, "worksheet.create", scope=worksheet.pk) as writer:
        _check_hours(values)
        if worksheet.ap_table:
            check_ap_table(project, worksheet.ap_table)
        return writer.create(worksheet)


def update_worksheet(user: User, worksheet: Worksheet, **values: Any) -> Worksheet:
    with writing(worksheet.project_id, user, "worksheet.update", scope=worksheet.pk) as writer:
        worksheet = writer.fresh(worksheet)
        _check_hours(values)
        if values.get("ap_table"):
            check_ap_table(writer.project, values["ap_table"])
        if values.get("scale", worksheet.scale) < worksheet.scale and (top := _highest(worksheet)) > values["scale"]:
            raise ValidationError({"scale": _("The worksheet has a rating of %(top)d. Lower it first.") % {"top": top}})
        return writer.update(worksheet, **values)


def _check_hours(values: dict[str, Any]) -> None:
    for name in ("design_life", "mission_time"):
        if values.get(name) is not None and not 0 < values[name] <= MAX_FIGURE:
            message = _("Give a number of hours above 0 and at most %(most)s.")
            raise ValidationError({name: message % {"most": f"{MAX_FIGURE:,}"}})


def _highest(worksheet: Worksheet) -> int:
    rated: dict[Any, Any] = {Row: RATINGS[:1], Effect: RATINGS[:1], Cause: RATINGS[1:], Action: RATINGS}
    tops = (
        model.objects.filter(worksheet=worksheet).aggregate(*(Max(name) for name in names))
        for model, names in rated.items()
    )
    return max(top or 0 for found in tops for top in found.values())


def add_column(user: User, worksheet: Worksheet, name: str) -> Writer:
    with changing(user, worksheet, "column.add") as (writer, worksheet):
        taken = list(worksheet.columns.values_list("position", flat=True))
        if len(taken) >= MAX_COLUMNS:
            raise ValidationError(
                {"name": _("A worksheet holds at most %(most)d custom columns.") % {"most": MAX_COLUMNS}}
            )
        writer.create(Column(worksheet=worksheet, name=name, position=positions.after(max(taken, default=None))))
    return writer


def rename_column(user: User, column: Column, name: str) -> Writer:
    with changing(user, column.worksheet, "column.update") as (writer, _worksheet):
        writer.update(writer.fresh(column), name=name)
    return writer


def delete_column(user: User, column: Column) -> Writer:
    with changing(user, column.worksheet, "column.delete") as (writer, _worksheet):
        writer.delete(writer.fresh(column))
    return writer
