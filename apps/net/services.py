"""Links and unlinks modes, and keeps the net whole while modes are joined and restored."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.models import Mode, Worksheet
from apps.failures.services.worksheets import changing
from apps.projects.ledger import Idempotency, Writer
from apps.projects.records import Record
from apps.web.errors import Conflict

from .methods.graph import Edge, Graph, relation
from .models import MAX_LINKS, ModeLink
from .reading import NetMode, item_parents, read_links, read_modes

_MOST_NAMED = 12


class Linker:
    """Decides which links may be added, one after another, to the net as it stands."""

    def __init__(self, project_id: UUID) -> None:
        self.project_id = project_id
        links = read_links(project_id)
        self.graph, self.count = Graph(links), len(links)
        self.parents = item_parents(project_id)
        self.archived = {
            str(pk) for pk in Worksheet.objects.filter(project=project_id, archived=True).values_list("pk", flat=True)
        }

    def admit(self, lower: NetMode, upper: NetMode) -> bool:
        """Adds the link to `graph`, or refuses it with ValidationError. False where the net has it already."""
        if self.graph.has(lower.id, upper.id):
            return False
        if lower.id == upper.id:
            raise _refusal(_("A failure mode cannot be its own cause."))
        if cycle := self.graph.cycle(lower.id, upper.id):
            raise _refusal(_("This link would make a cycle: %(path)s.") % {"path": _named(self.project_id, cycle)})
        if relation(lower.item_id, upper.item_id, self.parents) == "reversed":
            message = _(
                "“%(upper)s” is a part of “%(lower)s”, and causes run up the item tree. Link them the other way."
            )
            raise _refusal(message % {"lower": lower.item[:80], "upper": upper.item[:80]})
        for mode in (lower, upper):
            if mode.worksheet in self.archived:
                raise _refusal(_("“%(mode)s” is in an archived worksheet.") % {"mode": mode.name})
        if self.count >= MAX_LINKS:
            raise _refusal(_("A project's failure net holds at most %(most)s links.") % {"most": f"{MAX_LINKS:,}"})
        self.graph.add(lower.id, upper.id)
        self.count += 1
        return True


def _refusal(message: str) -> ValidationError:
    return ValidationError({"upper": message})


def _named(project_id: UUID, path: list[str]) -> str:
    shown = path if len(path) <= _MOST_NAMED else [*path[: _MOST_NAMED - 2], "", *path[-2:]]
    modes = read_modes(project_id, Q(mode__in=list(filter(None, shown))))
    return " → ".join(modes[pk].name if pk in modes else "…" for pk in shown)


def link_modes(
    user: User,
    worksheet: Worksheet,
    pairs: Iterable[Edge],
    *,
    source: dict[str, Any] | None = None,
    once: Idempotency | None = None,
) -> Writer:
    """Makes each lower mode a cause of its upper one, all or none. The change stands in this worksheet's history."""
    with changing(user, worksheet, "net.link", once=once) as (writer, worksheet):
        if not writer.repeated:
            project, pairs = worksheet.project_id, list(pairs)
            modes = read_modes(project, Q(mode__in={pk for pair in pairs for pk in pair}))
            linker, made = Linker(project), []
            for lower, upper in pairs:
                for end, pk in (("lower", lower), ("upper", upper)):
                    if pk not in modes:
                        message = _("This failure mode is not in the project. Someone may have deleted it.")
                        raise ValidationError({end: message})
                if linker.admit(modes[lower], modes[upper]):
                    writer.create(ModeLink(project_id=project, lower=UUID(lower), upper=UUID(upper)))
                    made.append((lower, upper))
            if made:
                writer.detail = source or {"name": _named(project, list(made[0])) + " …" * (len(made) > 1)}
    return writer


def unlink_modes(user: User, worksheet: Worksheet, pk: UUID, *, once: Idempotency | None = None) -> Writer:
    with changing(user, worksheet, "net.unlink", once=once) as (writer, worksheet):
        if not writer.repeated:
            link = writer.fresh(ModeLink(pk=pk))
            if link.project_id != worksheet.project_id:
                raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."))
            writer.delete(link)
            writer.detail = {"name": _named(link.project_id, [str(link.lower), str(link.upper)])}
    return writer


def _touching(project_id: UUID, modes: list[UUID]) -> list[ModeLink]:
    return list(ModeLink.objects.filter(Q(lower__in=modes) | Q(upper__in=modes), project=project_id).order_by("id"))


def inherit(writer: Writer, heirs: dict[UUID, list[UUID]]) -> None:
    """Gives a joined mode's links to the mode that it joins, but for any that would close a cycle.

    The old links stay, dormant, so that undoing the join brings them back.
    """
    project = writer.project.pk
    if not (links := _touching(project, list(heirs))):
        return
    writer.flush()
    wanted = [
        (lower, upper)
        for link in links
        for lower in heirs.get(link.lower, [link.lower])
        for upper in heirs.get(link.upper, [link.upper])
    ]
    # A link to a mode that is deleted is handed on too, dormant, since that mode may yet be restored.
    stored = {(link.lower, link.upper) for link in _touching(project, [pk for each in heirs.values() for pk in each])}
    live = set(Mode.objects.filter(pk__in={pk for pair in wanted for pk in pair}).values_list("pk", flat=True))
    graph = Graph(read_links(project))
    for lower, upper in dict.fromkeys(wanted):
        if (lower, upper) in stored:
            continue
        if {lower, upper} <= live:
            if graph.cycle(str(lower), str(upper)):
                continue
            graph.add(str(lower), str(upper))
        writer.create(ModeLink(project_id=project, lower=lower, upper=upper))


def still_to_undo(writer: Writer, operations: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Leaves out links that someone has already removed, or made again."""
    own = [each["new"] or each["old"] for each in operations if each["type"] == ModeLink.record_type]
    if not own:
        return operations
    stored = ModeLink.objects.filter(project=writer.project, lower__in={state["lower"] for state in own})
    ids = {(str(link.lower), str(link.upper)): str(link.pk) for link in stored}

    def pending(operation: dict[str, Any]) -> bool:
        state = operation["new"] or operation["old"]
        return ids.get((state["lower"], state["upper"])) == (operation["id"] if operation["new"] else None)

    return [each for each in operations if each["type"] != ModeLink.record_type or pending(each)]


def refuse_cycles(writer: Writer, restored: list[Record]) -> None:
    """Stops an undo whose links or modes would close a cycle with links made since."""
    project = writer.project.pk
    modes = [record.pk for record in restored if isinstance(record, Mode)]
    woken = [record for record in restored if isinstance(record, ModeLink)]
    woken += _touching(project, modes) if modes else []
    if not woken:
        return
    writer.flush()
    graph = Graph(read_links(project))
    ordered = set(graph.top_down())
    for lower, upper in ((str(link.lower), str(link.upper)) for link in woken):
        if upper not in ordered and graph.has(lower, upper) and (cycle := graph.cycle(lower, upper)):
            message = _("Undoing this would make a cycle in the failure net: %(path)s. Remove one of its links first.")
            raise Conflict(message % {"path": _named(project, cycle)})
