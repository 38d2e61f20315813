"""An item's story is a list of sections, which any app may add to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from uuid import UUID

from django_stubs_ext import StrOrPromise

from apps.functions.models import Item
from apps.projects.models import Project
from apps.reports.blocks import Block
from apps.web.registry import Slot


@dataclass(frozen=True)
class Subject:
    """The item whose story is told, and what every section needs to know of it."""

    project: Project
    item: Item
    #: By id: the item, and everything below it where the story takes in its parts.
    items: Mapping[UUID, Item]
    #: The worksheets that have failure modes of those items, and the spares plans that list one of them.
    worksheets: frozenset[UUID]
    spares_plans: frozenset[UUID]


@dataclass(frozen=True)
class Section:
    """Sections with one `key` stand under one heading. One that has nothing to tell gives no blocks."""

    order: int
    key: str
    title: StrOrPromise
    blocks: Callable[[Subject], Sequence[Block]]


#: This app's own have the orders 10 to 90; the last of them has the key "decisions".
story_sections: Slot[Section] = Slot()
