"""The trees and the matrix as tables."""

from collections import defaultdict
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.functions.choices import Mark, RateUnit
from apps.functions.models import Function, Item, Link
from apps.functions.trees import outline
from apps.tables.writing import Column, Table, Value

#: Between the names of a function's path, in the heading of its column.
PATH_MARK = " › "
LETTERS = {Mark.ESSENTIAL.value: "E", Mark.NON_ESSENTIAL.value: "N"}
#: What an import reads, less the item's own columns.
MOST_FUNCTIONS = 990
MOST_CELLS = 2_000_000


def _item_columns() -> list[Column]:
    return [
        Column(pgettext("tree", "Level"), "centred", 7),
        Column(_("Item"), width=36),
        Column(_("Part number"), width=18),
    ]


def _cost(text: str | None) -> Value:
    """A spreadsheet keeps 15 digits of a number, so a longer price goes as text."""
    return text if text is None or len(Decimal(text).as_tuple().digits) > 15 else float(text)


def items_table(project_id: UUID) -> Table:
    units = {key: str(label) for key, label in RateUnit.choices}
    columns = [
        *_item_columns(),
        Column(_("Quantity"), "number", 10),
        Column(_("Failure rate"), "number", 14),
        Column(_("Unit of the rate"), options=list(units.values())),
        Column(_("Unit cost"), "number", 16),
    ]
    rows = [
        [
            *(item["depth"] + 1, item["name"], item["part_number"], item["quantity"], item["failure_rate"]),
            *(units.get(item["failure_rate_unit"], ""), _cost(item["unit_cost"])),
        ]
        for item in outline(Item, project_id)
    ]
    return Table(_("Item tree"), columns, rows, len(rows))


def functions_table(project_id: UUID) -> Table:
    rows = [[function["depth"] + 1, function["name"]] for function in outline(Function, project_id)]
    return Table(_("Function tree"), [_item_columns()[0], Column(_("Function"), width=60)], rows, len(rows))


def matrix_table(project_id: UUID) -> Table:
    items, functions = outline(Item, project_id), outline(Function, project_id)
    if len(functions) > MOST_FUNCTIONS or len(items) * len(functions) > MOST_CELLS:
        message = _("A matrix file holds at most %(functions)d functions and %(cells)s cells.")
        raise ValidationError(message % {"functions": MOST_FUNCTIONS, "cells": f"{MOST_CELLS:,}"})
    paths: dict[str, str] = {}
    for each in functions:
        paths[each["id"]] = (paths[each["parent"]] + PATH_MARK if each["parent"] else "") + each["name"]
    marks: dict[str, dict[str, Any]] = defaultdict(dict)
    for item, function, mark in (
        Link.objects.filter(project=project_id).exclude(mark="").values_list("item", "function", "mark")
    ):
        marks[str(item)][str(function)] = LETTERS[mark]
    columns = [
        *_item_columns(),
        *(Column(path, "centred", 16, options=list(LETTERS.values())) for path in paths.values()),
    ]
    rows = (
        [each["depth"] + 1, each["name"], each["part_number"], *map(marks[each["id"]].get, paths)] for each in items
    )
    return Table(_("Relationship matrix"), columns, rows, len(items))


TABLES = {"items": items_table, "functions": functions_table, "matrix": matrix_table}
