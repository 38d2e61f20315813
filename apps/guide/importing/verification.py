"""The import kind that fills a worksheet's DVP&R from a file, such as an export that a laboratory has completed."""

from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.exchange import plain
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading.results import ERROR, WARNING
from apps.failures.models import Worksheet
from apps.failures.rows import read_rows
from apps.jobs.running import Progress
from apps.projects.edits import MOST_CHARACTERS, same
from apps.requirements import verifying
from apps.requirements.methods.naming import key_of
from apps.requirements.models import Result
from apps.requirements.plan import TYPED, Line, plan_of
from apps.requirements.reports.verification import labels
from apps.tables import Workbook
from apps.tables.cells import to_date

from . import words


def _worksheet(to: Destination) -> Worksheet:
    worksheet = to.project.worksheets.filter(pk=to.target).first() if to.target else None
    if worksheet is None:
        raise ValidationError({"target": _("Name a worksheet of this project.")})
    return worksheet


def _check_target(to: Destination) -> None:
    _worksheet(to)


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    label, worksheet = labels(), _worksheet(to)
    tables, outcome = plain.tables(workbook, choices, words.VERIFICATION, str(label["test"]))
    planned = {key_of(line.test): line for line in plan_of(worksheet, read_rows(worksheet))}
    for table in tables:
        met: dict[int, tuple[Line, dict[str, str]]] = {}
        for row, cells in table.lines() if "test" in table.places else ():
            test = cells.pop("test", "")
            # An export notes a rewording under the test's name.
            if line := planned.get(key_of(test)) or planned.get(key_of(test.partition("\n(")[0])):
                met[row] = line, _values(table, row, cells)
            elif cells:
                message = _("The plan has no test “%(test)s”, so the row was left out.") % {"test": test[:80]}
                table.note("left_out", WARNING, row, "test", message)
        edits = [
            {"id": line.id, "field": name, "value": value}
            for line, values in met.values()
            for name, value in values.items()
            if not same(value, getattr(line.entry, name, None))
        ]
        outcome.sheets.append(
            table.described(
                figures=[
                    Figure("tests", _("Tests"), len(met)),
                    Figure("cells", _("Cells that will change"), len(edits)),
                ],
                headings=[Heading(str(each)) for each in label.values()],
                rows=[_shown(*each) for each in met.values()],
                source_rows=[row + 1 for row in met],
                payload=edits,
            )
        )
    if not outcome.problem and not any(sheet.rows for sheet in outcome.sheets):
        outcome.problem = _("The file names none of this worksheet's tests.")
    return outcome


def _shown(line: Line, values: dict[str, str]) -> list[str]:
    result = {"result": str(Result(values["result"]).label)} if "result" in values else {}
    return [line.test, *((values | result).get(name, "") for name in TYPED)]


def _values(table: plain.Plain, row: int, cells: dict[str, str]) -> dict[str, str]:
    values = {}
    for name, cell in cells.items():
        if name == "result":
            offered = {value: str(label) for value, label in Result.choices}
            cell = table.choice(row, name, cell, words.VALUES[name], offered)
        elif name.endswith("_date"):
            if not (cell := str(to_date(cell) or "")):
                table.note("unread", ERROR, row, name, _("Enter a date with its year first, such as 2027-03-31."))
        elif len(cell) > MOST_CHARACTERS:
            message = _("Only the first %(most)d characters were kept.") % {"most": MOST_CHARACTERS}
            table.note("unread", ERROR, row, name, message)
        if cell:
            values[name] = cell[:MOST_CHARACTERS]
    return values


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    edits = [edit for sheet in sheets for edit in sheet.payload]
    verifying.edit(to.user, _worksheet(to), edits, source=source)
    return {"worksheet": str(to.target), "cells": len(edits)}


KIND = ImportKind(
    label="DVP&R",
    fields=labels() | plain.LEAVE_OUT,
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("verification", args=[result["worksheet"]]),
    section="worksheets",
    layouts=partial(plain.layouts, vocabulary=words.VERIFICATION),
    finding_titles={
        "unread": gettext_lazy("Cells that could not be read"),
        "left_out": gettext_lazy("Rows that were left out"),
    },
    check_target=_check_target,
)
