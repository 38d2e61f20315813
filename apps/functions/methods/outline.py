"""A tree as an outline: each record after its parent."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import TypeVar

K = TypeVar("K", bound=Hashable)

MAX_DEPTH = 20
MAX_NODES = 20_000


def depths(parents: Mapping[K, K | None]) -> dict[K, int]:
    """The depth of each key from 0, in outline order. Siblings keep their order; a cycle is left out."""
    children: dict[K | None, list[K]] = defaultdict(list)
    for key, parent in parents.items():
        children[parent].append(key)
    found: dict[K, int] = {}
    waiting = [(key, 0) for key in reversed(children[None])]
    while waiting:
        key, depth = waiting.pop()
        found[key] = depth
        waiting += ((child, depth + 1) for child in reversed(children[key]))
    return found
