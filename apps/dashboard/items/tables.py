"""The tables of a story, in which the item is named only where there are several."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.reports.blocks import Block, Column, Table, Value

from .facts import Facts

#: The column that `table` leaves out of a story of one item.
ITEM = "item"


def item_column() -> Column:
    return Column(ITEM, _("Item"))


def table(
    facts: Facts, key: str, columns: Sequence[Column], lines: Iterable[tuple[str, Sequence[Value]]], **more: Any
) -> list[Block]:
    """Each line is a link and its values. No lines make no table, and a column that is empty throughout is dropped."""
    listed = list(lines)
    kept = [
        at
        for at, column in enumerate(columns)
        if (facts.several or column.key != ITEM) and any(values[at] not in (None, "") for _link, values in listed)
    ]
    if not kept:
        return []
    rows = [[values[at] for at in kept] for _link, values in listed]
    links = [link for link, _values in listed]
    return [Table(key=key, columns=[columns[at] for at in kept], rows=rows, links=links, **more)]
