"""A report as plain values: built once, in one language, and then rendered in any format.

Text is plain text throughout. A `key` names a part for programs, and is the same in every language.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from .palette import Tone

#: None is "not known", and is never drawn as zero.
Value = str | int | float | date | None


@dataclass(frozen=True)
class Fact:
    label: str
    value: Value


@dataclass(frozen=True)
class Reference:
    """A name, and the path of the page that shows what it names."""

    text: str
    link: str = ""


@dataclass(frozen=True)
class Derivation:
    """How a figure came about."""

    formula: str
    inputs: Sequence[Fact] = ()
    source: str = ""


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    value: int | float | None
    derivation: Derivation
    unit: str = ""
    decimals: int = 0
    note: str = ""
    tone: Tone | None = None
    #: The path of the page that lists what is behind it.
    link: str = ""


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    kind: Literal["text", "number", "date", "badge"] = "text"
    #: A heading over neighbouring columns.
    group: str = ""
    decimals: int = 0
    #: Values that are shown in a colour.
    tones: Mapping[str, Tone] = field(default_factory=dict)

    @property
    def full_label(self) -> str:
        return f"{self.group}: {self.label}" if self.group else self.label


@dataclass(frozen=True)
class Series:
    name: str
    values: Sequence[float | None]
    tone: Tone
    kind: Literal["bar", "line"] = "bar"
    on_second_axis: bool = False
    decimals: int = 0


@dataclass(frozen=True)
class Axis:
    """It starts at zero."""

    title: str
    maximum: float | None = None


@dataclass(frozen=True)
class Category:
    label: str
    detail: str = ""
    link: str = ""


@dataclass(frozen=True)
class Tick:
    value: float
    label: str


@dataclass(frozen=True)
class Scale:
    """An axis of a plot. It takes in `minimum`, `maximum` and all that is drawn, so nothing is cut off."""

    title: str = ""
    minimum: float | None = None
    maximum: float | None = None
    #: Values that are not above zero are then left out.
    logarithmic: bool = False
    reversed: bool = False
    hidden: bool = False
    #: In place of round numbers.
    ticks: Sequence[Tick] = ()


@dataclass(frozen=True)
class Point:
    """A point whose `y` is not known breaks its line. `label` is drawn beside it, and `detail` shown on pointing."""

    x: float
    y: float | None
    label: str = ""
    detail: str = ""
    link: str = ""
    label_at: Literal["right", "left", "above", "below"] = "right"


@dataclass(frozen=True)
class Trace:
    """Traces with one name share an entry in the legend. One without a name has none."""

    name: str
    points: Sequence[Point]
    tone: Tone = "accent"
    kind: Literal["line", "points", "line_and_points", "labels"] = "line"
    dashed: bool = False
    #: A frame, grid or caption: drawn thin, and not listed among the data.
    guide: bool = False


@dataclass(frozen=True)
class Band:
    """The area between `low` and `high`, which have a value for each `x`."""

    name: str
    x: Sequence[float]
    low: Sequence[float]
    high: Sequence[float]
    tone: Tone = "accent"


@dataclass(frozen=True)
class Rule:
    """A reference line across the plot, at a value on one axis."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""
    tone: Tone = "neutral"


@dataclass(frozen=True)
class Cell:
    """A cell of a matrix. Its references are some or all of the things that `count` counts."""

    count: int = 0
    label: str = ""
    tone: Tone | None = None
    references: Sequence[Reference] = ()
    #: The path of the page that lists them all.
    link: str = ""

    @property
    def unnamed(self) -> int:
        return self.count - len(self.references)


@dataclass(frozen=True, kw_only=True)
class _Block:
    key: str
    title: str = ""
    note: str = ""
    #: Stands beside its neighbour where there is room.
    half: bool = False


@dataclass(frozen=True, kw_only=True)
class Heading(_Block):
    """Starts a section."""

    type: Literal["heading"] = "heading"


@dataclass(frozen=True, kw_only=True)
class Text(_Block):
    type: Literal["text"] = "text"
    text: str
    tone: Tone | None = None
    reference: Reference | None = None


@dataclass(frozen=True, kw_only=True)
class Figures(_Block):
    type: Literal["figures"] = "figures"
    figures: Sequence[Figure]


@dataclass(frozen=True, kw_only=True)
class Table(_Block):
    """Each row has a value for each column. `links` is empty, or has a path for each row."""

    type: Literal["table"] = "table"
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    links: Sequence[str] = ()
    totals: Sequence[Value] = ()
    #: How many further rows there are, and by what rule those in `rows` were chosen.
    omitted: int = 0
    selection: str = ""


@dataclass(frozen=True, kw_only=True)
class Chart(_Block):
    """Bars and lines over categories. `description` says in words what it shows."""

    type: Literal["chart"] = "chart"
    description: str
    category_title: str
    categories: Sequence[Category]
    series: Sequence[Series]
    axis: Axis
    second_axis: Axis | None = None
    stacked: bool = False


@dataclass(frozen=True, kw_only=True)
class Plot(_Block):
    """Lines, points and bands over two numeric axes. `description` says in words what it shows."""

    type: Literal["plot"] = "plot"
    description: str
    x_axis: Scale
    y_axis: Scale
    traces: Sequence[Trace]
    bands: Sequence[Band] = ()
    rules: Sequence[Rule] = ()
    #: A unit is as long on one axis as on the other, as a triangle needs.
    equal_scale: bool = False
    tall: bool = False


@dataclass(frozen=True, kw_only=True)
class Matrix(_Block):
    """Coloured cells. Each row has a label for each of `row_titles`."""

    type: Literal["matrix"] = "matrix"
    row_titles: Sequence[str]
    row_labels: Sequence[Sequence[str]]
    column_title: str
    column_labels: Sequence[str]
    cells: Sequence[Sequence[Cell]]
    #: Whether a cell shows its label and references, or its count.
    shows: Literal["count", "references"] = "count"


Block = Heading | Text | Figures | Table | Chart | Plot | Matrix


@dataclass(frozen=True)
class Approval:
    """A place to sign. Without a name, it is left blank for a pen."""

    role: str
    name: str = ""
    signed_on: date | None = None


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    subtitle: str = ""
    title_block: Sequence[Fact] = ()
    marking: str = ""
    #: The name of the released revision that it reports, if any.
    revision: str = ""
    approvals: Sequence[Approval] = ()
    blocks: Sequence[Block] = ()

    def sections(self) -> list[tuple[Heading | None, list[Block]]]:
        """The blocks under each heading, after those that precede the first."""
        sections: list[tuple[Heading | None, list[Block]]] = [(None, [])]
        for block in self.blocks:
            if isinstance(block, Heading):
                sections.append((block, []))
            else:
                sections[-1][1].append(block)
        return sections
