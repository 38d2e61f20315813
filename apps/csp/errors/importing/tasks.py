"""Task figures from a spreadsheet, one candidate a line."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange import plain
from apps.exchange.kinds import Destination, Figure, Heading, Outcome, ReadSheet, SheetChoices
from apps.jobs.running import Progress
from apps.tables import Workbook
from apps.tables.labels import Vocabulary

from ...models import Task
from ...services import tasks
from .. import cells
from ..matrix import Matrix
from ..naming import key_of
from ..needs import FIGURES
from . import ITEM, PART_NUMBER, field, kind, lines_of, plan_of, refuse

_WORDS = Vocabulary(
    [
        ITEM,
        PART_NUMBER,
        field("subsystem", "subsystem, 부시스템, 부체계, 하부 시스템"),
        field("tasks_per_day", "tasks a day, tasks per day, 일일 작업 횟수, 작업 횟수"),
        field("days_per_year", "days a year, days per year, operating days, 운용 일수"),
        field("minutes_per_task", "minutes a task, minutes per task, 작업 시간(분)", weak="minutes, 작업 시간"),
        field("observed_systems", "systems watched, observed systems, 관찰 대수, 운용 대수"),
        field("observed_months", "months watched, observed months, 관찰 개월"),
    ],
    subject="item",
)
_FIELDS = {
    "item": cells.LABELS["item"],
    "part_number": gettext_lazy("Part number"),
    "subsystem": gettext_lazy("Subsystem"),
    **{name: Task.logged_fields()[name].verbose_name for name in FIGURES},
}


def _line(known: tasks.Tasks, matrix: Matrix, filled: dict[str, str]) -> tuple[UUID, dict[str, Any]]:
    name, number = filled.get("item", ""), filled.get("part_number", "")
    candidate = next(filter(None, map(known.catalogue.named, (f"{name} ({number})", number, name))), None)
    if candidate is None:
        raise ValidationError({"item": _("No one candidate has this name or part number.")})
    values: dict[str, Any] = {each: filled[each] for each in FIGURES if each in filled}
    if wanted := key_of(filled.get("subsystem", "")):
        current = matrix.of(known.of(candidate).subsystem, known.catalogue.by_id[candidate].item)
        # One that the item has already, perhaps from its place in the tree, is left as it is.
        if current is None or key_of(current.name) != wanted:
            same = [pk for pk, each in matrix.subsystems.items() if key_of(each.name) == wanted]
            values["subsystem"] = same[0] if len(same) == 1 else "?"
    return candidate, known.clean(candidate, values)


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    plan = plan_of(to)
    known, matrix, seen = tasks.Tasks(plan), Matrix(plan), set()
    tables, outcome = plain.tables(workbook, choices, _WORDS, str(_FIELDS["item"]))
    readable = not outcome.problem
    for table in tables:
        lines, payload = [], []
        for row, filled in lines_of(table) if readable else ():
            try:
                candidate, values = _line(known, matrix, filled)
                if candidate in seen:
                    raise ValidationError({"item": _("An earlier line has this item already.")})
            except ValidationError as error:
                for name, messages in error.message_dict.items():
                    refuse(outcome, table, row, name, messages[0])
            else:
                seen.add(candidate)
                lines.append((row, filled))
                payload.append((candidate, values))
        sheet = table.described(
            figures=[Figure("items", _("Items"), len(lines))],
            headings=[Heading(str(label), "number" if name in FIGURES else "text") for name, label in _FIELDS.items()],
            rows=[[filled.get(name, "") for name in _FIELDS] for _row, filled in lines],
            source_rows=[row + 1 for row, _filled in lines],
            payload=payload,
        )
        outcome.sheets.append(sheet)
    return outcome


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    lines = [line for sheet in sheets for line in sheet.payload]
    tasks.load(to.user, plan_of(to), lines, source)
    return {"plan": str(to.target), "items": len(lines)}


KIND = kind("csp-human-error", _WORDS, _FIELDS, label=gettext_lazy("Task figures"), read=_read, load=_load)
