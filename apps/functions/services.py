from collections.abc import Iterable
from typing import TypeVar
from uuid import UUID

from django.db.models import Q

from apps.projects.ledger import Writer

from .models import Link, Node

N = TypeVar("N", bound=Node)

#: The ids of a link's item and function.
Cell = tuple[UUID | None, UUID | None]


def named(model: type[N], project_id: UUID, names: Iterable[str]) -> dict[str, N]:
    """The project's items or functions of these names. Where several share a name, the oldest."""
    nodes = model._default_manager.filter(project=project_id, name__in=set(names)).order_by("-id")
    return {node.name: node for node in nodes}


def links_for(writer: Writer, cells: Iterable[Cell]) -> dict[Cell, Link]:
    """The link of each cell, made where there is none yet."""
    wanted = set(cells)
    if not wanted:
        return {}
    writer.flush()
    items, functions = zip(*wanted, strict=True)
    candidates = Link.objects.filter(
        Q(item__in=items) | Q(item=None), Q(function__in=functions) | Q(function=None), project=writer.project
    )
    links = {(link.item_id, link.function_id): link for link in candidates}
    for item, function in wanted - links.keys():
        links[item, function] = writer.create(Link(project=writer.project, item_id=item, function_id=function))
    return links
