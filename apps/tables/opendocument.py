"""Reads ods files. Calamine gives neither their merged ranges nor their errors, so the XML is read here."""

import re
import zipfile
from contextlib import suppress
from datetime import datetime

from .archive import chunks, protected, small_part
from .grid import Grid
from .markup import xml_parser
from .workbook import Cell, NoValue, Workbook, check_size

_CELLS = ("table:table-cell", "table:covered-table-cell")
#: Comments and drawings have paragraphs too, which are not the cell's text.
_ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")
_ROW_END = b"</table:table-row>"
_REPEATED = re.compile(rb'number-columns-repeated="(\d{1,9})"[^<>]{0,200}?office:value-type')
_REPEATED_ROW = re.compile(rb'number-rows-repeated="(\d{1,9})"')
#: A few bytes can repeat a value millions of times, so such cells count more towards the limit.
_REPEAT_COST = 4
_SPACING = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def read_ods(archive: zipfile.ZipFile, name: str) -> Workbook:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in small_part(archive, manifest):
        raise protected()
    _refuse_early(archive)
    content = _Content()
    parser = xml_parser(content.start, content.end, content.characters)
    for piece in chunks(archive, "content.xml"):
        parser.Parse(piece)
    parser.Parse(b"", True)
    return Workbook(name, "ods", content.grid.sheets, warnings=content.grid.warnings)


def _refuse_early(archive: zipfile.ZipFile) -> None:
    """Counts without parsing, which is many times quicker."""
    rows = cells = repeated = 0
    for piece in chunks(archive, "content.xml", _ROW_END):
        for place, sheet in enumerate(piece.split(b"</table:table>")):
            rows = (0 if place else rows) + sum(b"office:value-type" in row for row in sheet.split(_ROW_END))
            check_size(rows=rows)
        cells += piece.count(b"office:value-type")
        repeated += sum(map(int, _REPEATED.findall(piece)))
        repeated += sum(int(times) * row.count(b"office:value-type") for times, row in _repeated_rows(piece))
        check_size(cells=max(cells, _REPEAT_COST * repeated))


def _repeated_rows(piece: bytes) -> list[tuple[bytes, bytes]]:
    rows = piece.split(_ROW_END) if b"number-rows-repeated" in piece else []
    # An empty row may close itself, and so stand in one part with the filled row after it.
    own = (row.rpartition(b"<table:table-row")[2] for row in rows)
    return [(times[1], row) for row in own if (times := _REPEATED_ROW.search(row))]


class _Content:
    def __init__(self) -> None:
        self.grid = Grid()
        self.row = self.column = self.asides = self.paragraphs = self.repeated = 0
        self.rows_repeated = 1
        self.table: dict[str, str] = {}
        self.cell: dict[str, str] = {}
        self.text: list[str] = []
        self.in_paragraph = False
        self.style = ""
        self.hidden_styles: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _ASIDES or self.asides:
            self.asides += tag in _ASIDES
        elif tag in _CELLS:
            self.cell, self.text, self.paragraphs = attributes, [], 0
        elif tag == "text:p":
            self.text.append("\n" if self.paragraphs else "")
            self.paragraphs += 1
            self.in_paragraph = True
        elif tag in _SPACING:
            self.text.append(_SPACING[tag] * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "table:table-row":
            self.column, self.rows_repeated = 0, max(int(attributes.get("table:number-rows-repeated", 1)), 1)
        elif tag == "table:table":
            self.table, self.row = attributes, 0
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def characters(self, data: str) -> None:
        if self.in_paragraph and not self.asides:
            self.text.append(data)

    def end(self, tag: str) -> None:
        if self.asides:
            self.asides -= tag in _ASIDES
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag in _CELLS:
            self._put()
        elif tag == "table:table-row":
            self.row += self.rows_repeated
        elif tag == "table:table":
            self.grid.end_sheet(
                self.table.get("table:name", ""), self.table.get("table:style-name") in self.hidden_styles
            )

    def _put(self) -> None:
        cell, value = self.cell, self._value()
        repeated = max(int(cell.get("table:number-columns-repeated", 1)), 1)
        down, across = int(cell.get("table:number-rows-spanned", 1)), int(cell.get("table:number-columns-spanned", 1))
        if value != "" or down > 1 or across > 1:
            if repeated > 1 or self.rows_repeated > 1:
                self.repeated += repeated * self.rows_repeated
                check_size(self.rows_repeated, repeated, _REPEAT_COST * self.repeated)
            for row in range(self.row, self.row + self.rows_repeated):
                for column in range(self.column, self.column + repeated):
                    self.grid.put(row, column, value, down, across)
        self.column += repeated

    def _value(self) -> Cell:
        cell, shown = self.cell, "".join(self.text)
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error":
            return NoValue(shown or "#N/A")
        with suppress(KeyError, ValueError):
            if kind in ("float", "percentage", "currency"):
                return float(cell["office:value"])
            if kind == "date":
                return datetime.fromisoformat(cell["office:date-value"])
            if kind == "boolean":
                return cell["office:boolean-value"] == "true"
        if kind is None and not self.paragraphs and "table:formula" in cell:
            return NoValue(cell["table:formula"].removeprefix("of:"))
        return shown or cell.get("office:string-value", "")
