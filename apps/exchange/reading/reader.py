"""Reads the FMEA sheets of a workbook."""

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.methods.priority import DEFAULT_TABLE
from apps.failures.methods.ratings import RATINGS, Rating
from apps.tables import TableError, Workbook
from apps.tables.cells import column_letter, text

from .fields import FIELDS, RATINGS_AFTER
from .results import CUSTOM, Column, Reading, SheetChoice, SheetReading

_NAMES = {key.replace("_", " "): key for key in FIELDS} | {
    "component": "item",
    "effect on system": "effect",
    "failure category": "category",
    "recommended action": "action",
}


def read_fmea(
    workbook: Workbook, choices: dict[str, SheetChoice] | None = None, ap_table: str = DEFAULT_TABLE
) -> Reading:
    sheet = workbook.sheets[0]
    columns = [
        Column(index, column_letter(index), text(cell), _NAMES.get(text(cell).lower(), CUSTOM), "")
        for index, cell in enumerate(sheet.rows[0])
    ]
    if not any(column.field == "failure_mode" for column in columns):
        raise TableError("No failure mode column was found.", "no_fmea")
    custom = [column for column in columns if column.field == CUSTOM]
    rows = []
    for cells in sheet.rows[1:]:
        values = {column.field: text(cells[column.index]) for column in columns}
        row = RowDraft(custom={place: text(cells[column.index]) for place, column in enumerate(custom)})
        for key in ("item", "function", "failure_mode", "effect", "cause", "category", "control_type"):
            setattr(row, key, values.get(key, ""))
        ratings = [int(values[key]) if values.get(key) else None for key in (*RATINGS, *RATINGS_AFTER)]
        row.severity, row.occurrence, row.detection = ratings[:3]
        if values.get("action"):
            row.actions.append(ActionDraft(values["action"], rating=Rating(*ratings[3:])))
        rows.append(row)
    draft = WorksheetDraft(sheet.name, rows, columns=[column.header for column in custom])
    numbers = list(range(2, len(rows) + 2))
    return Reading([SheetReading(sheet.name, draft, numbers, [""] * len(rows), [1], columns, [], [], "")], [], [])
