"""Builds a rectangular sheet from cells that arrive one by one, within the limits."""

from collections import Counter
from collections.abc import Mapping

from django.utils.translation import gettext as _

from .cells import address
from .workbook import MAX_CELLS, MAX_COLUMNS, Cell, Merge, Sheet, check_size

#: A few cells this far from all others were typed by accident, and would make the sheet huge.
MAX_STRAYS = 100
_ROW_GAP = 1_000
_COLUMN_GAP = 100
#: A sheet up to this many cells is read whole, however sparse.
SMALL_AREA = 1_000_000


def extent(rows: Mapping[int, int], columns: Mapping[int, int]) -> tuple[int, int]:
    """The height and width to read, given the count of filled cells in each row and column. Strays lie outside."""
    height, width = max(rows, default=-1) + 1, max(columns, default=-1) + 1
    if height * width > SMALL_AREA or width > MAX_COLUMNS or height > SMALL_AREA // 10:
        height, width = _before_gap(rows, _ROW_GAP), _before_gap(columns, _COLUMN_GAP)
    check_size(height, width)
    return height, width


def _before_gap(counts: Mapping[int, int], gap: int) -> int:
    places = sorted(counts, reverse=True)
    end, beyond = places[0] + 1, 0
    for place, before in zip(places, [*places[1:], -1], strict=True):
        beyond += counts[place]
        if beyond > MAX_STRAYS:
            break
        if place - before > gap:
            end = before + 1
    return end


def stray_warning(sheet: str, cells: list[tuple[int, int]]) -> str:
    return _("%(sheet)s: cells far outside the table were not read: %(cells)s.") % {
        "sheet": sheet,
        "cells": ", ".join(address(*cell) for cell in cells),
    }


def clip(merges: list[Merge], height: int, width: int) -> list[Merge]:
    """The merges within the sheet. Ranges cannot overlap, so any beyond the sheet's own area are damage."""
    kept, area = [], height * width
    for top, left, bottom, right in sorted(merges):
        if top <= bottom and left <= right and top < height and left < width:
            merge = Merge(top, left, min(bottom, height - 1), min(right, width - 1))
            area -= (merge.bottom - top + 1) * (merge.right - left + 1)
            if area < 0:
                break
            kept.append(merge)
    return kept


class Grid:
    """The sheets of one file, filled in order."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.warnings: list[str] = []
        self._rows: dict[int, dict[int, Cell]] = {}
        self._merges: list[Merge] = []
        self._filled = self._area = 0

    def put(self, row: int, column: int, value: Cell, down: int = 1, across: int = 1) -> None:
        """Sets a cell, which spans `down` rows and `across` columns."""
        if value != "":
            self._rows.setdefault(row, {})[column] = value
            self._filled += 1
            if self._filled > MAX_CELLS or not self._filled % 4096:
                check_size(rows=len(self._rows), cells=self._filled)
        if down > 1 or across > 1:
            self._merges.append(Merge(row, column, row + down - 1, column + across - 1))

    def end_sheet(self, name: str, hidden: bool = False) -> None:
        columns: Counter[int] = Counter()
        for cells in self._rows.values():
            columns.update(cells.keys())
        height, width = extent({row: len(cells) for row, cells in self._rows.items()}, columns)
        self._area += height * width
        check_size(cells=self._area)
        rows: list[list[Cell]] = [[""] * width for _row in range(height)]
        strays = []
        for row, cells in self._rows.items():
            for column, value in cells.items():
                if row < height and column < width:
                    rows[row][column] = value
                else:
                    strays.append((row, column))
        if strays:
            self.warnings.append(stray_warning(name, strays))
        self.sheets.append(Sheet(name, rows, clip(self._merges, height, width), hidden))
        self._rows, self._merges = {}, []
