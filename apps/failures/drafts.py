"""A worksheet as plain values, before it is stored: what an import, the demo or a benchmark hands to `loading`."""

from dataclasses import dataclass, field
from datetime import date

from .methods.ratings import Rating

MAX_TEXT = 32_767  # what a cell of Excel holds
MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_FIGURE = 1_000_000_000  # of a time in hours, or a rate per million hours


@dataclass(slots=True)
class ActionDraft:
    text: str = ""
    owner: str = ""
    due_date: date | None = None
    #: A value of `choices.Status`.
    status: str = "open"
    evidence: str = ""
    rating: Rating = field(default_factory=Rating)


@dataclass(slots=True)
class RowDraft:
    item: str = ""
    function: str = ""
    failure_mode: str = ""
    #: "", "S", "R", "M" or "O".
    category: str = ""
    effect: str = ""
    severity: int | None = None
    cause: str = ""
    occurrence: int | None = None
    #: "", "P", "D" or "PD".
    control_type: str = ""
    prevention_control: str = ""
    detection_control: str = ""
    detection: int | None = None
    actions: list[ActionDraft] = field(default_factory=list)
    #: Text by index into `WorksheetDraft.columns`; empty cells are left out.
    custom: dict[int, str] = field(default_factory=dict)
    #: The cells that only some kinds of worksheet show, by key of `fields.EXTRAS`; empty cells are left out.
    extras: dict[str, str | float] = field(default_factory=dict)


@dataclass(slots=True)
class WorksheetDraft:
    name: str
    rows: list[RowDraft]
    #: The highest rating, from 2 to 10.
    scale: int = 10
    #: Names of the custom columns.
    columns: list[str] = field(default_factory=list)
    #: The title block, as (label, value) pairs.
    title_block: list[tuple[str, str]] = field(default_factory=list)
    #: The key of a built-in AP table or of one of the project's; empty to follow the project.
    ap_table: str = ""
    #: A value of `choices.Kind`.
    kind: str = "design"
    #: In hours.
    design_life: float | None = None
    mission_time: float | None = None
