"""A project's own AP tables: reading them, and every write."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import Http404
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.methods.priority import TABLES, Band, PriorityTable
from apps.projects.ledger import writing
from apps.projects.models import Project
from apps.projects.records import plain
from apps.web.errors import Conflict

from .checking import MOST_BANDS, remarks
from .methods.bands import rescaled
from .models import ApTable

MOST_TABLES = 50
_MOST_ERRORS = 20


def own_tables(project_id: UUID) -> list[PriorityTable]:
    return [each.table for each in ApTable.objects.filter(project=project_id).order_by("id")]


def all_tables(project: Project) -> dict[str, PriorityTable]:
    return TABLES | {table.key: table for table in own_tables(project.pk)}


def own_record(project_id: UUID, key: str) -> ApTable | None:
    try:
        pk = UUID(key)
    except ValueError:
        return None
    return ApTable.objects.filter(project=project_id, pk=pk).first()


def own_table(project_id: UUID, key: str) -> PriorityTable | None:
    record = own_record(project_id, key)
    return record.table if record else None


def find_table(project: Project, key: str) -> tuple[PriorityTable, ApTable | None]:
    """With its record, unless it is built in."""
    if key in TABLES:
        return TABLES[key], None
    if record := own_record(project.pk, key):
        return record.table, record
    raise Http404(_("This project has no such AP table."))


def choices(project: Project) -> dict[str, str]:
    rows = ApTable.objects.filter(project=project.pk).order_by("id").values_list("id", "name", "scale")
    return {str(pk): name if scale == 10 else f"{name} (1–{scale})" for pk, name, scale in rows}


def users_by_key(project: Project) -> dict[str, list[str]]:
    """What has chosen each table. An archived worksheet counts: it can still be read."""
    users = {project.ap_table: [_("The project's default")]}
    for key, name in project.worksheets.exclude(ap_table="").order_by("id").values_list("ap_table", "name"):
        users.setdefault(key, []).append(name)
    return users


def create_table(
    user: User,
    project: Project,
    name: str,
    scale: int,
    bands: Sequence[Band],
    action_severity: int | None = None,
    source: dict[str, Any] | None = None,
) -> ApTable:
    """`source` names the file that it was imported from."""
    with writing(project.pk, user, "ap_table.create") as writer:
        if ApTable.objects.filter(project=project).count() >= MOST_TABLES:
            raise ValidationError({"name": _("A project holds at most %(most)d AP tables.") % {"most": MOST_TABLES}})
        record = ApTable(project=project, name=name, scale=scale, action_severity=action_severity)
        record.bands = _checked(bands, scale)
        _check_settings(record, name, action_severity)
        writer.detail = {"source": source} if source else {}
        return writer.create(record)


def copy_table(user: User, project: Project, name: str, copy_of: str, scale: int | None = None, **own: Any) -> ApTable:
    tables = all_tables(project)
    if copy_of not in tables:
        raise ValidationError({"copy_of": _("This project has no such AP table.")})
    start = rescaled(tables[copy_of], scale or tables[copy_of].scale)
    values: dict[str, Any] = {"bands": start.bands, "action_severity": start.action_severity} | own
    return create_table(user, project, name, start.scale, **values)


def update_table(user: User, record: ApTable, version: int, **values: Any) -> ApTable:
    """`version` is the one that was edited. Takes `name`, `bands` and `action_severity`."""
    with writing(record.project_id, user, "ap_table.update") as writer:
        record = writer.fresh(record)
        if record.version != version:
            conflict = {"field": "version", "expected": version, "current": record.version}
            raise Conflict(_("Someone has changed this AP table since you opened it."), [conflict])
        if "bands" in values:
            values["bands"] = _checked(values["bands"], record.scale)
        _check_settings(record, values.get("name", record.name), values.get("action_severity"))
        if any(getattr(record, name) != value for name, value in values.items()):
            writer.update(record, **values, version=version + 1)
            writer.detail = {"name": record.name}
        return record


def delete_table(user: User, record: ApTable) -> None:
    with writing(record.project_id, user, "ap_table.delete") as writer:
        if users := users_by_key(writer.project).get(str(record.pk)):
            message = _("This AP table is in use: %(users)s. Choose another there first.")
            raise Conflict(message % {"users": ", ".join(users)})
        writer.delete(writer.fresh(record))


def taken_names(project_id: UUID, but: UUID | None = None) -> set[str]:
    """Every AP shown names its table, so no two may read alike."""
    own = ApTable.objects.filter(project=project_id).values_list("id", "name")
    names = [*(table.name for table in TABLES.values()), *(name for pk, name in own if pk != but)]
    return {name.casefold() for name in names}


def _check_settings(record: ApTable, name: str, action_severity: int | None) -> None:
    if name.casefold() in taken_names(record.project_id, but=record.pk):
        raise ValidationError({"name": _("Another AP table has this name.")})
    if action_severity is not None and not 1 <= action_severity <= record.scale:
        raise ValidationError({"action_severity": _("Give a severity from 1 to %(top)d.") % {"top": record.scale}})


def _checked(bands: Sequence[Band], scale: int) -> list[dict[str, Any]]:
    if len(bands) > MOST_BANDS:
        raise ValidationError({"bands": _("An AP table holds at most %(most)d bands.") % {"most": MOST_BANDS}})
    if faults := [each.message for each in remarks(bands, scale) if each.refused]:
        raise ValidationError({"bands": faults[:_MOST_ERRORS]})
    return plain([asdict(band) for band in bands])
