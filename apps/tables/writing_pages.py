"""Works out how tall a table's lines are, and where its pages end.

A spreadsheet fits no row to the text of a merged cell, and prints a merged cell that crosses a page's end as two
halves, one of them empty. So the heights are estimated here, and a merged cell starts again on each page.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise

from .writing import Column, Value

#: In points.
LINE, TALLEST = 13.5, 409
_PADDING, _HANGUL_LINE = 3, 15
#: A page may end this much early, where that cuts fewer merged cells.
_SLACK = 0.2

Runs = Mapping[int, Sequence[range]]


@dataclass(frozen=True)
class Pages:
    heights: list[float]
    #: The lines whose height a merged cell relies on, and which must not be fitted again.
    fixed: set[int]
    #: The first line of each page but the first.
    breaks: list[int]
    merged: Runs


def text_width(text: str) -> int:
    """In characters. Korean letters are twice as wide as Latin ones, and three times as long in UTF-8."""
    return len(text) if text.isascii() else (len(text) + len(text.encode(errors="replace"))) // 2


def text_height(text: str, width: float) -> float:
    """In points, when it is wrapped at words in a column of this many characters."""
    if text.isascii() and len(text) < width and "\n" not in text:
        return LINE + _PADDING
    return _wrapped(text, max(int(width), 1))


@lru_cache(4096)
def _wrapped(text: str, width: int) -> float:
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, -1
        for size in map(text_width, paragraph.split(" ")):
            used += 1 + size
            if used > width:
                more, rest = divmod(size - 1, width) if size else (0, -1)
                lines, used = lines + more + (used > size), rest + 1
    return min(lines * (LINE if text.isascii() else _HANGUL_LINE) + _PADDING, TALLEST)


def paginate(
    lines: Sequence[Sequence[Value]], columns: Sequence[Column], merged: Runs, first_page: float, page: float
) -> Pages:
    """`first_page` and `page` are the room for lines, in points."""
    own = [LINE + _PADDING] * len(lines)
    for index, column in enumerate(columns):
        covered = {line for run in merged.get(index, ()) for line in run}
        for line, values in enumerate(() if column.hidden else lines):
            if (value := values[index]) and isinstance(value, str) and line not in covered:
                own[line] = max(own[line], text_height(value, column.width))
    if not any(merged.values()):
        return Pages(own, set(), [], {})
    heights, _fixed = _stretched(own, lines, columns, merged)
    breaks = _breaks(heights, merged, first_page, page)
    pieces = {index: [piece for run in runs for piece in _cut(run, breaks)] for index, runs in merged.items()}
    heights, fixed = _stretched(own, lines, columns, pieces)
    return Pages(heights, fixed, breaks, {index: [p for p in each if len(p) > 1] for index, each in pieces.items()})


def _stretched(
    own: list[float], lines: Sequence[Sequence[Value]], columns: Sequence[Column], merged: Runs
) -> tuple[list[float], set[int]]:
    """Shares what a merged cell lacks among its lines, starting with the shortest cells."""
    needs = [
        (len(run), run.start, need)
        for index, runs in merged.items()
        for run in runs
        if isinstance(text := lines[run.start][index], str)
        and (need := text_height(text, columns[index].width)) > len(run) * _HANGUL_LINE + _PADDING
    ]
    heights, fixed = list(own), set()
    for count, start, need in sorted(needs):
        lacking = max(need - sum(heights[start : start + count]), 0)
        for line in range(start, start + count):
            heights[line] += lacking / count
            fixed.add(line)
    return heights, fixed


def _breaks(heights: list[float], merged: Runs, first_page: float, page: float) -> list[int]:
    steps = [0] * (len(heights) + 1)
    for runs in merged.values():
        for run in runs:
            steps[run.start + 1] += 1
            steps[run.stop] -= 1
    crossing, tops = list(accumulate(steps)), [0, *accumulate(heights)]
    breaks, start, room = [], 0, first_page
    while (latest := max(bisect_right(tops, tops[start] + room) - 1, start + 1)) < len(heights):
        earliest = min(max(bisect_left(tops, tops[start] + room * (1 - _SLACK)), start + 1), latest)
        start, room = min(range(latest, earliest - 1, -1), key=crossing.__getitem__), page
        breaks.append(start)
    return breaks


def _cut(run: range, breaks: list[int]) -> list[range]:
    inside = breaks[bisect_right(breaks, run.start) : bisect_left(breaks, run.stop)]
    return [range(*ends) for ends in pairwise([run.start, *inside, run.stop])] if inside else [run]
