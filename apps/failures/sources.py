"""Where a project's own scales and AP tables come from. The app that stores them fills this in `ready()`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from .methods.priority import PriorityTable

#: What a project has put in place of a built-in scale's cells, by `scales.cell_key`.
Cells = Mapping[str, Any]


@dataclass
class Sources:
    #: (project, the scale's highest rating)
    scale_cells: Callable[[UUID, int], Cells] = lambda project, top: {}
    #: All of a project's own tables.
    ap_tables: Callable[[UUID], list[PriorityTable]] = lambda project: []
    #: (project, key)
    ap_table: Callable[[UUID, str], PriorityTable | None] = lambda project, key: None


sources = Sources()
