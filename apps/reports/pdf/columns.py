"""The columns of a grid, and how wide they are to be."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import nlargest
from math import sqrt
from typing import NamedTuple

from .canvas import Align
from .text import Typesetter

#: Between a cell's text and its sides.
PADDING = 2.5
#: In ems: a column of text gets at least this, and is comfortable from that.
_NARROWEST, _COMFORTABLE = 5.2, 8
#: In ems: what is wider is wrapped like text, even in a column of figures.
_WIDEST_FIGURE = 8
#: In ems: a longer word of a text may be broken, and a shorter label is never turned.
_WIDEST_WORD, _ALWAYS_LEVEL = 7, 2.2
_SAMPLE = 400


@dataclass(frozen=True)
class GridColumn:
    label: str = ""
    #: The headings over it, the outermost first. Neighbours with the same ones share them.
    groups: Sequence[str] = ()
    #: A column that is not to the left holds figures or short words, and is as wide as they are.
    align: Align = "left"


class Paint(NamedTuple):
    fill: str
    ink: str
    bold: bool = False


@dataclass(frozen=True, slots=True)
class GridRow:
    cells: Sequence[str]
    #: The columns in which it shares the cell of the row above.
    joined: Collection[int] = ()
    paints: Mapping[int, Paint] = field(default_factory=dict)


class Demand(NamedTuple):
    """What a column asks for, in ems."""

    least: float
    #: With this, nothing in it is wrapped.
    most: float
    #: Its claim on spare room.
    weight: float
    #: The longest word of its label.
    label: float
    empty: bool
    #: Whether it stands under one heading with the column before it.
    tied: bool = False


class Plan(NamedTuple):
    """Some of a grid's columns, as they will stand on the page."""

    indexes: Sequence[int]
    widths: Sequence[float]
    size: float


def demands(setter: Typesetter, columns: Sequence[GridColumn], rows: Sequence[GridRow]) -> list[Demand]:
    spans = Counter(tuple(column.groups) for column in columns)
    asked = []
    for index, column in enumerate(columns):
        demand = _demand(setter, column, [row.cells[index] for row in rows])
        # Between them, the columns of a group hold its longest word.
        share = setter.longest_word(" ".join(column.groups), 1, True) / spans[tuple(column.groups)]
        least = max(demand.least, min(share, _WIDEST_FIGURE))
        tied = bool(index and column.groups) and column.groups == columns[index - 1].groups
        asked.append(demand._replace(least=least, most=max(demand.most, least), tied=tied))
    return asked


def _demand(setter: Typesetter, column: GridColumn, cells: list[str]) -> Demand:
    label, filled = setter.longest_word(column.label, 1, True), list(filter(None, cells))
    if column.align != "left":
        # Every value is measured: a number that is broken over two lines reads as another.
        values = {text[:200] for text in filled}
        word = max((setter.longest_word(text, 1, True) for text in values), default=1)
        least = max(1.4, min(word, _WIDEST_FIGURE), label if label <= _ALWAYS_LEVEL else 0)
        most = max((setter.width(text, 1, True) for text in values), default=1)
        return Demand(least, most, 0.5, label, not filled)
    sample = [text[:600] for text in filled[:: len(filled) // _SAMPLE + 1]]
    most = max((setter.width(text[:200], 1, True) for text in nlargest(30, filled, key=len)), default=1)
    word = max((setter.longest_word(text, 1) for text in sample), default=0)
    # A row is as high as its fullest cell; sharing by the root of the length keeps the sum of heights low.
    mean = sum(setter.width(text, 1) for text in sample) / max(1, len(sample))
    weight = max(0.5, sqrt(mean) * (len(filled) / max(1, len(cells))) ** 0.15)
    least = max(1.4, min(most, _NARROWEST), min(max(label, word), _WIDEST_WORD))
    return Demand(least, most, weight, label, not filled)


def is_roomy(asked: Sequence[Demand], width: float, size: float) -> bool:
    return sum(max(each.least, min(each.most, _COMFORTABLE)) * size + 2 * PADDING for each in asked) <= width


def plans(asked: Mapping[int, Demand], width: float, sizes: Sequence[float], repeated: int = 1) -> list[Plan]:
    """In the largest type that is roomy, else the smallest. Columns that still do not fit go on in further plans,
    each of which starts with the first `repeated` columns again."""
    size = next((each for each in sizes if is_roomy(list(asked.values()), width, each)), sizes[-1])
    least = {index: each.least * size + 2 * PADDING for index, each in asked.items()}
    keys, rest = list(asked)[:repeated], list(asked)[repeated:]
    room, total = width - sum(map(least.__getitem__, keys)), sum(map(least.__getitem__, rest))
    # Bands of about the same width, rather than a crammed one and a nearly empty one.
    target = total / -(-total // (0.85 * room)) if total > room else room
    bands: list[list[int]] = [[]]
    used = 0.0
    for index in rest:
        if used and ((used >= target and not asked[index].tied) or used + least[index] > room):
            bands.append([])
            used = 0
        bands[-1].append(index)
        used += least[index]
    if len(bands) > 1:  # each may have room for larger type
        parts = ({index: asked[index] for index in keys + band} for band in bands)
        return [plan for part in parts for plan in plans(part, width, sizes, repeated)]
    return [Plan(list(asked), _share(list(asked.values()), width, size), size)]


def _share(asked: Sequence[Demand], width: float, size: float) -> list[float]:
    room = (width - 2 * PADDING * len(asked)) / size
    floors = [each.least for each in asked]
    # Labels stand level where the text can spare the room.
    level = [max(each.least, min(each.label, 2 * _COMFORTABLE)) for each in asked]
    if sum(max(low, min(each.most, 1.5 * _COMFORTABLE)) for low, each in zip(level, asked, strict=True)) <= room:
        floors = level

    def widths(scale: float) -> list[float]:
        return [max(low, min(each.most, scale * each.weight)) for low, each in zip(floors, asked, strict=True)]

    low, high = 0.0, 2 * room
    for _step in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(widths(middle)) <= room else (low, middle)
    found = widths(low)
    stretch = room / sum(found)
    return [each * stretch * size + 2 * PADDING for each in found]
