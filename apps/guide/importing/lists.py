"""The import kinds of the requirements and the failure definitions. Importing again updates by reference."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from uuid import UUID

from django.urls import reverse
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange import plain
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading.results import ERROR, INFO, WARNING
from apps.jobs.running import Progress
from apps.projects.edits import MOST_CHARACTERS, clean_fields, clean_text
from apps.projects.ledger import writing
from apps.projects.models import Project
from apps.requirements import services
from apps.requirements.lists import DEFINITIONS, MOST_ENTRIES, REQUIREMENTS, Listing, functions_of, linked
from apps.requirements.methods.naming import key_of
from apps.tables import Sheet, Workbook
from apps.tables.cells import text
from apps.tables.labels import Vocabulary

from . import words

#: Leaves room in a reference for the number that tells repeated ones apart.
_LONGEST = {"reference": 90}


@dataclass
class Line:
    row: int
    #: Only the cells that the file fills: an empty one leaves what is stored.
    values: dict[str, str]
    functions: list[str] = field(default_factory=list)

    def agrees(self, values: dict[str, str]) -> bool:
        """Whether a row with this line's reference and text says nothing against its other cells."""
        return all(
            self.values.get(name, values[name]) == values[name] for name in values.keys() - {"reference", "text"}
        )


class Stored:
    """The list as it stands, and how the file's lines and names of functions meet it."""

    def __init__(self, listing: Listing, project: Project) -> None:
        self.entries = list(listing.of(project))
        self.links = linked(listing, project)
        self.names = {pk: key_of(name) for pk, name in functions_of(project).values_list("id", "name")}
        self.functions = {name: pk for pk, name in sorted(self.names.items(), reverse=True)}
        self._referenced = {key_of(each.reference): each for each in self.entries if each.reference}
        self._worded = {key_of(each.text): each for each in reversed(self.entries) if each.text}
        self._taken: set[UUID] = set()

    def take(self, line: Line) -> Any:
        """The entry that `line` updates: that of its reference or, where either has none, that of its text."""
        reference = key_of(line.values.get("reference", ""))
        entry = self._referenced.get(reference) or self._worded.get(key_of(line.values.get("text", "")))
        if not entry or entry.pk in self._taken or (reference and key_of(entry.reference) not in ("", reference)):
            return None
        self._taken.add(entry.pk)
        return entry

    def function(self, entry: Any, name: str) -> UUID | None:
        """Where functions share a name, the one that the entry is already linked to."""
        own = (pk for pk in self.links.get(entry.pk, ()) if self.names[pk] == key_of(name))
        return next(own, self.functions.get(key_of(name)))

    def named(self, cell: str) -> list[str]:
        """A cell lists functions by line or semicolon, unless that is part of a known name."""
        lines = [cell] if key_of(cell) in self.functions else cell.splitlines()
        parts = [part for line in lines for part in ([line] if key_of(line) in self.functions else line.split(";"))]
        return [clean_text(part[: services.LONGEST_NAME]) for part in parts if part.strip()]

    def changes(self, entry: Any, line: Line) -> bool:
        wanted = {self.function(entry, name) for name in line.functions}
        relinked = bool(wanted) and wanted != set(self.links.get(entry.pk, ()))
        return relinked or any(getattr(entry, name) != value for name, value in line.values.items())


def _guess(sheet: Sheet) -> dict[int, str]:
    """The wordiest column is the text, and a filled first column before it the reference."""
    lengths = [sum(len(text(row[at])) for row in sheet.rows[:200]) for at in range(sheet.width)]
    if not any(lengths):
        return {}
    wordiest = lengths.index(max(lengths))
    return {**({0: "reference"} if lengths[0] else {}), wordiest: "text"}


def _read(
    listing: Listing, vocabulary: Vocabulary, workbook: Workbook, choices: SheetChoices, to: Destination
) -> Outcome:
    tables, outcome = plain.tables(workbook, choices, vocabulary, listing.label("text"), _guess)
    stored, room = Stored(listing, to.project), MOST_ENTRIES
    seen: dict[tuple[str, str], Line] = {}
    uses: Counter[str] = Counter()
    if sum(len(table.sheet.rows) for table in tables) > 5 * MOST_ENTRIES:
        return Outcome(problem=services.too_many())
    for table in tables:
        lines = _lines(listing, table, stored, seen, uses)
        met = [(line, stored.take(line)) for line in lines]
        new = sum(entry is None for _line, entry in met)
        changed = sum(entry is not None and stored.changes(entry, line) for line, entry in met)
        room -= new
        labels = {name: listing.choices(name) for name in listing.fields}
        rows = [
            [*(labels[name].get(cell := line.values.get(name, ""), cell) for name in labels), "\n".join(line.functions)]
            for line in lines
        ]
        figures = [
            Figure("added", _("New lines"), new),
            Figure("updated", _("Updated lines"), changed),
            Figure("unchanged", _("Unchanged lines"), len(lines) - new - changed),
        ]
        headings = [Heading(listing.label(name)) for name in (*listing.fields, listing.link)]
        numbers = [line.row + 1 for line in lines]
        outcome.sheets.append(
            table.described(figures=figures, headings=headings, rows=rows, source_rows=numbers, payload=lines)
        )
    if room < len(stored.entries):
        outcome.problem = services.too_many()
    elif not outcome.problem and not any(sheet.rows for sheet in outcome.sheets):
        outcome.problem = _("The file has no lines under its header.")
    return outcome


def _lines(
    listing: Listing, table: plain.Plain, stored: Stored, seen: dict[tuple[str, str], Line], uses: Counter[str]
) -> list[Line]:
    """`seen` and `uses` carry the lines and references of earlier sheets."""
    lines: list[Line] = []
    announced = set(stored.functions)
    last: Line | None = None
    for row, cells in table.lines():
        functions = stored.named(cells.pop(listing.link, ""))
        values = _values(listing, table, row, cells)
        if "text" not in values and "reference" not in values and not (last and functions and not values):
            message = _("The row has neither a reference nor a text, and was left out.")
            table.note("left_out", WARNING, row, next(iter(cells), listing.link), message)
            continue
        key = (key_of(values.get("reference", "")), key_of(values.get("text", "")))
        # The same line again, or a row of nothing but functions, gives that line more functions.
        line = seen.get(key) if values else last
        if line is None or not line.agrees(values):
            lines.append(line := Line(row, values))
            seen[key] = line
            _tell_apart(table, line, uses)
        line.values = values | line.values
        line.functions = list({key_of(name): name for name in (*line.functions, *functions)}.values())
        if listing is DEFINITIONS and len(line.functions) > 1:
            table.note("unread", WARNING, row, listing.link, _("A failure definition concerns one function at most."))
            del line.functions[1:]
        for name in line.functions:
            if key_of(name) not in announced:
                announced.add(key_of(name))
                message = _("The function “%(name)s” will be made.") % {"name": name}
                table.note("new_function", INFO, row, listing.link, message)
        last = line
    return lines


def _values(listing: Listing, table: plain.Plain, row: int, cells: dict[str, str]) -> dict[str, str]:
    values = {}
    for name, cell in cells.items():
        longest = _LONGEST.get(name, MOST_CHARACTERS)
        if name in words.VALUES:
            cell = table.choice(row, name, cell, words.VALUES[name], listing.choices(name))
        elif len(cell) > longest:
            table.note("cut", ERROR, row, name, _("Only the first %(most)d characters were kept.") % {"most": longest})
        if cell := clean_text(cell[:longest]):
            values[name] = cell
    return values


def _tell_apart(table: plain.Plain, line: Line, uses: Counter[str]) -> None:
    if not (first := line.values.get("reference")):
        return
    reference = first
    while uses[key_of(reference)]:
        uses[key_of(first)] += 1
        reference = f"{first} ({uses[key_of(first)]})"
    uses[key_of(reference)] = 1
    if reference != first:
        line.values["reference"] = reference
        message = _("“%(reference)s” is the reference of an earlier line, so this one is “%(new)s”.")
        table.note("repeated", WARNING, line.row, "reference", message % {"reference": first, "new": reference})


def _load(
    listing: Listing, sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress
) -> dict[str, Any]:
    lines: list[Line] = [line for sheet in sheets for line in sheet.payload]
    progress(0.2)
    with writing(to.project.pk, to.user, listing.action("import")) as writer:
        stored = Stored(listing, writer.project)
        met = [stored.take(line) for line in lines]
        fresh = iter(services.append(writer, listing, met.count(None)))
        unknown = {key_of(name): name for line in lines for name in line.functions}
        made = services.functions_named(writer, (name for key, name in unknown.items() if key not in stored.functions))
        stored.functions |= {key_of(name): function.pk for name, function in made.items()}
        wanted = {}
        for line, found in zip(lines, met, strict=True):
            entry = found or writer.create(next(fresh))
            writer.update(entry, **clean_fields(entry, line.values))
            if line.functions:
                wanted[entry] = [pk for name in line.functions if (pk := stored.function(entry, name))]
        services.relink(writer, listing, wanted, lambda function: function in stored.names)
        writer.detail = dict(source)
    return {"project": str(to.project.pk), "added": met.count(None), "matched": len(met) - met.count(None)}


def _kind(listing: Listing, vocabulary: Vocabulary) -> ImportKind:
    return ImportKind(
        label=listing.title,
        fields={name: lazy(listing.label, str)(name) for name in (*listing.fields, listing.link)} | plain.LEAVE_OUT,
        open=plain.open_file,
        read=partial(_read, listing, vocabulary),
        load=partial(_load, listing),
        result_url=lambda result: reverse(listing.key, args=[result["project"]]),
        section=listing.key,
        layouts=partial(plain.layouts, vocabulary=vocabulary),
        finding_titles={
            "unread": gettext_lazy("Cells that could not be read"),
            "cut": gettext_lazy("Text that is too long"),
            "left_out": gettext_lazy("Rows that were left out"),
            "repeated": gettext_lazy("Repeated references"),
            "new_function": gettext_lazy("New functions"),
        },
    )


REQUIREMENTS_KIND = _kind(REQUIREMENTS, words.REQUIREMENTS)
DEFINITIONS_KIND = _kind(DEFINITIONS, words.DEFINITIONS)
