"""`faultsheet check`: reads an FMEA file with no database, and prints its ratings and findings."""

import json
import sys
import unicodedata
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from apps.checks.drafts import check_draft
from apps.checks.wording import RULES
from apps.failures.choices import Status
from apps.failures.drafts import RowDraft
from apps.failures.methods.priority import DEFAULT_TABLE, PriorityTable, table_for
from apps.failures.methods.ratings import RATINGS, Rating, assess, rerate, summarise
from apps.tables import MAX_BYTES, TableError
from apps.tables.cells import address

from .reading import CUSTOM, FIELDS, IGNORED, Reading, SheetReading, open_workbook, read_fmea
from .reading.results import INFO

#: Findings of one kind beyond this many are counted, not printed. The JSON lists them all.
_SHOWN = 10
_TEXT_WIDTH = 26


def run(path: Path, *, as_json: bool) -> int:
    """Gives the exit status: 0, or 2 where the file cannot be read."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        reading = read_fmea(open_workbook(data, path.name))
    except (OSError, TableError) as error:
        print(f"{path}: {getattr(error, 'strerror', None) or error}", file=sys.stderr)
        return 2
    encoding = sys.stdout.encoding or "utf-8"
    if as_json:
        # A Windows console or pipe is seldom UTF-8, and escapes read the same in any encoding.
        print(json.dumps(_report(reading), ensure_ascii=encoding.lower() != "utf-8"))
    else:
        print("\n".join(map(_printable, _lines(reading))).encode(encoding, "replace").decode(encoding))
    return 0


def _report(reading: Reading) -> dict[str, Any]:
    warnings = list(reading.warnings)
    for sheet in reading.sheets:
        warnings += [
            f"{sheet.sheet}{'!' * bool(finding.cell)}{finding.cell}: {finding.message}"
            for finding in sheet.findings
            if finding.level != INFO
        ]
        warnings += [f"{sheet.sheet}: {line}" for line in _questions(sheet)]
    return {
        "worksheets": [_worksheet(sheet) for sheet in reading.sheets],
        "warnings": warnings,
        "skipped": [asdict(sheet) for sheet in reading.skipped],
    }


def _worksheet(sheet: SheetReading) -> dict[str, Any]:
    table = table_for(sheet.draft.ap_table or DEFAULT_TABLE, sheet.draft.scale)
    ratings = [_ratings(row) for row in sheet.draft.rows]
    rows = zip(sheet.draft.rows, ratings, sheet.source_rows, sheet.row_ids, strict=True)
    shown = [
        {"id": row_id or str(number), "source_row": number}
        | _row(row, initial, planned, table)
        | {"custom": {sheet.draft.columns[place]: written for place, written in row.custom.items()}}
        for row, (initial, planned, _achieved), number, row_id in rows
    ]
    return {
        "sheet": sheet.sheet,
        "scale": sheet.draft.scale,
        "ap_table": table.key if table else None,
        "summary": asdict(summarise(ratings, table)),
        "rows": shown,
        "checks": _checks(sheet, shown),
        "title_block": sheet.draft.title_block,
        "header_rows": sheet.header_rows,
        "columns": [asdict(column) for column in sheet.columns],
        "findings": [asdict(finding) for finding in sheet.findings],
        "questions": [asdict(question) for question in sheet.questions],
    }


def _checks(sheet: SheetReading, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each with its cell, which is empty where the sheet has no such column."""
    places = {column.field: column.index for column in reversed(sheet.columns)}
    return [
        each | {"cell": address(each["source_row"] - 1, places[each["field"]]) if each["field"] in places else ""}
        for each in check_draft(sheet.draft, rows, sheet.source_rows)
    ]


def _ratings(row: RowDraft) -> tuple[Rating, Rating, Rating]:
    """The initial, planned and achieved ratings."""
    initial = Rating(row.severity, row.occurrence, row.detection)
    return (
        initial,
        rerate(initial, (action.rating for action in row.actions if action.status != Status.NOT_IMPLEMENTED)),
        rerate(initial, (action.rating for action in row.actions if action.status == Status.COMPLETED)),
    )


def _row(row: RowDraft, initial: Rating, planned: Rating, table: PriorityTable | None) -> dict[str, Any]:
    texts = ("item", "function", "failure_mode", "effect", "category", "cause", "control_type")
    after = assess(planned, table)
    return {
        **{key: getattr(row, key) for key in (*texts, "prevention_control", "detection_control", *RATINGS)},
        **vars(assess(initial, table)),
        **{f"{key}_after": value for key, value in zip(RATINGS, planned, strict=True)},
        "rpn_after": after.rpn,
        "ap_after": after.ap,
        "actions": [
            {
                "text": action.text,
                "owner": action.owner,
                "due_date": action.due_date and action.due_date.isoformat(),
                "status": action.status,
                "evidence": action.evidence,
            }
            for action in row.actions
        ],
    }


def _lines(reading: Reading) -> list[str]:
    lines = []
    for sheet in reading.sheets:
        report = _worksheet(sheet)
        mapped = (f"{c.letter} {FIELDS[c.field]}" for c in sheet.columns if c.field not in (CUSTOM, IGNORED))
        lines += [
            sheet.sheet,
            "=" * _width(sheet.sheet),
            _("Columns read: %(columns)s") % {"columns": ", ".join(mapped)},
        ]
        lines += ["", *_table(report["rows"]), "", *_totals(sheet, report["summary"]), ""]
        for group in sheet.grouped_findings():
            shown = group.findings[: 1 if group.level == INFO else _SHOWN]
            lines += [f"{finding.cell or '-':>7}  {finding.message}" for finding in shown]
            lines += _more(len(group.findings) - len(shown))
        lines += [*(f"{'?':>7}  {line}" for line in _questions(sheet)), "", *_check_lines(report["checks"])]
    skipped = _("Sheet “%(sheet)s” was passed over: %(reason)s")
    return [*lines, *(skipped % asdict(sheet) for sheet in reading.skipped), *reading.warnings]


def _more(count: int) -> list[str]:
    more = _("... and %(count)d more of this kind (--json lists all).")
    return [" " * 9 + more % {"count": count}] if count > 0 else []


def _check_lines(checks: list[dict[str, Any]]) -> list[str]:
    lines = []
    for rule, group in groupby(checks, key=lambda each: each["rule"]):
        found = list(group)
        lines.append(f"{RULES[rule].title} ({len(found)}). {RULES[rule].remedy}")
        lines += [f"{each['cell'] or '#' + str(each['source_row']):>7}  {each['message']}" for each in found[:_SHOWN]]
        lines += [*_more(len(found) - _SHOWN), ""]
    return lines


def _questions(sheet: SheetReading) -> list[str]:
    return [
        _("%(question)s Taken: %(answer)s.") % {"question": question.text, "answer": option.label}
        for question in sheet.questions
        for option in question.options
        if option.value == question.default
    ]


def _totals(sheet: SheetReading, summary: dict[str, Any]) -> list[str]:
    totals = _("%(rows)d rows, %(rated_rows)d rated. RPN sum %(rpn_sum)d, after action %(rpn_sum_after)d.") % summary
    if summary["rpn_index"] is not None:
        totals += " " + _("RPN index %(index).3f %%.") % {"index": summary["rpn_index"]}
    table = table_for(sheet.draft.ap_table or DEFAULT_TABLE, sheet.draft.scale)
    if table is None:
        return [totals]
    counts = {key: ", ".join(f"{level} {n}" for level, n in summary[key].items()) for key in ("ap", "ap_after")}
    priorities = _("AP by the %(table)s table: %(ap)s; after action %(ap_after)s. Rows that require action: %(count)d.")
    return [totals, priorities % {"table": table.name, "count": summary["action_required"], **counts}]


def _table(rows: list[dict[str, Any]]) -> list[str]:
    texts = [key for key in ("item", "failure_mode", "cause") if any(row[key] for row in rows)]
    keys = ["source_row", *texts, *RATINGS, "rpn", "ap", "action_required", "rpn_after", "ap_after"]
    labels = {**FIELDS, "source_row": "#", "severity": "S", "occurrence": "O", "detection": "D"}
    cells = [[str(labels[key]) for key in keys], *([_cell(row[key]) for key in keys] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return [
        "  ".join(
            cell + " " * (width - _width(cell)) if key in texts else " " * (width - _width(cell)) + cell
            for key, cell, width in zip(keys, line, widths, strict=True)
        ).rstrip()
        for line in cells
    ]


def _cell(value: str | int | None) -> str:
    if value is None or isinstance(value, bool):
        return "*" if value else ""
    written = _printable(" ".join(str(value)[: 4 * _TEXT_WIDTH].split()))
    if _width(written) <= _TEXT_WIDTH:
        return written
    written = written[:_TEXT_WIDTH]
    while _width(written) > _TEXT_WIDTH - 3:
        written = written[:-1]
    return written + "..."


def _printable(line: str) -> str:
    """A cell must not be able to send commands to the terminal."""
    return line if line.isprintable() else "".join(sign if sign.isprintable() else " " for sign in line)


def _width(written: str) -> int:
    """Korean, Chinese and Japanese signs take two columns of a terminal."""
    if written.isascii():
        return len(written)
    return sum(
        0 if unicodedata.combining(sign) else 1 + (unicodedata.east_asian_width(sign) in "WF") for sign in written
    )
