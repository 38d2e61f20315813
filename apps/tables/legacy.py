"""Reads xls files. Calamine drops their error cells, and takes a gigabyte for one cell in the far corner."""

import io
import re
import struct

import xlrd
from xlrd.compdoc import CompDoc, CompDocError

from .archive import protected
from .grid import Grid
from .workbook import MAX_CELLS, Cell, NoValue, Workbook, check_size, damaged

#: The start of a MULRK record: its code, its length, a row and a column.
_NUMBER_RUN = re.compile(rb"\xbd\x00(.[\x00-\x06])...\x00", re.DOTALL)


def read_xls(data: bytes, name: str) -> Workbook:
    _refuse_early(data)
    grid = Grid()
    try:
        _refuse_loops(data)
        # Merged ranges come only with the formatting.
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True, on_demand=True
        )
        for index in range(book.nsheets):
            _read_sheet(book.sheet_by_index(index), book.datemode, grid)
            book.unload_sheet(index)
    except (xlrd.XLRDError, CompDocError, struct.error, AttributeError, TypeError, RecursionError) as error:
        raise (protected() if "encrypted" in str(error) else damaged()) from error
    return Workbook(name, "xls", grid.sheets, warnings=grid.warnings)


def _refuse_early(data: bytes) -> None:
    """Only runs of numbers, at six bytes a cell, fit too many cells into a file of the size allowed."""
    if len(data) > 6 * MAX_CELLS:
        cells = 0
        for run in _NUMBER_RUN.finditer(data):
            count, rest = divmod(int.from_bytes(run[1], "little") - 6, 6)
            cells += count * (not rest and 0 < count <= 256)
        check_size(cells=cells)


def _refuse_loops(data: bytes) -> None:
    """Xlrd follows a small stream's chain of sectors for ever if it loops, and fills the memory."""
    container = CompDoc(data, logfile=io.StringIO())
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise damaged()
                seen.add(sector)
                sector = container.SSAT[sector]


def _read_sheet(sheet: xlrd.sheet.Sheet, date_mode: int, grid: Grid) -> None:
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if value != "":
                grid.put(row, column, _value(kind, value, date_mode))
    for top, bottom, left, right in sheet.merged_cells:
        grid.put(top, left, "", bottom - top, right - left)
    grid.end_sheet(sheet.name, bool(sheet.visibility))


def _value(kind: int, value: str | float, date_mode: int) -> Cell:
    if kind == xlrd.XL_CELL_ERROR:
        return NoValue(xlrd.error_text_from_code.get(value, "#N/A"))
    if kind == xlrd.XL_CELL_DATE and 1 <= float(value) < 2_900_000:
        return xlrd.xldate_as_datetime(value, date_mode)
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value
