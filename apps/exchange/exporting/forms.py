"""Lays a worksheet out in a form, as a `Table` that any format can write.

A row with several actions takes a line for each, under one ID. Its RPNs stand on the first, so a column's sum is right.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from datetime import date
from itertools import accumulate, groupby, pairwise

from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from django_stubs_ext import StrOrPromise

from apps.failures.choices import ElementType, Kind, Status
from apps.failures.fields import CUSTOM_PREFIX, FIELDS
from apps.failures.frozen import Frozen
from apps.failures.methods.ratings import RATINGS
from apps.failures.rows import FlatRow
from apps.tables.cells import column_letter
from apps.tables.writing import Column, Formula, Table, Value

from .annexes import AP_COLOURS, annexes
from .formulas import Formulas, priority_names
from .layouts import DETECTION_ACTION, FURTHER, ID_HEADER, NUMBER, Place, layout_for
from .titles import Contents, names, title_block

_ACTION_KEYS = {field.key: field.attribute for field in FIELDS.values() if field.holder == "action"}
_FIRST_LINE_ONLY = ("rpn", "rpn_after", "ap_after")
#: What the rows of one merged cell have in common, by the record that holds the field. Equal text is not enough.
_SAME_RECORD: dict[str, Callable[[FlatRow], Hashable]] = {
    "item": lambda row: row["item_id"] or row["mode_id"],
    "function": lambda row: (row["item_id"], row["function_id"] or row["mode_id"]),
    "mode": lambda row: row["mode_id"],
    "effect": lambda row: (row["mode_id"], row["effect_id"] or row["id"], row["severity"]),
    "cause": lambda row: (row["mode_id"], row["cause_id"] or row["id"]),
    "row": lambda row: row["id"],
}


def form_table(form: str, contents: Contents, file_format: str) -> Table:
    """Only xlsx gets formulas. A csv file has one header row and no title block, so it is always the flat form."""
    worksheet = contents.worksheet
    layout = layout_for("flat" if file_format == "csv" else form, worksheet.kind)
    places = _with_custom_columns(layout.places, worksheet, FURTHER if layout.heading else "")
    keys = [place.key for place in places]
    facts, signatures = title_block(layout, contents)
    live = file_format == "xlsx"
    columns = [_column(place, worksheet, hints=file_format == "csv") for place in places]
    return Table(
        name=worksheet.name,
        columns=[*columns, Column(ID_HEADER, width=38, hidden=True)],
        rows=_lines(contents, keys, live=live),
        count=contents.blank_lines + sum(len(row["actions"]) or 1 for row in worksheet.rows),
        facts=facts,
        marking=(_("Confidentiality"), worksheet.marking),
        names=priority_names(worksheet.table) if live else {},
        heading=str(layout.heading),
        subject="" if worksheet.kind == Kind.DESIGN else str(Kind(worksheet.kind).label),
        signatures=signatures,
        merged=_merged(worksheet.rows, keys) if layout.heading else {},
        totals=_totals(worksheet, keys, live=live)
        if layout.totals and (worksheet.rows or contents.blank_lines)
        else (),
        annexes=annexes(worksheet),
    )


def _with_custom_columns(places: tuple[Place, ...], worksheet: Frozen, group: StrOrPromise) -> list[Place]:
    """A custom column fills the form's place of that name, or else follows. It keeps its name, so it reads back."""
    left = []
    for column in worksheet.columns:
        longest = max((len(row["custom"].get(column["id"], "")) for row in worksheet.rows), default=0)
        width = min(max(longest + 2, len(column["name"]) // 2, 10), 24)
        left.append(Place(CUSTOM_PREFIX + column["id"], column["name"], width, group=group))
    filled = []
    for place in places:
        known = () if place.key or not left else names(place.label, aliases=place.aliases)
        if custom := next((each for each in left if str(each.label) in known), None):
            left.remove(custom)
        filled.append(replace(custom, group=place.group) if custom else place)
    return filled + left


def _column(place: Place, worksheet: Frozen, *, hints: bool) -> Column:
    """With `hints` the header says what a title block would, since a csv file has none."""
    column = Column(str(place.label), width=place.width, group=str(place.group), key=place.key)
    field = FIELDS.get(place.key)
    if place.key != NUMBER and (field is None or field.kind == "text"):
        return column
    column = replace(column, style="centred")
    if field is None:
        return column
    if field.kind == "rating":
        hint = f" (1-{worksheet.scale})" if hints and field.key in RATINGS else ""
        return replace(column, label=column.label + hint, between=(1, worksheet.scale))
    if field.kind == "priority":
        hint = f" ({worksheet.table.name})" if hints and worksheet.table and field.key == "ap" else ""
        return replace(column, label=column.label + hint, colours=AP_COLOURS)
    if field.choices:
        options = field.choices.labels if field.by_label else field.choices.values
        return replace(column, options=[str(each) for each in options])
    return replace(column, style="date") if field.kind == "date" else column


def _lines(contents: Contents, keys: list[str], *, live: bool) -> Iterator[list[Value]]:
    statuses = {value: str(label) for value, label in Status.choices}
    flags = {True: _("Yes"), False: _("No"), None: None}
    formulas = Formulas(keys, contents.worksheet.table, statuses[Status.NOT_IMPLEMENTED], _("Yes"), _("No"))
    two_kinds = DETECTION_ACTION in keys
    for number, row in enumerate(contents.worksheet.rows, 1):
        shared = row | {CUSTOM_PREFIX + key: text for key, text in row["custom"].items()}
        shared |= {NUMBER: number, "action_required": flags[row["action_required"]]}
        if row.get("element_type"):
            shared["element_type"] = str(ElementType(row["element_type"]).label)
        actions = row["actions"] or [{}]
        if live:
            shared |= {key: Formula(text, shared[key]) for key, text in formulas.of(len(actions)).items()}
        for place, action in enumerate(actions):
            cells = shared | {key: action.get(attribute) for key, attribute in _ACTION_KEYS.items()}
            cells["status"] = statuses.get(cells["status"])
            cells["due_date"] = cells["due_date"] and date.fromisoformat(cells["due_date"])
            if two_kinds and action.get("detection") and not (action["severity"] or action["occurrence"]):
                cells[DETECTION_ACTION] = cells.pop("action")
            if place:
                cells |= dict.fromkeys(_FIRST_LINE_ONLY)
            yield [*map(cells.get, keys), row["id"]]
    ready: dict[str, Value] = {key: Formula(text, None) for key, text in formulas.of(1).items() if live}
    for number in range(1, contents.blank_lines + 1):
        yield [*map((ready | {NUMBER: number}).get, keys), None]


def _merged(rows: list[FlatRow], keys: list[str]) -> dict[int, list[range]]:
    starts = [0, *accumulate(len(row["actions"]) or 1 for row in rows)]
    runs: dict[str, list[range]] = {}
    for holder, record in _SAME_RECORD.items():
        ends = [0, *accumulate(sum(1 for _row in same) for _key, same in groupby(rows, record))]
        spans = (range(starts[first], starts[end]) for first, end in pairwise(ends))
        runs[holder] = [span for span in spans if len(span) > 1]
    return {
        index: runs.get(FIELDS[key].holder if key in FIELDS else "row", runs["row"])
        for index, key in enumerate(keys)
        if key not in _ACTION_KEYS and key != DETECTION_ACTION
    }


def _totals(worksheet: Frozen, keys: list[str], *, live: bool) -> list[list[Value]]:
    """The sums before and after action, over the rows that have an initial RPN, and the RPN index."""
    letters = (column_letter(keys.index(key)) for key in ("rpn", "rpn_after"))
    initial, planned = (f"{letter}{{first}}:{letter}{{last}}" for letter in letters)
    before, after, summary = f"SUM({initial})", f'SUMIF({initial},">0",{planned})', worksheet.summary
    index = None if summary.rpn_index is None else round(summary.rpn_index, 1)
    lines = {
        pgettext("form", "RPN total"): {
            "rpn": Formula(before, summary.rpn_sum),
            "rpn_after": Formula(after, summary.rpn_sum_after),
        },
        pgettext("form", "RPN index (%)"): {
            "rpn_after": Formula(f'IF({before}>0,ROUND((1-{after}/{before})*100,1),"")', index)
        },
    }
    return [
        [label, *(each if live or each is None else each.value for each in map(cells.get, keys[1:])), None]
        for label, cells in lines.items()
    ]
