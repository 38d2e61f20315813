"""Action Priority (AP) tables, and the rule for required action."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

#: Seo et al. 2022, step 13: from this severity on, action is required whatever the AP.
SAFETY_SEVERITY = 9
LEVELS = ("H", "M", "L")

Span = tuple[int, int]


@dataclass(frozen=True)
class Band:
    """One line of an AP table. Each span includes both ends."""

    severity: Span
    occurrence: Span
    detection: Span
    priority: str


@dataclass(frozen=True)
class PriorityTable:
    key: str
    name: str
    scale: int
    bands: tuple[Band, ...]
    #: From this severity on, action is required whatever the AP. None where only AP H requires it.
    action_severity: int | None = SAFETY_SEVERITY

    @cached_property
    def cells(self) -> str:
        """One letter for each rating, ordered by S, then O, then D."""
        letters = [""] * self.scale**3
        for band in self.bands:
            spans = (range(low, high + 1) for low, high in (band.severity, band.occurrence, band.detection))
            for rating in product(*spans):
                letters[self._index(*rating)] = band.priority
        return "".join(letters)

    def priority(self, severity: int, occurrence: int, detection: int) -> str:
        if not (1 <= severity <= self.scale and 1 <= occurrence <= self.scale and 1 <= detection <= self.scale):
            raise ValueError(f"Ratings run from 1 to {self.scale}, not {severity}, {occurrence}, {detection}")
        return self.cells[self._index(severity, occurrence, detection)]

    def is_severe(self, severity: int | None) -> bool:
        """Whether this severity requires action by itself."""
        return severity is not None and self.action_severity is not None and severity >= self.action_severity

    def _index(self, severity: int, occurrence: int, detection: int) -> int:
        return ((severity - 1) * self.scale + occurrence - 1) * self.scale + detection - 1


def read_bands(stored: Iterable[Mapping[str, Any]]) -> tuple[Band, ...]:
    """From their JSON form, in which a span is a list."""
    return tuple(
        Band(tuple(each["severity"]), tuple(each["occurrence"]), tuple(each["detection"]), each["priority"])
        for each in stored
    )


def _bands(layout: dict[Span, dict[Span, str]]) -> tuple[Band, ...]:
    """Reads {S span: {O span: a letter for each D from 1 to 10}} into bands, worst first."""
    bands = []
    for severity, by_occurrence in layout.items():
        for occurrence, letters in by_occurrence.items():
            for level in LEVELS:
                if level in letters:
                    bands.append(
                        Band(severity, occurrence, (letters.index(level) + 1, letters.rindex(level) + 1), level)
                    )
    return tuple(bands)


# Seo et al. 2022, Table 8. It omits S 5-8, O 8-10, D 1; we take H, as the milder band S 2-4 is H there.
DRAFT_2017 = PriorityTable(
    "aiag-vda-2017-draft",
    "AIAG & VDA 2017 draft",
    10,
    _bands(
        {
            (9, 10): {(6, 10): "HHHHHHHHHH", (4, 5): "MMMMHHHHHH", (1, 3): "LLLLMMHHHH"},
            (5, 8): {(8, 10): "HHHHHHHHHH", (6, 7): "MMMMHHHHHH", (4, 5): "MMMMHHHHHH", (1, 3): "LLLLMMMMMM"},
            (2, 4): {(8, 10): "HHHHHHHHHH", (6, 7): "MMMMHHHHHH", (4, 5): "LLLLMMHHHH", (1, 3): "LLLLLLMMMM"},
            (1, 1): {(1, 10): "LLLLLLLLLL"},
        }
    ),
)

# The published table, from four public transcriptions that agree in every cell; not from the handbook itself.
PUBLISHED_2019 = PriorityTable(
    "aiag-vda-2019",
    "AIAG & VDA 2019",
    10,
    _bands(
        {
            (9, 10): {(6, 10): "HHHHHHHHHH", (4, 5): "MHHHHHHHHH", (2, 3): "LLLLMMHHHH", (1, 1): "LLLLLLLLLL"},
            (7, 8): {
                (8, 10): "HHHHHHHHHH",
                (6, 7): "MHHHHHHHHH",
                (4, 5): "MMMMMMHHHH",
                (2, 3): "LLLLMMMMMM",
                (1, 1): "LLLLLLLLLL",
            },
            (4, 6): {(8, 10): "MMMMHHHHHH", (6, 7): "LMMMMMMMMM", (4, 5): "LLLLLLMMMM", (1, 3): "LLLLLLLLLL"},
            (2, 3): {(8, 10): "LLLLMMMMMM", (1, 7): "LLLLLLLLLL"},
            (1, 1): {(1, 10): "LLLLLLLLLL"},
        }
    ),
)

TABLES = {table.key: table for table in (DRAFT_2017, PUBLISHED_2019)}
DEFAULT_TABLE = DRAFT_2017.key


def table_for(key: str, scale: int, own: Iterable[PriorityTable] = ()) -> PriorityTable | None:
    """The named table, or None where it does not fit the scale: 4-4-4 on a 1-4 scale must never read "low".

    `own` are the project's tables. A key that is neither built in nor among them gives None too.
    """
    table = TABLES.get(key) or next((each for each in own if each.key == key), None)
    return table if table and table.scale == scale else None


def requires_action(table: PriorityTable | None, severity: int | None, priority: str | None) -> bool | None:
    """Seo et al. 2022, step 13: S >= 9 (or the table's own S), or AP is H. None where ratings do not yet tell."""
    if table is None:
        return None
    if table.is_severe(severity):
        return True
    return None if priority is None else priority == "H"
