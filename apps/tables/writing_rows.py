"""Writes a table's lines into the first sheet of an xlsx file that XlsxWriter has made without them.

XlsxWriter needs several times as long for the same cells, and can neither cache an empty result of a formula nor leave
a row of a given height free to grow. It leaves one row of samples, which says what number each cell style got.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from .cells import column_letter
from .writing import Formula, Value
from .writing_pages import Pages

_SHEET = "xl/worksheets/sheet1.xml"
#: Spreadsheets count days from here, and disagree about those before March 1900.
_EPOCH, _FIRST_DATE = date(1899, 12, 30), date(1900, 3, 1)
_LONGEST_TEXT = 32_767
#: What XML cannot hold, and what would be taken for such a character's escape (ECMA-376, ST_Xstring).
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_BATCH = 1000


class Body(NamedTuple):
    lines: Sequence[Sequence[Value]]
    pages: Pages
    #: The row of samples, from 1: a cell in the style of each column, then one for text that looks like a formula.
    first_row: int


def fill_in(shell: bytes, body: Body, progress: Callable[[float], None]) -> bytes:
    output = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(shell)) as source,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as part:
                content = source.read(name)
                part.writelines(
                    map(str.encode, _sheet(content.decode(), body, progress)) if name == _SHEET else [content]
                )
    return output.getvalue()


def _sheet(xml: str, body: Body, progress: Callable[[float], None]) -> Iterator[str]:
    start = xml.index(f'<row r="{body.first_row}"')
    end = xml.index("</row>", start) + len("</row>")
    *styles, quoted = re.findall(r' s="(\d+)"', xml[start:end])
    extent = re.search(r'<dimension ref="A1:[A-Z]+(\d+)"/>', xml)
    last_row = max(int(extent[1]) if extent else 0, body.first_row + len(body.lines) - 1)
    yield re.sub(r"<dimension [^>]*>", f'<dimension ref="A1:{column_letter(len(styles) - 1)}{last_row}"/>', xml[:start])
    batch = []
    for done, row in enumerate(_rows(body, styles, quoted), 1):
        batch.append(row)
        if done % _BATCH == 0:
            yield "".join(batch)
            batch.clear()
            progress(done / len(body.lines))
    yield "".join(batch)
    yield _with_merges(xml[end:], body)


def _rows(body: Body, styles: list[str], quoted: str) -> Iterator[str]:
    letters = [column_letter(index) for index in range(len(styles))]
    #: By column, the row at which the cell of each line starts.
    tops = [list(range(body.first_row, body.first_row + len(body.lines)))] * len(styles)
    for index, runs in body.pages.merged.items():
        tops[index] = list(tops[index])
        for run in runs:
            tops[index][run.start : run.stop] = [body.first_row + run.start] * len(run)
    for line, (values, top) in enumerate(zip(body.lines, zip(*tops, strict=True), strict=True)):
        row = body.first_row + line
        number, numbers = str(row), tuple(range(row, row + 20))
        fixed = ' customHeight="1"' if line in body.pages.fixed else ""
        cells = [f'<row r="{number}" ht="{body.pages.heights[line]:.1f}"{fixed}>']
        for value, letter, style, shown_in in zip(values, letters, styles, top, strict=True):
            if value is None or value == "" or shown_in != row:
                rest = "/>"
            elif isinstance(value, str):
                # Excel's own mark for text that looks like a formula keeps it text when someone edits the cell.
                style, rest = quoted if value[0] in "=+-@" else style, _text(value)
            elif isinstance(value, Formula):
                formula = _escaped(value.text).format(*numbers, top=top)
                if value.value is None or isinstance(value.value, str):
                    rest = f' t="str"><f>{formula}</f><v>{_escaped(value.value or "")}</v></c>'
                else:
                    rest = f"><f>{formula}</f><v>{value.value}</v></c>"
            elif not isinstance(value, date):
                rest = f"><v>{value:.16g}</v></c>"
            elif value.toordinal() >= _FIRST_DATE.toordinal():
                rest = f"><v>{value.toordinal() - _EPOCH.toordinal()}</v></c>"
            else:
                rest = _text(value.isoformat())
            cells.append(f'<c r="{letter}{number}" s="{style}"{rest}')
        yield "".join(cells) + "</row>"


@lru_cache(4096)
def _escaped(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _text(text: str) -> str:
    space = ' xml:space="preserve"' if text[0].isspace() or text[-1].isspace() else ""
    return f' t="inlineStr"><is><t{space}>{_escaped(text[:_LONGEST_TEXT])}</t></is></c>'


def _with_merges(xml: str, body: Body) -> str:
    """Adds to the list that a form's title block has started."""
    merges = [
        f'<mergeCell ref="{letter}{body.first_row + run.start}:{letter}{body.first_row + run.stop - 1}"/>'
        for index, runs in body.pages.merged.items()
        for letter in [column_letter(index)]
        for run in runs
    ]
    return re.sub(
        r'<mergeCells count="(\d+)">',
        lambda found: f'<mergeCells count="{int(found[1]) + len(merges)}">{"".join(merges)}',
        xml,
    )
