"""Finds the rows that have numbers in the rating columns but belong to something else: a legend, a matrix, a list."""

from apps.failures.methods.ratings import RATINGS
from apps.tables.cells import number

from .clues import is_scale
from .mapping import Mapping
from .values import is_rating
from .vocabulary import VOCABULARY

#: An appendix is looked for among this many last rows.
_MAX_APPENDIX = 200


def legend_rows(texts: list[list[str]], mapping: Mapping) -> set[int]:
    """Where a rating column counts through a scale, under a label of its own and with no RPN."""
    rows: set[int] = set()
    stated = [texts[index] for index in mapping.all("rpn") or mapping.all("failure_mode")]
    for index in (index for key in RATINGS for index in mapping.all(key) if stated):
        column, own = texts[index], mapping.columns[index].heading.own
        labels = {cell for cell in set(column) if cell in own or (len(cell) > 1 and not is_rating(cell))}
        for top in (row for row, cell in enumerate(column) if cell in labels) if labels else ():
            for end in (top + 11, top + 6, top + 5):
                if is_scale(column[top + 1 : end]) and not any(stated[0][top:end]):
                    rows.update(range(top, min(end, len(column))))
    return rows


def appendix_rows(texts: list[list[str]], mapping: Mapping, certain: list[bool]) -> set[int]:
    """The last rows, after a gap and a caption, where they have no RPN and are unlike the records above."""
    count = len(certain)
    stated = [texts[index] for index in mapping.all("rpn")]
    chain = [texts[index] for key in ("failure_mode", "effect", "cause") for index in mapping.all(key)]

    def described(row: int) -> int:
        return sum(bool(column[row]) and number(column[row]) is None for column in chain)

    for top in range(max(count - _MAX_APPENDIX, 2), count):
        if certain[top] or any(column[top - 1] for column in texts):
            continue
        above = [row for row in range(max(top - _MAX_APPENDIX, 0), top) if certain[row]]
        below = [row for row in range(top, count) if certain[row]]
        if not above or not below or any(column[row] for column in stated for row in below):
            continue
        had_rpn = any(all(column[row] for row in above) for column in stated)
        thinner = max(map(described, below)) < min(*map(described, above), 2 if had_rpn else 1)
        if thinner or any(_heads_other_columns(texts, mapping, row) for row in range(top, below[0])):
            caption = sum(bool(column[top]) for column in texts) == 1
            return {top, *below} if caption else set(below)
    return set()


def _heads_other_columns(texts: list[list[str]], mapping: Mapping, row: int) -> bool:
    cells = {texts[index][row]: key for key in RATINGS for index in mapping.all(key)}
    return (
        sum(bool(cell) and not is_rating(cell) and key not in VOCABULARY.match(cell) for cell, key in cells.items()) > 1
    )
