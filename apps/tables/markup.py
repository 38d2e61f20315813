"""Reads the HTML tables and XML Spreadsheet 2003 files that company systems save under the name .xls."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from html.parser import HTMLParser
from xml.parsers import expat

from .grid import Grid
from .workbook import MAX_COLUMNS, Cell, NoValue, check_size, damaged

_SPACES = re.compile(r"[ \t\r\n]+")


def xml_parser(
    start: Callable[[str, dict[str, str]], None], end: Callable[[str], None], characters: Callable[[str], None]
) -> expat.XMLParserType:
    def refuse(*_declaration: object) -> None:
        # No spreadsheet declares entities, and they can expand without bound.
        raise damaged()

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
    parser.EntityDeclHandler = refuse
    return parser


def read_xml_spreadsheet(content: str) -> Grid:
    check_size(rows=max(sheet.count("</Row>") for sheet in content.split("</Worksheet>")))
    book = _XmlSpreadsheet()
    xml_parser(book.start, book.end, book.characters).Parse(content.lstrip(), True)
    return book.grid


def read_html(content: str, name: str) -> Grid:
    check_size(rows=content.count("<tr") + content.count("<TR"))
    check_size(cells=content.count("<td") + content.count("<TD"))
    page = _Html()
    page.feed(content)
    page.close()
    page.end_cell()
    page.grid.end_sheet(name)
    return page.grid


class _XmlSpreadsheet:
    def __init__(self) -> None:
        self.grid = Grid()
        self.row = self.column = -1
        self.rows_spanned = 0
        self.name = self.kind = ""
        self.cell: dict[str, str] = {}
        self.text: list[str] = []
        self.inside: list[str] = []
        self.hidden = False

    def start(self, tag: str, qualified: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        attributes = {key.rpartition(":")[2]: value for key, value in qualified.items()}
        if tag == "Worksheet":
            self.name, self.row, self.rows_spanned, self.hidden = attributes.get("Name", ""), -1, 0, False
        elif tag == "Row":
            self.row = max(int(attributes.get("Index", self.row + self.rows_spanned + 2)) - 1, 0)
            self.column, self.rows_spanned = -1, int(attributes.get("Span", 0))
        elif tag == "Cell":
            self.column = max(int(attributes.get("Index", self.column + 2)) - 1, 0)
            self.cell, self.text, self.kind = attributes, [], ""
        elif tag == "Data" and not self.inside:
            self.kind = attributes.get("Type", "String")
        if tag in ("Data", "Comment", "Visible"):
            self.inside.append(tag)

    def characters(self, data: str) -> None:
        if self.inside == ["Data"]:
            self.text.append(data)
        elif self.inside == ["Visible"]:
            self.hidden = "Hidden" in data

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("Data", "Comment", "Visible"):
            self.inside.pop()
        elif tag == "Cell":
            down, across = (max(int(self.cell.get(key, 0)), 0) for key in ("MergeDown", "MergeAcross"))
            self.grid.put(max(self.row, 0), self.column, self._value(), down + 1, across + 1)
            self.column += across
        elif tag == "Worksheet":
            self.grid.end_sheet(self.name, self.hidden)

    def _value(self) -> Cell:
        written = "".join(self.text)
        if self.kind == "Error" or (not self.kind and "Formula" in self.cell):
            return NoValue(written or self.cell.get("Formula", "#N/A"))
        with suppress(ValueError):
            if self.kind == "Number":
                return float(written)
            if self.kind == "DateTime":
                return datetime.fromisoformat(written)
        return written


class _Html(HTMLParser):
    """Lays the tables of a page one below the other, as Excel does."""

    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid()
        self.row, self.column = -1, 0
        #: For each column, the last row that a cell from above covers.
        self.covered: dict[int, int] = {}
        self.span: tuple[int, int] | None = None
        self.text: list[str] = []
        self.in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.end_cell()
        if tag == "table":
            self.covered = {}
        elif tag == "tr":
            self.row, self.column = self.row + 1, 0
        elif tag in ("td", "th"):
            spans = {key: int(value) for key, value in attrs if value and value.isdecimal() and len(value) < 7}
            self.span = (max(spans.get("rowspan", 1), 1), min(max(spans.get("colspan", 1), 1), MAX_COLUMNS))
        elif tag in ("br", "p", "div", "li") and self.span:
            self.text.append("\n")
        self.in_code = tag in ("script", "style")

    def handle_endtag(self, tag: str) -> None:
        self.in_code = False
        if tag in ("td", "th", "tr", "table"):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if self.span and not self.in_code:
            self.text.append(_SPACES.sub(" ", data))

    def end_cell(self) -> None:
        if self.span is None:
            return
        down, across = self.span
        row = max(self.row, 0)
        while self.covered.get(self.column, -1) >= row:
            self.column += 1
        lines = (line.strip() for line in "".join(self.text).split("\n"))
        self.grid.put(row, self.column, "\n".join(filter(None, lines)), down, across)
        if down > 1:
            check_size(columns=self.column + across)
            self.covered.update(dict.fromkeys(range(self.column, self.column + across), row + down - 1))
        self.column += across
        self.span, self.text = None, []
