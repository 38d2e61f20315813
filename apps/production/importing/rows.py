"""The import kind for production rows and their test results. A line updates the row that it names, or adds one."""

import re
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange import plain
from apps.exchange.findings import Findings
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.jobs.running import Progress
from apps.projects.ledger import writing
from apps.tables import Workbook

from .. import cells as reading
from ..methods.settings import EFFECT_OF_CLASS
from ..models import RiskRow, RowKind
from ..services import rows as services
from ..sources import Names, key_of, names_key, read_inputs
from ..wording import ROW_LABELS
from . import words

_CLASSES = EFFECT_OF_CLASS | dict(zip("ⅠⅡⅢⅣ", EFFECT_OF_CLASS.values(), strict=True))


@dataclass
class _Target:
    row: RiskRow
    new: bool
    values: dict[str, Any] = field(default_factory=dict)


def _unit(text: str) -> str:
    return next((unit for unit, pattern in words.RATE_UNITS.items() if re.search(pattern, key_of(text))), "")


def _values(table: plain.Plain, cells: dict[str, str]) -> dict[str, Any]:
    values: dict[str, Any] = dict(cells)
    if "kind" in cells:
        kinds = (kind for kind, spellings in words.KINDS.items() if key_of(cells["kind"]) in spellings.split(","))
        values["kind"] = next(kinds, cells["kind"])
    if "effect" in cells:
        values["effect"] = _CLASSES.get(cells["effect"].upper(), cells["effect"])
        label = key_of(table.columns[table.places["effect"]].header)
        if re.search("class|분류|치명도|심각도", label) and cells["effect"] in ("1", "2", "3", "4"):
            values["effect"] = 6 - int(cells["effect"])
    if "failure_rate" in cells:
        header = table.columns[table.places["failure_rate"]].header
        values["failure_rate_unit"] = _unit(cells.get("failure_rate_unit") or header)
    elif "failure_rate_unit" in cells:
        del values["failure_rate_unit"]
    return values


class _Reader:
    def __init__(self, to: Destination) -> None:
        inputs = read_inputs(to.project.pk)
        self.project, self.names = to.project, Names(inputs)
        self.rows = {each.row.pk: each.row for each in inputs}
        self.by_code = {key_of(each.row.reference): each.row for each in inputs}
        self.targets: dict[Any, _Target] = {}

    def _target(self, values: dict[str, Any]) -> _Target:
        code, key = (
            key_of(values.get("reference", "")),
            names_key(values.get("item", ""), values.get("failure_mode", "")),
        )
        named = [] if code else self.names.rows(key)
        if len(named) > 1:
            raise ValidationError({"failure_mode": _("Several rows have this name. Give the row's code.")})
        if row := self.rows[named[0]] if named else self.by_code.get(code):
            return self.targets.setdefault(row.pk, _Target(row, new=False))
        if "failure_mode" not in values and code not in self.targets:
            raise ValidationError({"failure_mode": _("Name the failure mode, or give the row's code.")})
        kind = RowKind.PROCESS if "occurrence" in values and "failure_rate" not in values else RowKind.PART
        return self.targets.setdefault(code or key, _Target(RiskRow(project=self.project, kind=kind.value), new=True))

    def take(self, values: dict[str, Any]) -> _Target:
        """Several lines of one row pool their lives and hours, which then replace the stored ones."""
        target = self._target(values)
        if not target.new:
            kept = ("reference", "item", "failure_mode") if target.row.source or "reference" not in values else ()
            values = {name: value for name, value in values.items() if name not in kept}
        row = copy(target.row)
        vars(row).update(target.values)
        cleaned = reading.clean_row(row, values)
        for name, value in cleaned.items():
            if name in target.values and name in ("lives", "failure_free_hours"):
                cleaned[name] = (reading.lives if name == "lives" else reading.hours)(target.values[name] + value)
            elif target.values.get(name, value) != value and name not in ("reference", "item", "failure_mode"):
                raise ValidationError({name: _("An earlier line gives this row another value.")})
        target.values |= cleaned
        return target


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    tables, outcome = plain.tables(workbook, choices, words.ROWS, str(ROW_LABELS["failure_mode"]))
    if tables and all(table.places.keys() & {"reference", "failure_mode"} for table in tables):
        outcome.problem = ""
    reader, findings = _Reader(to), Findings(outcome)
    for table in tables:
        lines = list(table.lines()) if table.places.keys() & {"reference", "failure_mode"} else []
        met: dict[Any, _Target] = {}
        for row, cells in lines:
            try:
                target = reader.take(_values(table, cells))
                met[target.row.pk] = target
            except ValidationError as error:
                for name, errors in error.update_error_dict({}).items():
                    findings.note(table, row, name, ValidationError(errors).messages[0])
            if len(reader.targets) > services.MOST_ROWS:
                outcome.problem = _("A project has at most 10,000 production rows.")
                break
        shown, new = [name for name in ROW_LABELS if name in table.places], sum(each.new for each in met.values())
        outcome.sheets.append(
            table.described(
                figures=[Figure("added", _("New rows"), new), Figure("updated", _("Existing rows"), len(met) - new)],
                headings=[Heading(str(ROW_LABELS[name])) for name in shown],
                rows=[[cells.get(name, "") for name in shown] for _row, cells in lines],
                source_rows=[row + 1 for row, _cells in lines],
                payload=[(table, row, cells) for row, cells in lines],
            )
        )
    return outcome


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    with writing(to.project.pk, to.user, "production.rows.import") as writer:
        # Matched again under the lock, so that two imports of one file do not both add its rows.
        reader = _Reader(to)
        for sheet in sheets:
            for table, _row, cells in sheet.payload:
                reader.take(_values(table, cells))
        new = []
        for target in reader.targets.values():
            if target.new:
                vars(target.row).update(target.values)
                new.append(target.row)
            else:
                writer.update(target.row, **target.values)
        services.append(writer, new)
        if writer.operations():
            writer.detail = {"source": source}
    return {"project": str(to.project.pk), "added": len(new), "updated": len(reader.targets) - len(new)}


KIND = ImportKind(
    label=gettext_lazy("Production rows"),
    fields=ROW_LABELS | plain.LEAVE_OUT,
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("production-initial", args=[result["project"]]),
    section="production",
    layouts=partial(plain.layouts, vocabulary=words.ROWS),
    finding_titles={"refused": gettext_lazy("Cells that could not be read")},
)
