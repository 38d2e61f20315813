"""How far a requirement reaches in the function tree: to its functions, and to all below them."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

K = TypeVar("K", bound=Hashable)


def with_ancestors(nodes: Iterable[K], parents: Mapping[K, K | None]) -> set[K]:
    """Those of `nodes` that are in the tree, and all above them."""
    found: set[K] = set()
    for start in nodes:
        node: K | None = start
        while node is not None and node in parents and node not in found:
            found.add(node)
            node = parents[node]
    return found


def with_descendants(nodes: Iterable[K], children: Mapping[K, Iterable[K]]) -> list[K]:
    """Each of `nodes`, followed by all below it; none twice."""
    found: dict[K, None] = {}
    waiting = list(nodes)[::-1]
    while waiting:
        if (node := waiting.pop()) not in found:
            found[node] = None
            waiting += list(children.get(node, ()))[::-1]
    return list(found)
