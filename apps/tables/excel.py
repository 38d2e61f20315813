"""Reads xlsx and xlsm files with calamine.

Calamine lays a sheet out as one dense block, and shows errors and uncalculated formulas as empty. So the XML of an
xlsx sheet is scanned first: for its size, for cells far outside the table, and for cells without a value.
"""

import html
import io
import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .archive import check_unpacked, chunks, small_part
from .cells import column_index
from .grid import MAX_STRAYS, SMALL_AREA, clip, extent, stray_warning
from .workbook import MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES, Merge, NoValue, Sheet, Workbook, check_size, damaged

_LARGE_PART = 30 * 2**20
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d+)["']""")
_WIDE = re.compile(rb'r="([A-Z]{2,})\d')
_ROW_NUMBER = re.compile(rb'row (?:[^<>]*? )??r="(\d+)"')
_UNNUMBERED = re.compile(rb"<c(?![^<>]*\sr=)(?:\s[^<>]*[^/])?>")
#: No spreadsheet writes an address so. Calamine takes it, and the scan would not see where the cell lies.
_ODD_REFERENCE = re.compile(rb'<c r(?:\s|=\s|="[A-Z]*[a-z])')
_SHARED_END = re.compile(rb"</(?:\w+:)?si>")
_SHARED_USE = re.compile(rb't="s"[^<>]*>\s*<(?:\w+:)?v>(\d+)')
_FILLED = re.compile(rb"<((?:\w+:)?c)(\s[^<>]*[^/<>])>(.*?)</\1>", re.DOTALL)
_EMPTY_FORMULA = re.compile(rb"f(?:>| [^<>]*/>|/>)(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v>0?</(?:\w+:)?v>)?</(?:\w+:)?c>")
_FORMULA = re.compile(rb"<(?:\w+:)?f(?:\s[^<>]*)?(?:/>|>([^<]*))")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_CALCULATED = re.compile(rb"f><(?:\w+:)?v>(?!0?<)")


@dataclass
class _Scan:
    """What the XML of a sheet shows. The height and width are upper bounds."""

    height: int = 0
    width: int = 26
    filled: int = 0
    widest_row: int = 0
    #: Whether every cell lies within the height and width; it may not where rows are unnumbered or out of order.
    bounded: bool = True
    no_value: dict[tuple[int, int], NoValue] = field(default_factory=dict)
    zeros: dict[tuple[int, int], NoValue] = field(default_factory=dict)
    calculated: bool = False


def read_xlsx(data: bytes, archive: zipfile.ZipFile, name: str) -> Workbook:
    description = small_part(archive, "xl/workbook.xml")
    parts = _sheet_parts(archive, description)
    for part in archive.namelist():
        if part.lower().endswith((".xml", ".rels")) and part not in parts.values():
            check_size(cells=sum(piece.count(b"<si") for piece in chunks(archive, part)))
    _refuse_early(archive, list(parts.values()))
    scans, warnings, trimmed, filled, area = {}, [], {}, 0, 0
    for title, part in parts.items():
        scan = scans[title] = _scan(archive, part, filled)
        filled += scan.filled
        size = (scan.height, scan.width)
        if not scan.bounded or scan.height * scan.width > max(SMALL_AREA, 8 * scan.filled) or _past_limit(scan):
            size, strays = _measure(archive, part)
            if strays:
                warnings.append(stray_warning(title, strays))
                trimmed[part] = size
            area += size[0] * size[1]
        check_size(cells=area)
    _check_shared_texts(archive, list(parts.values()), filled)
    sheets = _read_sheets(_without_strays(archive, trimmed) if trimmed else data)
    # Libraries that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
    placeholders = b"fullCalcOnLoad" in description and not any(scan.calculated for scan in scans.values())
    for sheet in sheets:
        if found := scans.get(sheet.name):
            _mark(sheet, found.no_value | (found.zeros if placeholders else {}))
    return Workbook(name, "xlsx", sheets, warnings=warnings)


def _read_sheets(data: bytes) -> list[Sheet]:
    sheets, area = [], 0
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            source = book.get_sheet_by_name(about.name)
            if source.end:
                check_size(source.end[0] + 1, source.end[1] + 1)
            rows = source.to_python(skip_empty_area=False)
            height, width = len(rows), len(rows[0]) if rows else 0
            area += height * width
            check_size(height, width, area)
            merges = [Merge(*first, *last) for first, last in source.merged_cell_ranges or ()]
            sheets.append(
                Sheet(about.name, rows, clip(merges, height, width), about.visible != SheetVisibleEnum.Visible)
            )
    return sheets


def _sheet_parts(archive: zipfile.ZipFile, description: bytes) -> dict[str, str]:
    relations = ElementTree.fromstring(small_part(archive, "xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    names = {part.lower(): part for part in archive.namelist()}
    parts = {}
    for sheet in ElementTree.fromstring(description).iterfind(".//{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        path = target.lstrip("/") if target.startswith(("/", "xl/")) else posixpath.normpath(f"xl/{target}")
        if target:
            parts[sheet.get("name", "")] = names[path.lower()]
    return parts


def _refuse_early(archive: zipfile.ZipFile, parts: list[str]) -> None:
    """Only counts the cells of large sheets, which is many times quicker than the scan."""
    cells = 0
    for part in (part for part in parts if archive.getinfo(part).file_size > _LARGE_PART):
        for piece in chunks(archive, part, b"row>"):
            cells += piece.count(b"</c>")
            check_size(cells=cells)
            last = _ROW_NUMBER.match(piece, max(piece.rfind(b'row r="'), 0))
            if last and int(last[1]) > MAX_ROWS and cells > MAX_ROWS:
                _refuse_long(piece)


def _check_shared_texts(archive: zipfile.ZipFile, parts: list[str], filled: int) -> None:
    """Calamine copies a shared text into every cell that uses it, and ends the process if memory runs out."""
    lengths = [
        len(entry)
        for part in archive.namelist()
        if part.lower().endswith("sharedstrings.xml")
        for piece in chunks(archive, part, b"si>")
        for entry in _SHARED_END.split(piece)[:-1]
    ]
    if max(lengths, default=0) * filled > MAX_UNPACKED_BYTES:
        total = 0
        for piece in (piece for part in parts for piece in chunks(archive, part, b"row>")):
            uses = Counter(_SHARED_USE.findall(piece))
            total += sum(lengths[int(index)] * count for index, count in uses.items() if int(index) < len(lengths))
            check_unpacked(total)


def _past_limit(scan: _Scan) -> bool:
    return scan.height > MAX_ROWS or scan.width > MAX_COLUMNS


def _scan(archive: zipfile.ZipFile, part: str, filled_before: int) -> _Scan:
    scan, unnumbered = _Scan(), 0
    for piece in chunks(archive, part, b"row>"):
        scan.filled += piece.count(b"</c>") or piece.count(b":c>")
        check_size(cells=filled_before + scan.filled)
        scan.height = max(scan.height, max(map(int, _ROW_NUMBER.findall(piece)), default=0))
        if scan.height > MAX_ROWS and scan.filled > MAX_ROWS:
            _refuse_long(piece)
        if scan.height > MAX_ROWS and _UNNUMBERED.search(piece):
            check_size(rows=scan.height)
        if _ODD_REFERENCE.search(piece):
            raise damaged()
        scan.width = max([scan.width, *(column_index(letters.decode()) + 1 for letters in set(_WIDE.findall(piece)))])
        if b' r="' not in piece and b"</c>" in piece:
            # Some programs number neither rows nor cells.
            unnumbered += piece.count(b"</row>")
            scan.widest_row = max(scan.widest_row, *(row.count(b"<c") for row in piece.split(b"</row>")))
            check_size(unnumbered, scan.widest_row)
        if b"r='" in piece or re.search(rb'r="[A-Z]+\d{%d}' % (len(str(scan.height)) + bool(scan.height)), piece):
            scan.bounded = False
        if b"f>" in piece or b"<f " in piece or b't="e"' in piece:
            scan.calculated = scan.calculated or bool(_CALCULATED.search(piece))
            _find_no_value(piece, scan)
    return scan


def _refuse_long(piece: bytes) -> None:
    """A full sheet that runs on past the last row allowed is refused without reading the rest."""
    beyond = [row for row, _column in _filled(piece) if row >= MAX_ROWS]
    if len(beyond) > MAX_STRAYS or MAX_ROWS in beyond:
        check_size(rows=MAX_ROWS + 1)


def _find_no_value(piece: bytes, scan: _Scan) -> None:
    for match in (*_EMPTY_FORMULA.finditer(piece), *re.finditer(rb't="e"', piece)):
        near = max(match.start() - 10_000, 0)
        start = piece.rfind(b"<c ", near, match.start())
        if start < 0:
            start = piece.rfind(b"<", near, max(piece.rfind(b":c ", near, match.start()), 0))
        cell = _FILLED.match(piece, start) if start >= 0 else None
        if not cell or not (place := _place(cell[2])):
            continue
        value, formula = _VALUE.search(cell[3]), _FORMULA.search(cell[3])
        written = NoValue("=" + html.unescape((formula[1] or b"...").decode()) if formula else "")
        if b't="e"' in cell[2]:
            scan.no_value[place] = NoValue(value[1].decode() if value else "#N/A")
        elif value:
            scan.zeros[place] = written
        elif not (b't="str"' in cell[2] and re.search(rb"[<:]v ?/?>", cell[3])):
            # The exception is a formula that was calculated, and gave empty text.
            scan.no_value[place] = written


def _place(attributes: bytes) -> tuple[int, int] | None:
    reference = _REFERENCE.search(attributes)
    return (int(reference[2]) - 1, column_index(reference[1].decode())) if reference else None


def _filled(piece: bytes) -> Iterator[tuple[int, int]]:
    if b"</c>" in piece or b":c>" in piece:
        yield from filter(None, (_place(cell[2]) for cell in _FILLED.finditer(piece)))


def _measure(archive: zipfile.ZipFile, part: str) -> tuple[tuple[int, int], list[tuple[int, int]]]:
    """The size of the table proper, and the cells outside it."""
    rows: Counter[int] = Counter()
    columns: Counter[int] = Counter()
    for piece in chunks(archive, part, b"row>"):
        for row, column in _filled(piece):
            rows[row] += 1
            columns[column] += 1
        if len(columns) > MAX_COLUMNS + MAX_STRAYS:
            check_size(columns=len(columns))
    height, width = extent(rows, columns)
    if height > max(rows, default=-1) and width > max(columns, default=-1):
        return (height, width), []
    cells = (cell for piece in chunks(archive, part, b"row>") for cell in _filled(piece))
    return (height, width), [cell for cell in cells if cell[0] >= height or cell[1] >= width]


def _without_strays(archive: zipfile.ZipFile, sizes: dict[str, tuple[int, int]]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for part in archive.namelist():
            if part.lower().endswith((".xml", ".rels")):
                with copy.open(part, "w") as file:
                    for piece in chunks(archive, part, b"row>" if part in sizes else b">"):
                        file.write(_within(piece, *sizes[part]) if part in sizes else piece)
    return packed.getvalue()


def _within(piece: bytes, height: int, width: int) -> bytes:
    def keep(cell: re.Match[bytes]) -> bytes:
        row, column = _place(cell[2]) or (0, 0)
        return cell[0] if row < height and column < width else b""

    return _FILLED.sub(keep, piece)


def _mark(sheet: Sheet, cells: dict[tuple[int, int], NoValue]) -> None:
    # Such cells can lie beyond the last value, as in an RPN column at the right edge.
    near = {place: cell for place, cell in cells.items() if place[0] < len(sheet.rows) and place[1] < sheet.width + 50}
    if any(min(place) < 0 for place in near):
        raise damaged()
    width = max((column + 1 for _row, column in near), default=0)
    if width > sheet.width:
        padding = [""] * (width - sheet.width)
        for cells_of_row in sheet.rows:
            cells_of_row.extend(padding)
    for (row, column), value in near.items():
        sheet.rows[row][column] = value
