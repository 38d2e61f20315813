"""The flat form: the grid's columns, with every value written out so that it can be filtered and read back.

A row with several actions takes a line for each, under one ID. Its RPNs stand on the first, so a column's sum is right.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.failures.choices import Status
from apps.failures.fields import FIELDS, Field
from apps.failures.frozen import Frozen
from apps.failures.methods.ratings import RATINGS
from apps.failures.rows import FlatRow
from apps.tables.writing import Column, Formula, Table, Value

from .formulas import Formulas, priority_names

ID_HEADER = "Faultsheet ID"

_AP_COLOURS = {"H": ("#C62828", "#FFFFFF"), "M": ("#F5B83D", "#3D2A00"), "L": ("#A9DCB9", "#0F3D20")}
_WIDTHS = {"item": 16, "function": 20, "owner": 12, "status": 15, "due_date": 11, "evidence": 18}
_ACTION_KEYS = {field.key: field.attribute for field in FIELDS.values() if field.holder == "action"}
_FIRST_LINE_ONLY = ("rpn", "rpn_after", "ap_after")


@dataclass(frozen=True)
class Contents:
    """A worksheet at one moment, and what the title block says about its revision."""

    worksheet: Frozen
    facts: list[tuple[str, str]]


def flat_table(contents: Contents, file_format: str) -> Table:
    worksheet = contents.worksheet
    live = file_format == "xlsx"
    columns = [_column(field, worksheet, hints=not live) for field in FIELDS.values()]
    columns += [_custom(each, worksheet.rows) for each in worksheet.columns]
    return Table(
        name=worksheet.name,
        columns=[*columns, Column(ID_HEADER, width=38, hidden=True)],
        rows=_lines(contents, live=live),
        count=sum(len(row["actions"]) or 1 for row in worksheet.rows),
        facts=_facts(contents),
        marking=(_("Confidentiality"), worksheet.marking),
        names=priority_names(worksheet.table),
    )


def _column(field: Field, worksheet: Frozen, *, hints: bool) -> Column:
    """With `hints` the header says what a title block would, since a csv file has none."""
    label = str(field.label)
    if field.kind == "rating":
        hint = f" (1-{worksheet.scale})" if hints and field.key in RATINGS else ""
        return Column(label + hint, "centred", 11, between=(1, worksheet.scale))
    if field.kind == "priority":
        hint = f" ({worksheet.table.name})" if hints and worksheet.table and field.key == "ap" else ""
        return Column(label + hint, "centred", 7, colours=_AP_COLOURS)
    if field.kind == "date":
        return Column(label, "date", _WIDTHS[field.key])
    if field.choices:
        options = field.choices.labels if field.choices is Status else field.choices.values
        return Column(label, "centred", _WIDTHS.get(field.key, 10), options=[str(each) for each in options])
    if field.kind == "text":
        return Column(label, width=_WIDTHS.get(field.key, 24))
    return Column(label, "centred", 10 if field.kind == "flag" else 7)


def _custom(column: dict[str, str], rows: list[FlatRow]) -> Column:
    key, name = column["id"], column["name"]
    longest = max((len(row["custom"].get(key, "")) for row in rows), default=0)
    return Column(name, width=min(max(longest + 2, len(name) // 2, 10), 24))


def _facts(contents: Contents) -> list[tuple[str, str]]:
    worksheet = contents.worksheet
    facts = [
        (_("Project"), worksheet.project_name),
        *contents.facts,
        (_("Up to change"), f"#{worksheet.up_to_change}"),
        (_("Rating scale"), f"1-{worksheet.scale}"),
        *([(_("AP table"), str(worksheet.table.name))] if worksheet.table else []),
        (_("Exported"), timezone.localdate().isoformat()),
    ]
    kept = [(each["label"], each["value"]) for each in worksheet.title_block]
    # A worksheet that came from an export starts with that export's facts, down to its date. They are stale by now.
    dated = set()
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            dated.add(_("Exported"))
    stale = next((count for count, (label, _value) in enumerate(kept, 1) if label in dated), 0)
    return facts + kept[stale:]


def _lines(contents: Contents, *, live: bool) -> Iterator[list[Value]]:
    statuses = {value: str(label) for value, label in Status.choices}
    flags = {True: _("Yes"), False: _("No"), None: None}
    formulas = Formulas(
        list(FIELDS), bool(contents.worksheet.table), statuses[Status.NOT_IMPLEMENTED], _("Yes"), _("No")
    )
    custom = [column["id"] for column in contents.worksheet.columns]
    for row in contents.worksheet.rows:
        actions = row["actions"] or [{}]
        for place, action in enumerate(actions):
            cells: dict[str, Any] = {key: row[key] for key in FIELDS}
            cells |= {key: action.get(attribute) for key, attribute in _ACTION_KEYS.items()}
            cells["status"] = statuses.get(cells["status"])
            cells["due_date"] = cells["due_date"] and date.fromisoformat(cells["due_date"])
            cells["action_required"] = flags[row["action_required"]]
            if live:
                cells |= {key: Formula(text, cells[key]) for key, text in formulas.of(len(actions)).items()}
            if place:
                cells |= dict.fromkeys(_FIRST_LINE_ONLY)
            yield [*cells.values(), *map(row["custom"].get, custom), row["id"]]
