"""Renders a report for a page that includes reports/head.html."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby
from typing import Any

from django.template.loader import render_to_string
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from .blocks import Block, Cell, Chart, Column, Figures, Matrix, Plot, Report, Table, Value
from .html_plots import plot_context
from .palette import COLOURS
from .wording import cut, named, omission, show, show_input

#: A longer text is cut, so that one cell cannot fill a page.
_LONGEST = 240


def render_html(report: Report) -> SafeString:
    sections = [(heading, [_block(each) for each in blocks]) for heading, blocks in report.sections()]
    context = {
        "report": report,
        "title_block": [(fact.label, show_input(fact.value)) for fact in report.title_block],
        "sections": sections,
    }
    return render_to_string("reports/report.html", context)


def render_blocks(blocks: Sequence[Block]) -> SafeString:
    """Without a report's head, for a page that shows a few among its own parts."""
    return render_to_string("reports/blocks.html", {"parts": [_block(each) for each in blocks]})


def _block(block: Block) -> dict[str, Any]:
    # Not "block", which Django's templates keep for themselves.
    context: dict[str, Any] = {"part": block, "template": f"reports/{block.type}.html"}
    match block:
        case Figures():
            context["figures"] = [
                {
                    "figure": each,
                    "value": show(each.value, each.decimals),
                    "inputs": [(fact.label, show_input(fact.value)) for fact in each.derivation.inputs],
                }
                for each in block.figures
            ]
        case Table():
            context |= _table(block)
        case Chart():
            context |= _chart(block)
        case Plot():
            context |= plot_context(block)
        case Matrix():
            context["lines"] = _matrix(block)
    return context


def _table(table: Table) -> dict[str, Any]:
    groups = [(name, len(list(columns))) for name, columns in groupby(each.group for each in table.columns)]
    before = ["", *(each.group for each in table.columns)]
    styles = [
        f"report-{column.kind}" + " report-toned" * bool(column.tones) + " report-edge" * (column.group != previous)
        for column, previous in zip(table.columns, before, strict=False)
    ]

    def line(values: Any, link: str = "") -> SafeString:
        shown = [_value(column, value) for column, value in zip(table.columns, values, strict=True)]
        if link:
            shown[0] = format_html('<a href="{}">{}</a>', link, shown[0])
        return format_html_join("", '<td class="{}">{}</td>', zip(styles, shown, strict=True))

    return {
        "groups": groups if any(name for name, _span in groups) else [],
        "columns": list(zip(table.columns, styles, strict=True)),
        "lines": [line(*each) for each in zip(table.rows, table.links or [""] * len(table.rows), strict=True)],
        "totals": table.totals and line(table.totals),
        "omission": omission(table),
    }


def _value(column: Column, value: Value) -> str:
    text = cut(show(value, column.decimals), _LONGEST)
    if tone := column.tones.get(text):
        return format_html('<span class="report-chip" data-tone="{}">{}</span>', tone, text)
    return text


def _chart(chart: Chart) -> dict[str, Any]:
    data = asdict(chart)
    for series in data["series"]:
        series["colour"] = COLOURS[series["tone"]].fill
        series["ink"] = COLOURS[series["tone"]].ink
    for category in data["categories"]:
        category["detail"] = cut(category["detail"], 80)
    lines = [
        (category, [show(series.values[index], series.decimals) for series in chart.series])
        for index, category in enumerate(data["categories"])
    ]
    return {"data": data, "lines": lines}


def _matrix(matrix: Matrix) -> list[dict[str, Any]]:
    """A row's first label spans the rows below it that repeat it."""
    lines = []
    for first, group in groupby(zip(matrix.row_labels, matrix.cells, strict=True), lambda line: line[0][0]):
        members = list(group)
        for index, (labels, cells) in enumerate(members):
            spanning = [] if index else [(first, len(members))]
            lines.append({"labels": spanning + [(each, 1) for each in labels[1:]], "cells": list(map(_cell, cells))})
    return lines


def _cell(cell: Cell) -> dict[str, Any]:
    counts = {"count": show(cell.count), "unnamed": show(cell.unnamed)}
    return {"cell": cell, "named": named(cell), **counts}
