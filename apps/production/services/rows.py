"""Writes to the rows of the production sheets."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.failures.choices import Kind
from apps.failures.models import Row, Worksheet
from apps.failures.rows import read_rows
from apps.kinds.criticality import read_criticality
from apps.projects import edits
from apps.projects.access import only_among
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..cells import ROW_FIELDS, clean_row
from ..models import RiskRow, RowKind
from ..sources import key_of

MOST_ROWS = 10_000


def append(writer: Writer, rows: Sequence[RiskRow]) -> None:
    """Adds rows, and gives a code to each that has none."""
    writer.flush()
    codes = list(RiskRow.objects.filter(project=writer.project).values_list("reference", flat=True))
    if len(codes) + len(rows) > MOST_ROWS:
        raise ValidationError({"records": _("A project has at most 10,000 production rows.")})
    free = _free_codes([*codes, *(row.reference for row in rows)])
    for row in rows:
        row.reference = row.reference or next(free)
        writer.create(row)


def _free_codes(taken: list[str]) -> Iterator[str]:
    numbers = (int(found[1]) for code in taken if (found := re.fullmatch(r"r-(\d{1,9})", key_of(code))))
    return (f"R-{number:03}" for number in count(max(numbers, default=0) + 1))


def _repeated_codes(writer: Writer, rows: dict[int, RiskRow]) -> dict[int, list[str]]:
    writer.flush()
    uses = Counter(map(key_of, RiskRow.objects.filter(project=writer.project).values_list("reference", flat=True)))
    message = _("Each row needs a code of its own, since fault records name it.")
    return {at: [message] for at, row in rows.items() if uses[key_of(row.reference)] > 1 or not row.reference}


def add(user: User, project: Project, records: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    """Adds rows that have no worksheet behind them. Each may bring its own `id`."""
    with writing(project.pk, user, "production.rows.add", once=once) as writer:
        if writer.repeated:
            return writer
        ids = [each["id"] for each in records if "id" in each]
        if len(set(ids)) < len(ids) or RiskRow.objects.filter(pk__in=ids).exists():
            raise Conflict(_("One of these ids is already in use."))
        rows = [RiskRow(project=project) for _each in records]
        errors: dict[Any, Any] = {}
        for at, (row, values) in enumerate(zip(rows, records, strict=True)):
            row.pk = values.get("id", row.pk)
            try:
                vars(row).update(clean_row(row, {name: values[name] for name in ROW_FIELDS if name in values}))
            except ValidationError as error:
                errors[at] = error.message_dict
        if not errors:
            append(writer, rows)
            errors = {at: {"reference": each} for at, each in _repeated_codes(writer, dict(enumerate(rows))).items()}
        if errors:
            raise exceptions.ValidationError({"records": errors})
    return writer


def add_from_worksheet(user: User, project: Project, worksheet: UUID, *, once: Idempotency | None = None) -> Writer:
    """Adds an FMECA's modes, or a process FMEA's causes, that the sheet does not have yet."""
    with writing(project.pk, user, "production.rows.add", once=once) as writer:
        if writer.repeated:
            return writer
        found = Worksheet.objects.filter(project=project, pk=worksheet, kind__in=[Kind.FMECA, Kind.PROCESS]).first()
        if found is None:
            raise ValidationError({"worksheet": _("Choose an FMECA or a process FMEA of this project.")})
        if found.kind == Kind.PROCESS and found.scale != 10:
            raise ValidationError({"worksheet": _("Production risk needs a process FMEA rated from 1 to 10.")})
        present = {str(each) for each in RiskRow.objects.filter(project=project).values_list("source", flat=True)}
        kind = RowKind.PART if found.kind == Kind.FMECA else RowKind.PROCESS
        rows = [
            RiskRow(project=project, kind=kind.value, source=UUID(source), item=item, failure_mode=mode)
            for source, item, mode in _offered(found, present)
        ]
        append(writer, rows)
        if rows:
            writer.detail = {"name": found.name}
    return writer


def _offered(worksheet: Worksheet, present: set[str]) -> list[tuple[str, str, str]]:
    if worksheet.kind == Kind.FMECA:
        modes = read_criticality(worksheet).modes
        return [(each.mode_id, each.item, each.failure_mode) for each in modes if each.mode_id not in present]
    # A cause that stands under several effects is one source of faults, and counts with its worst.
    by_cause: dict[str, list[dict[str, Any]]] = {}
    for row in read_rows(worksheet):
        if row["failure_mode"] or row["cause"]:
            by_cause.setdefault(row["cause_id"] or row["mode_id"], []).append(row)
    new = (rows for rows in by_cause.values() if not any(row["id"] in present for row in rows))
    worst = (max(rows, key=lambda row: row["severity"] or 0) for rows in new)
    return [(row["id"], row["item"], row["failure_mode"]) for row in worst]


def edit(user: User, project: Project, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    with writing(project.pk, user, "production.rows.update", once=once) as writer:
        if writer.repeated:
            return writer
        among = RiskRow.objects.filter(project=project)
        edited = {each.pk: each for each in edits.apply(writer, among, changes, (*ROW_FIELDS, "design_row"), _clean)}
        renamed = {at: edited[each["id"]] for at, each in enumerate(changes) if each["field"] == "reference"}
        if renamed and (repeated := _repeated_codes(writer, renamed)):
            errors: Any = {at: {"value": each} for at, each in repeated.items()}
            raise exceptions.ValidationError({"edits": errors})
    return writer


def _clean(row: RiskRow, values: dict[str, Any]) -> dict[str, Any]:
    cleaned = clean_row(row, {name: value for name, value in values.items() if name != "design_row"})
    if "design_row" in values:
        cleaned |= edits.clean_fields(row, {"design_row": str(values["design_row"] or "")})
        tied = cleaned["design_row"]
        if tied and not Row.objects.filter(pk=tied, worksheet__project=row.project_id).exists():
            raise ValidationError({"design_row": _("No worksheet of this project has that row.")})
    return cleaned


def delete(user: User, project: Project, ids: Collection[UUID], *, once: Idempotency | None = None) -> Writer:
    """Their fault records stay, and are listed as matching no row."""
    with writing(project.pk, user, "production.rows.delete", once=once) as writer:
        for row in () if writer.repeated else only_among(RiskRow.objects.filter(project=project), ids):
            writer.delete(row)
    return writer


def undo(user: User, project: Project, number: int, *, once: Idempotency | None = None) -> Writer:
    """Inverts a change to the rows, unless its values have changed since."""
    with writing(project.pk, user, "production.rows.undo", once=once) as writer:
        if writer.repeated:
            return writer
        change = Change.objects.filter(project=project, number=number, action__startswith="production.rows.").first()
        if change is None:
            raise ValidationError({"change": _("This list has no such change that can be undone.")})
        restored = [each for each in revert(writer, change.as_dict()["operations"]) if isinstance(each, RiskRow)]
        operations = {each["id"] for each in writer.operations() if "reference" in (each["new"] or ())}
        for messages in _repeated_codes(
            writer, dict(enumerate(r for r in restored if str(r.pk) in operations))
        ).values():
            raise Conflict(messages[0])
        writer.detail = {"undoes": number}
    return writer
