"""The import kind of the relationship matrix: items down the side, functions across the top."""

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, ReadSheet
from apps.exchange.reading import SheetChoice
from apps.exchange.reading.notes import Notes, quote
from apps.functions.choices import Mark
from apps.functions.marks import write_marks
from apps.functions.models import Function, Item, Link
from apps.jobs.running import Progress
from apps.projects.ledger import writing
from apps.tables import Sheet
from apps.tables.cells import text

from ..exporting import LETTERS, PATH_MARK
from . import trees
from .columns import Mapping, find_mapping
from .lines import Line, value
from .plan import Plan

MOST_MARKS = 100_000
_MARKS = {
    **dict.fromkeys(("e", "essential", "필수", "◎"), Mark.ESSENTIAL.value),
    **dict.fromkeys(
        ("n", "ne", "non-essential", "nonessential", "비필수", *"xov1y○●◯✓✔√△•*ㅇ"), Mark.NON_ESSENTIAL.value
    ),
    **dict.fromkeys(("", "0", "...", "…", "⋮"), ""),
}
_OWN = ("name", "level", "parent", "number", "part_number")


@dataclass
class _Read:
    mapping: Mapping
    choice: SheetChoice
    items: list[Line]
    functions: list[Line]
    #: By item and function; "" clears a mark.
    marks: dict[tuple[Line, Line], str]


def _is_mark(cell: Any) -> bool:
    return bool(_MARKS.get(value(cell).casefold()))


def _header(sheet: Sheet) -> int | None:
    """The fullest row above the first mark, and the lowest of equals."""
    top = sheet.rows[:200]
    marked = next(
        (at for at, row in enumerate(top) if any(_is_mark(cell) and not text(cell).isdigit() for cell in row[1:])),
        len(top),
    )
    labels = trees.LABELS[Item]

    def merit(at: int) -> tuple[int, bool, int]:
        words = [word for cell in top[at] if (word := text(cell)) and not word.isdigit()]
        return len(words), any(map(labels.match, words[:4])), at if marked < len(top) else -at

    return max(range(min(marked, 40)), key=merit, default=None)


def _mapping(sheet: Sheet, choice: SheetChoice) -> Mapping:
    mapping = find_mapping(sheet, trees.LABELS[Item], choice, _header(sheet), spread=False)
    found, mapping.fields = mapping.fields, {}
    for index, label in enumerate(mapping.labels):
        cells = mapping.sample(index)
        marks = 2 * sum(cell.casefold() in _MARKS for cell in cells) >= len(cells)
        # A function may be called "Level" or "Name" too.
        own = (
            found.get(index) in _OWN
            and not mapping.all("function")
            and not (marks and mapping.all(found[index]) and mapping.all("name"))
        )
        own = own and not (marks and mapping.all("name") and any(not cell.isdigit() for cell in cells))
        if index in choice.columns or own:
            mapping.fields |= {index: found[index]} if index in found else {}
        elif not mapping.all("name") and not marks and index not in found:
            mapping.fields[index] = "name"
        elif marks and label.strip(".…") and (found.get(index) != "quantity"):
            mapping.fields[index] = "function"
    return mapping


def _functions(mapping: Mapping) -> tuple[list[Line], dict[int, Line]]:
    """The lines that the headings name, parents first, and each column's own."""
    lines, columns = [], {}
    latest: dict[tuple[str, ...], Line] = {}
    for index in mapping.all("function"):
        path = tuple(filter(None, map(str.strip, mapping.labels[index].split(PATH_MARK))))
        for end in range(1, len(path) + 1):
            if path[:end] not in latest or end == len(path):
                lines.append(Line(max(mapping.start - 1, 0), path[end - 1], parent=latest.get(path[: end - 1])))
                latest[path[:end]] = lines[-1]
        if path:
            columns[index] = lines[-1]
    return lines, columns


def _plans(read: _Read, project_id: UUID, notes: Notes) -> tuple[Plan, Plan]:
    items = Plan(Item, project_id, read.items, moving=False)
    trees.give_values(items, read.mapping, notes)
    return items, Plan(Function, project_id, read.functions, moving=False)


def _read_sheet(to: Destination, sheet: Sheet, choice: SheetChoice) -> tuple[ReadSheet, str]:
    notes, mapping = Notes(choice), _mapping(sheet, choice)
    own = Mapping(
        sheet, mapping.header_rows, mapping.labels, {at: key for at, key in mapping.fields.items() if key in _OWN}
    )
    lines, fault = trees.lines_of(own, notes)
    functions, columns = _functions(mapping)
    read = _Read(own, choice, lines, functions, {})
    item_plan, function_plan = _plans(read, to.project.pk, notes)
    stored = {
        (item, function): mark
        for item, function, mark in Link.objects.filter(project=to.project)
        .exclude(mark="")
        .values_list("item", "function", "mark")
    }
    shown, emptied, rows = sorted((line for line in lines if line.own), key=lambda line: line.row), [], []
    for line in shown:
        named = []
        for index, function in columns.items():
            mark = _MARKS.get((cell := value(sheet.rows[line.row][index])).casefold())
            if mark is None:
                notes.add(
                    "value",
                    "error",
                    _("“%(text)s” is not a mark. Write E or N.") % {"text": quote(cell)},
                    line.row,
                    index,
                )
            elif mark:
                read.marks[line, function] = mark
                named.append(f"{function.name} ({LETTERS[mark]})")
            elif (item_plan.nodes[line].pk, function_plan.nodes[function].pk) in stored:
                emptied.append((line, function))
        rows.append([line.name, ", ".join(named), trees.state_labels()[item_plan.state(line)]])
    counts = Counter(read.marks.values())
    question = _("Cells that are marked in the project and empty in the file: %(count)d.") % {"count": len(emptied)}
    if (
        emptied
        and notes.ask("empty", question, {"keep": _("Keep their marks"), "clear": _("Clear their marks")}, "keep")
        == "clear"
    ):
        read.marks.update(dict.fromkeys(emptied, ""))
    if not columns:
        fault = fault or _("No column of a function was found. Say which they are, above the columns.")
    if len(read.marks) > MOST_MARKS:
        fault = _("A file holds at most %(most)s marks.") % {"most": f"{MOST_MARKS:,}"}
    figures = [
        *(Figure(key, str(label), counts[key]) for key, label in Mark.choices),
        Figure("new_items", _("New items"), len(item_plan.parents) - len(item_plan.old)),
        Figure("new_functions", _("New functions"), len(function_plan.parents) - len(function_plan.old)),
    ]
    headings = [Heading(_("Item")), Heading(_("Functions")), Heading(_("Status"))]
    reading = trees.described(
        mapping,
        notes,
        figures=figures,
        headings=headings,
        rows=rows,
        source_rows=[line.row + 1 for line in shown],
        payload=read,
    )
    return reading, fault or item_plan.fault or function_plan.fault


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    with writing(to.project.pk, to.user, "matrix.import") as writer:
        writer.detail = dict(source)
        for read in (sheet.payload for sheet in sheets):
            writer.flush()
            items, functions = _plans(read, to.project.pk, Notes(read.choice))
            items.write(writer)
            functions.write(writer)
            cells = [
                {"item": items.nodes[item].pk, "function": functions.nodes[function].pk, "mark": mark}
                for (item, function), mark in read.marks.items()
            ]
            write_marks(writer, cells)
    return {"project": str(to.project.pk), "change": writer.project.revision}


KIND = ImportKind(
    label=gettext_lazy("Relationship matrix"),
    fields={
        **{key: trees.ITEM_FIELDS[key] for key in ("name", "part_number")},
        "function": gettext_lazy("Function"),
        **trees.SHAPE_FIELDS,
    },
    open=trees.open_file,
    read=lambda workbook, choices, to: trees.read_sheets(workbook, choices, partial(_read_sheet, to)),
    load=_load,
    result_url=lambda result: reverse("matrix", args=[result["project"]]),
    section="items",
    finding_titles=trees.FINDING_TITLES,
)
