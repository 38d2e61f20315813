"""Turns what a kind has read into the pieces of a preview, and into a job's warnings."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from apps.tables import Sheet, Workbook
from apps.tables.cells import column_index

from ..kinds import ImportKind, Outcome, ReadSheet
from ..reading import Finding
from . import parts

#: How many findings of a kind stand in the summary, and in a job's warnings. Their own route lists them all.
_FIRST_FINDINGS = 5
_MOST_WARNINGS = 100
#: A page has fewer rows where the sheet is wide.
_PAGE_ROWS = 100
_PAGE_CELLS = 6000
_ADDRESS = re.compile(r"([A-Z]+)([0-9]+)")


def pieces(kind: ImportKind, workbook: Workbook, outcome: Outcome) -> Iterator[tuple[str, Any]]:
    read = {each.sheet: each for each in outcome.sheets}
    places = {name: place for place, name in enumerate(read)}
    summaries = []
    for index, sheet in enumerate(workbook.sheets):
        reading = read.get(sheet.name)
        size = max(10, min(_PAGE_ROWS, _PAGE_CELLS // max(sheet.width, 1)))
        summaries.append(
            {
                "index": index,
                "sheet": sheet.name,
                "height": len(sheet.rows),
                "width": sheet.width,
                "page_size": size,
                "included": reading is not None,
                "reason": outcome.skipped.get(sheet.name, ""),
                "reading": reading and _summary(kind, reading),
            }
        )
        for number, page in enumerate(_pages(sheet, reading, size)):
            yield parts.rows_key(index, number), page
        for number, group in enumerate(reading.findings if reading else ()):
            yield parts.findings_key(index, number), list(map(_finding, group.findings))
    summaries.sort(key=lambda each: places.get(str(each["sheet"]), len(places)))
    facts = {"format": workbook.format, "encoding": workbook.encoding, "warnings": outcome.warnings}
    yield parts.PREVIEW, {**facts, "problem": outcome.problem, "sheets": summaries}


def _summary(kind: ImportKind, reading: ReadSheet) -> dict[str, Any]:
    return {
        "name": reading.name,
        "header_rows": reading.header_rows,
        "settings": reading.settings,
        **{key: list(map(asdict, getattr(reading, key))) for key in ("figures", "columns", "questions", "headings")},
        "findings": [
            {
                "code": group.code,
                "level": group.level,
                "title": str(kind.finding_titles.get(group.code, group.findings[0].message)),
                "count": len(group.findings),
                "first": list(map(_finding, group.findings[:_FIRST_FINDINGS])),
            }
            for group in reading.findings
        ],
    }


def _finding(finding: Finding) -> dict[str, str]:
    return {"cell": finding.cell, "message": finding.message}


def _pages(sheet: Sheet, reading: ReadSheet | None, size: int) -> list[dict[str, Any]]:
    pages: list[dict[str, Any]] = [
        {"first_row": top + 1, "original": sheet.rows[top : top + size], "merges": [], "read": [], "marks": []}
        for top in range(0, max(len(sheet.rows), 1), size)
    ]
    for top, left, bottom, right in sheet.merges:
        for page in pages[top // size : bottom // size + 1]:
            page["merges"].append((top + 1, left, bottom + 1, right))
    if reading is None:
        return pages
    for number, values in zip(reading.source_rows, reading.rows, strict=True):
        pages[(number - 1) // size]["read"].append({"row": number, "values": values})
    marks = defaultdict(list)
    for group in reading.findings:
        for finding in group.findings if group.level != "info" else ():
            if place := _ADDRESS.fullmatch(finding.cell):
                mark = {"row": int(place[2]), "column": column_index(place[1]), "level": group.level}
                marks[(int(place[2]) - 1) // size].append(mark | {"message": finding.message})
    for number, page in enumerate(pages):
        page["marks"] = marks[number]
    return pages


def warnings(outcome: Outcome, recalled: dict[str, str]) -> list[str]:
    """What someone who skipped the preview must still be told."""
    lines = list(outcome.warnings)
    for reading in outcome.sheets:
        if reading.sheet in recalled:
            lines.append(f"{reading.sheet}: " + _("The mapping remembered for this layout was used."))
        for group in reading.findings:
            if group.level == "info":
                continue
            for finding in group.findings[:_MOST_WARNINGS]:
                lines.append(f"{reading.sheet}{'!' * bool(finding.cell)}{finding.cell}: {finding.message}")
            if (more := len(group.findings) - _MOST_WARNINGS) > 0:
                lines.append(f"{reading.sheet}: " + _("%(count)d more findings of this kind.") % {"count": more})
        lines += [
            f"{reading.sheet}: "
            + _("%(question)s Taken: %(answer)s.") % {"question": question.text, "answer": option.label}
            for question in reading.questions
            for option in question.options
            if not question.answer and option.value == question.default
        ]
    passed_over = _("Sheet “%(sheet)s” was passed over: %(reason)s")
    return lines + [passed_over % {"sheet": name, "reason": reason} for name, reason in outcome.skipped.items()]
