"""The import kinds of the two trees, and what the matrix's shares with them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy

from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading import IGNORED, FindingGroup, SheetChoice
from apps.exchange.reading.notes import Notes, quote
from apps.functions import values
from apps.functions.choices import RateUnit
from apps.functions.methods import amounts
from apps.functions.methods.outline import MAX_NODES, depths
from apps.functions.models import Function, Item, Node
from apps.functions.trees import size_fault
from apps.jobs.running import Progress
from apps.projects.ledger import writing
from apps.projects.records import plain
from apps.tables import Sheet, TableError, Workbook, read_workbook

from .columns import FUNCTION_LABELS, ITEM_LABELS, Labels, Mapping, find_mapping, label_unit
from .lines import Line, read_lines, value
from .plan import Plan

LABELS: dict[type[Node], Labels] = {Item: Labels(ITEM_LABELS), Function: Labels(FUNCTION_LABELS)}
SHAPE_FIELDS = {
    "level": pgettext_lazy("tree", "Level"),
    "parent": pgettext_lazy("tree", "Parent"),
    "number": gettext_lazy("Number that parents refer to"),
    IGNORED: gettext_lazy("Leave out"),
}
ITEM_FIELDS = {
    "name": gettext_lazy("Item"),
    "part_number": gettext_lazy("Part number"),
    "quantity": gettext_lazy("Quantity"),
    "failure_rate": gettext_lazy("Failure rate"),
    "failure_rate_unit": gettext_lazy("Unit of the rate"),
    "unit_cost": gettext_lazy("Unit cost"),
}
FINDING_TITLES = {
    "value": gettext_lazy("Values that were not taken"),
    "rounded": gettext_lazy("Prices rounded to 4 decimal places"),
    "level": gettext_lazy("Levels that do not follow"),
    "parent": gettext_lazy("Parents that were not found"),
    "nameless": gettext_lazy("Rows without a name"),
    "skipped": gettext_lazy("Totals that were left out"),
    "unsure": gettext_lazy("Lines that match several"),
}


def open_file(content: bytes, name: str, encoding: str) -> Workbook:
    def recognise(text: str) -> int:
        """Known headings are evidence for a text file's encoding."""
        words = {word for word in re.split(r'[,;\t\r\n"]', text[:2000]) if not word.isascii()}
        return sum(any(labels.match(word) for labels in LABELS.values()) for word in words)

    return read_workbook(content, name, encoding, recognise=recognise, indents=True)


def read_sheets(
    workbook: Workbook, choices: SheetChoices, read: Callable[[Sheet, SheetChoice], tuple[ReadSheet, str]]
) -> Outcome:
    """Reads the sheets that the user included, and else the likeliest one. `read` gives a sheet and its fault."""
    outcome, found = Outcome(warnings=list(workbook.warnings)), []
    for sheet in workbook.sheets:
        choice = SheetChoice.from_json(choices.get(sheet.name, {}))
        if choice.include is False or (sheet.hidden and not choice.include) or not sheet.rows:
            outcome.skipped[sheet.name] = _("It is empty, hidden or left out.")
            continue
        if len(sheet.rows) > MAX_NODES + 100 and not choice.include and len(workbook.sheets) > 1:
            outcome.skipped[sheet.name] = size_fault(len(sheet.rows))
            continue
        if len(sheet.rows) > MAX_NODES + 100:
            raise TableError(f"{sheet.name}: {size_fault(len(sheet.rows))}", "too_large")
        found.append((choice.include, *read(sheet, choice)))

    def merit(sheet: ReadSheet) -> tuple[bool, int]:
        return bool(sheet.header_rows and sheet.rows), len({column.field for column in sheet.columns} - {IGNORED})

    best = max((sheet for _included, sheet, _fault in found), key=merit, default=None)
    for included, reading, fault in found:
        if included or reading is best:
            outcome.sheets.append(reading)
            outcome.problem = outcome.problem or (fault and f"{reading.sheet}: {fault}")
        else:
            outcome.skipped[reading.sheet] = _("Another sheet looks more like this table.")
    return outcome


def lines_of(mapping: Mapping, notes: Notes) -> tuple[list[Line], str]:
    """The lines, or why there are none."""
    if not mapping.all("name") and not mapping.all("part_number"):
        return [], _("No column of names was found. Say which one it is, above the column.")
    lines = read_lines(mapping, notes)
    return lines, "" if lines else _("There is nothing under the header.")


def give_values(plan: Plan, mapping: Mapping, notes: Notes) -> None:
    """An empty cell, or one that cannot be read, leaves what the record has."""
    columns = {key: mapping.all(key)[0] for key in values.FIELDS[plan.model] if mapping.all(key)}
    unit = _rate_unit(plan.lines, mapping, columns, notes)
    for line in plan.lines:
        cells = mapping.sheet.rows[line.row]
        given: dict[str, Any] = {key: value(cells[index]) for key, index in columns.items() if key != "name"}
        given = {key: each for key, each in given.items() if each and line.own}
        if plan.state(line) == "new" or (line.own and "name" in columns and line.name != line.part_number):
            given["name"] = line.name
        if "failure_rate" in given:
            cell = cells[columns["failure_rate"]]
            given["failure_rate"] = cell if isinstance(cell, float) else given["failure_rate"]
            given.setdefault("failure_rate_unit", unit)
        cost = amounts.price(given.get("unit_cost", ""))
        if (
            cost
            and 0 < cost < Decimal("1e18")
            and (rounded := cost.quantize(values.COST_STEP, "ROUND_HALF_UP")) != cost
        ):
            given["unit_cost"] = str(rounded)
            notes.add("rounded", "info", f"{cost} → {rounded}", line.row, columns["unit_cost"])
        line.values, errors = values.sift(plan.nodes[line], given)
        for key, message in errors.items():
            notes.add("value", "error", f"“{quote(str(given.get(key, '')))}”: {message}", line.row, columns.get(key, 0))
    for line in plan.unsure:
        message = _("The project has “%(name)s” more than once. The first was taken.") % {"name": quote(line.name)}
        notes.add("unsure", "warning", message, line.row, columns.get("name", 0))


def _rate_unit(lines: list[Line], mapping: Mapping, columns: dict[str, int], notes: Notes) -> str:
    """The unit of rates that have none beside them. It is never guessed: a wrong one is out by a factor of 1,000."""
    if "failure_rate" not in columns:
        return ""
    at, beside = columns["failure_rate"], columns.get("failure_rate_unit")
    if unit := label_unit(mapping.labels[at]):
        return unit
    rows = (mapping.sheet.rows[line.row] for line in lines)
    if not any(
        (rate := amounts.rate(value(row[at]))) and not rate[1] and (beside is None or not value(row[beside]))
        for row in rows
    ):
        return ""
    options = {**{key: str(label) for key, label in RateUnit.choices}, "none": _("Leave these rates out")}
    return notes.ask(
        "rate_unit", _("In which unit are the failure rates that name none?"), options, "none"
    ).removeprefix("none")


def described(mapping: Mapping, notes: Notes, **more: Any) -> ReadSheet:
    groups = defaultdict(list)
    for finding in notes.findings:
        groups[finding.code, finding.level].append(finding)
    order = ("error", "warning", "info")
    return ReadSheet(
        sheet=mapping.sheet.name,
        name=None,
        header_rows=[row + 1 for row in mapping.header_rows],
        columns=mapping.described(notes.choice),
        findings=sorted(
            (FindingGroup(*key, found) for key, found in groups.items()), key=lambda each: order.index(each.level)
        ),
        questions=notes.questions,
        **more,
    )


def state_labels() -> dict[str, str]:
    return {
        "new": pgettext("line", "New"),
        "updated": pgettext("line", "Updated"),
        "same": pgettext("line", "Unchanged"),
    }


def _read_sheet(model: type[Node], to: Destination, sheet: Sheet, choice: SheetChoice) -> tuple[ReadSheet, str]:
    notes, mapping = Notes(choice), find_mapping(sheet, LABELS[model], choice)
    lines, fault = lines_of(mapping, notes)
    plan = Plan(model, to.project.pk, lines)
    give_values(plan, mapping, notes)
    levels, states = depths({line: line.parent for line in lines}), state_labels()
    counts = Counter(map(plan.state, lines))
    keys = [key for key in values.FIELDS[model][1:] if any(key in line.values for line in lines)]
    units = {key: str(label) for key, label in RateUnit.choices}
    shown = sorted((line for line in lines if line.own), key=lambda line: line.row)

    def cell(line: Line, key: str) -> Any:
        found = plain(line.values.get(key))
        return units.get(found) if key == "failure_rate_unit" else found if found is None else str(found)

    reading = described(
        mapping,
        notes,
        figures=[
            *(Figure(key, label, counts[key]) for key, label in states.items()),
            Figure("levels", _("Levels"), max(levels.values(), default=-1) + 1),
        ],
        headings=[
            Heading(pgettext("tree", "Level"), "number"),
            Heading(_("Item") if model is Item else _("Function")),
            Heading(pgettext("tree", "Parent")),
            *(Heading(str(ITEM_FIELDS[key])) for key in keys),
            Heading(_("Status")),
        ],
        rows=[
            [
                levels[line] + 1,
                line.name,
                line.parent and line.parent.name,
                *(cell(line, key) for key in keys),
                states[plan.state(line)],
            ]
            for line in shown
        ],
        source_rows=[line.row + 1 for line in shown],
        payload=(mapping, choice, lines),
    )
    return reading, fault or plan.fault


def _load(
    model: type[Node], sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress
) -> dict[str, Any]:
    counts: Counter[str] = Counter()
    with writing(to.project.pk, to.user, f"{model.record_type}.import") as writer:
        writer.detail = dict(source)
        for mapping, choice, lines in (sheet.payload for sheet in sheets):
            writer.flush()
            # Matched again under the lock, since the tree may have changed after the preview.
            plan = Plan(model, to.project.pk, lines)
            give_values(plan, mapping, Notes(choice))
            counts.update(map(plan.state, lines))
            plan.write(writer)
    return {
        "project": str(to.project.pk),
        "created": counts["new"],
        "updated": counts["updated"],
        "change": writer.project.revision,
    }


def _kind(model: type[Node], route: str, label: Any, fields: dict[str, Any]) -> ImportKind:
    return ImportKind(
        label=label,
        fields=fields | SHAPE_FIELDS,
        open=open_file,
        read=lambda workbook, choices, to: read_sheets(workbook, choices, partial(_read_sheet, model, to)),
        load=partial(_load, model),
        result_url=lambda result: reverse(route, args=[result["project"]]),
        section="items",
        finding_titles=FINDING_TITLES,
    )


ITEMS = _kind(Item, "items", gettext_lazy("Item tree"), ITEM_FIELDS)
FUNCTIONS = _kind(Function, "functions", gettext_lazy("Function tree"), {"name": gettext_lazy("Function")})
