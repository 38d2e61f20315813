"""A mission-effect matrix from a spreadsheet: a line for each function, with its weight, and a column a subsystem."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import fsum
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.exchange import plain
from apps.exchange.kinds import Destination, Figure, Heading, Outcome, ReadSheet, Setting, SheetChoices
from apps.exchange.reading import IGNORED
from apps.exchange.reading.results import WARNING
from apps.jobs.running import Progress
from apps.projects.edits import clean_text
from apps.tables import Workbook
from apps.tables.cells import number
from apps.tables.labels import Phrases, Vocabulary
from apps.web.ids import uuid7

from ...methods.human_error import EFFECTS, adds_to_one
from ...services import mission
from .. import cells
from ..matrix import MOST_FUNCTIONS, MOST_SUBSYSTEMS, Matrix, MissionFunction, Subsystem, cell_key
from ..naming import key_of
from . import field, kind, lines_of, plan_of, refuse

_WORDS = Vocabulary(
    [field("function", "function, 기능"), field("weight", "weight, 가중치", rank=1)], subject="function"
)
_FIELDS = {
    "function": gettext_lazy("Function"),
    "weight": pgettext_lazy("mission effect", "Weight"),
    "subsystem": gettext_lazy("Subsystem"),
}
_K_LINE = Phrases(
    "mission effect, mission effect k, mission effect coefficient, k, 임무영향도, 임무영향도 k, 임무영향도 계수"
)
_UNKNOWN_NAMES = {"refuse": gettext_lazy("Stop the import"), "add": gettext_lazy("Add them to the project")}
_LONGEST_NAME = 200


def _by_name(tree: Any, chosen: Iterable[MissionFunction | Subsystem]) -> dict[str, list[str]]:
    """Ids by name. Namesakes that the matrix has already are taken in its order; others cannot be told apart."""
    found, own = defaultdict(list), defaultdict(list)
    for pk, name in tree.values_list("id", "name"):
        found[key_of(name)].append(str(pk))
    for each in chosen:
        own[key_of(each.name)].append(each.id)
    return {name: ids if len(ids) == 1 else [] for name, ids in found.items()} | own


def _take(name: str, known: dict[str, list[str]], new: dict[str, str] | None) -> str | None:
    """Its id, once. Where `new` is given, a name that the project lacks is noted there under a fresh id."""
    if new is not None and (key := key_of(name)) and key not in known and len(name) <= _LONGEST_NAME:
        known[key] = [pk := str(uuid7())]
        new[pk] = clean_text(name)
    return ids.pop(0) if (ids := known.get(key_of(name))) else None


def _subsystems(
    table: plain.Plain, known: dict[str, list[str]], new: dict[str, str] | None, left_out: set[int], outcome: Outcome
) -> dict[str, str]:
    """Makes each column that names a subsystem a place of the table, under that subsystem's id, and gives the names."""
    names, taken = {}, {table.places["function"], table.places["weight"]}
    table.places.pop("subsystem", None)
    for column in [each for each in table.columns if each.index not in taken | left_out]:
        classed = any(row[column.index] in EFFECTS for row in table.sheet.rows[table.header.end :])
        if pk := _take(column.header, known, new if classed else None):
            table.places[pk], names[pk] = column.index, column.header
            table.columns[column.index] = replace(column, field="subsystem", reason=_("By its label."))
        elif classed:
            table.places["unknown"] = column.index
            message = _("No one item of this project is called “%(name)s”.") % {"name": column.header[:80]}
            refuse(outcome, table, table.header.end - 1, "unknown", message)
            del table.places["unknown"]
    return names


def _matrix(table: plain.Plain, to: Destination, left_out: set[int], adding: bool, outcome: Outcome) -> ReadSheet:
    current = Matrix(plan_of(to))
    functions = _by_name(to.project.functions, current.functions)
    new: dict[str, dict[str, str]] = {"functions": {}, "subsystems": {}} if adding else {}
    items = _by_name(to.project.items, current.subsystems.values())
    names = _subsystems(table, items, new.get("subsystems"), left_out, outcome)
    lines = [(row, filled) for row, filled in lines_of(table) if filled.get("function", "") not in _K_LINE]
    if len(lines) > MOST_FUNCTIONS or len(names) > MOST_SUBSYSTEMS:
        outcome.problem, lines = _("A matrix has at most 50 functions and 500 subsystems."), []
    if lines and adds_to_one([fsum(number(filled.get("weight", "")) or 0 for _row, filled in lines) / 100]):
        lines = [(row, each | {"weight": f"{each['weight']}%"} if "weight" in each else each) for row, each in lines]
        table.note(
            "doubtful", WARNING, lines[0][0], "weight", _("The weights add up to 100, so they are read as per cent.")
        )
    readers = {"weight": cells.weight} | dict.fromkeys(names, cells.effect)
    matrix: dict[str, Any] = {"functions": [], "subsystems": [*names], "weights": {}, "classes": {}, "new": new}
    shown = {}
    for row, filled in lines:
        name = filled.get("function", "")
        try:
            values = cells.read(readers, {key: filled[key] for key in readers if key in filled})
            if not (pk := _take(name, functions, new.get("functions"))):
                message = _("No one function of this project is called “%(name)s”, or it has a line already.")
                raise ValidationError({"function": message % {"name": name[:80]}})
        except ValidationError as error:
            for key, messages in error.message_dict.items():
                refuse(outcome, table, row, key, messages[0])
            continue
        matrix["functions"].append(pk)
        matrix["weights"] |= {pk: values["weight"]} if "weight" in values else {}
        matrix["classes"] |= {cell_key(each, pk): values[each] for each in names if values.get(each)}
        shown[row + 1] = [name, *(str(values.get(key, "")) for key in readers)]
    if not outcome.problem and not (shown and names):
        outcome.problem = _("The sheet needs at least one function, and one column named after an item of the project.")
    if not outcome.problem and (fault := mission.sum_fault([*matrix["weights"].values()])):
        refuse(outcome, table, lines[-1][0], "weight", fault)
    figures = [Figure("functions", _("Functions"), len(shown)), Figure("subsystems", _("Subsystems"), len(names))]
    if added := sum(map(len, new.values())):
        figures.append(Figure("new", _("New to the project"), added))
    return table.described(
        figures=figures,
        headings=[Heading(_("Function")), Heading(str(_FIELDS["weight"]), "number"), *map(Heading, names.values())],
        rows=[*shown.values()],
        source_rows=[*shown],
        payload=matrix,
    )


def _tables(workbook: Workbook, choices: SheetChoices, to: Destination) -> tuple[list[plain.Plain], Outcome]:
    """A first function that has no weight yet is all text, and would pass for a second row of the header."""
    tables, outcome = plain.tables(workbook, choices, _WORDS, _("Function"))
    functions = _by_name(to.project.functions, ())
    shorter = {
        each.sheet.name: {"header_rows": [row + 1 for row in each.header.rows[:-1]]} | choices.get(each.sheet.name, {})
        for each in (() if outcome.problem else tables)
        if len(each.header.rows) > 1
        and key_of(str(each.sheet.rows[each.header.rows[-1]][each.places["function"]])) in functions
    }
    return plain.tables(workbook, choices | shorter, _WORDS, _("Function")) if shorter else (tables, outcome)


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    tables, outcome = _tables(workbook, choices, to)
    if not outcome.problem and (table := next((each for each in tables if "weight" in each.places), None)):
        outcome.skipped |= {each.sheet.name: _("A plan has one matrix.") for each in tables if each is not table}
        chosen = choices.get(table.sheet.name, {}).get("columns") or {}
        # In a project that has its trees, an unknown name is more likely a slip than a new function.
        usual = "refuse" if to.project.functions.exists() else "add"
        way = choices.get(table.sheet.name, {}).get("settings", {}).get("unknown", usual)
        sheet = _matrix(table, to, {int(at) for at, key in chosen.items() if key == IGNORED}, way == "add", outcome)
        outcome.sheets = [replace(sheet, settings={"unknown": way})]
    else:
        outcome.problem = outcome.problem or _("No column was found for “%(field)s”.") % {"field": _FIELDS["weight"]}
        outcome.sheets = [each.described(figures=[], headings=[], rows=[], source_rows=[]) for each in tables]
    return outcome


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    matrix = sheets[0].payload
    mission.load(to.user, plan_of(to), matrix, source)
    return {"plan": str(to.target), "functions": len(matrix["functions"]), "subsystems": len(matrix["subsystems"])}


KIND = kind(
    "csp-mission",
    _WORDS,
    _FIELDS,
    label=gettext_lazy("Mission effect"),
    read=_read,
    load=_load,
    settings={"unknown": Setting(gettext_lazy("Names that the project lacks"), _UNKNOWN_NAMES)},
)
