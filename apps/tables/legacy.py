"""Reads xls files. Calamine drops their error cells, and takes a gigabyte for one cell in the far corner."""

import io
import struct

import xlrd
from xlrd.compdoc import CompDocError

from .archive import protected
from .grid import Grid
from .workbook import Cell, NoValue, Workbook, damaged


def read_xls(data: bytes, name: str) -> Workbook:
    grid = Grid()
    try:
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
