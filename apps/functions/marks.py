"""Marks cells of the relationship matrix."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Project
from apps.web.errors import Conflict

from .models import Function, Item, Link
from .trees import nodes_of

MOST_MARKS = 20_000


def mark(user: User, project: Project, cells: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    """Each cell is `item`, `function`, `mark` and perhaps the mark that is `expected` there. All of them or none."""
    with writing(project.pk, user, "matrix.mark", once=once) as writer:
        if not writer.repeated:
            write_marks(writer, cells)
    return writer


def write_marks(writer: Writer, cells: Sequence[dict[str, Any]]) -> None:
    writer.flush()
    items, functions = (
        set(
            nodes_of(model, writer.project.pk).filter(pk__in={cell[end] for cell in cells}).values_list("pk", flat=True)
        )
        for model, end in ((Item, "item"), (Function, "function"))
    )
    found = Link.objects.filter(item__in=items, function__in=functions)
    links: dict[tuple[UUID | None, UUID | None], Link] = {(link.item_id, link.function_id): link for link in found}
    conflicts = []
    for (item, function), cell in {(cell["item"], cell["function"]): cell for cell in cells}.items():
        link, place = links.get((item, function)), {"item": str(item), "function": str(function)}
        current = link.mark if link else ""
        if item not in items or function not in functions:
            conflicts.append({**place, "reason": "deleted"})
        elif current not in (cell.get("expected", current), cell["mark"]):
            conflicts.append({**place, "reason": "changed", "current": current, "value": cell["mark"]})
        elif link and current != cell["mark"]:
            writer.update(link, mark=cell["mark"])
        elif not link and cell["mark"]:
            writer.create(Link(project=writer.project, item_id=item, function_id=function, mark=cell["mark"]))
    if conflicts:
        raise Conflict(_("Someone changed this first. Nothing was saved."), conflicts)
