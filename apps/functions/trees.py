"""Adds, edits and moves the records of a project's tree of items or of functions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects import edits, positions
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project
from apps.projects.records import plain
from apps.web.errors import Conflict

from . import values
from .methods.outline import MAX_DEPTH, MAX_NODES, depths
from .models import Node

STEPS = ("indent", "outdent", "up", "down")


def nodes_of(model: type[Node], project_id: UUID) -> QuerySet[Any]:
    """Siblings are in order. PostgreSQL puts those without a position last."""
    return model._default_manager.filter(project=project_id).order_by("position", "id")


def outline(model: type[Node], project_id: UUID) -> list[dict[str, Any]]:
    """The whole tree as JSON values, each record after its parent and with its `depth` from 0."""
    nodes = {
        node["id"]: node
        for node in nodes_of(model, project_id).values("id", "parent", "position", *values.FIELDS[model])
    }
    order = depths({pk: node["parent"] for pk, node in nodes.items()})
    return [plain(nodes[pk]) | {"depth": depth} for pk, depth in order.items()]


def shape_fault(parents: Mapping[Any, Any]) -> str:
    """Why these cannot be a tree, if they cannot."""
    found = depths(parents)
    if len(found) < len(parents):
        return _("Nothing can stand under itself, or under one of its own parts.")
    if max(found.values(), default=0) >= MAX_DEPTH:
        return _("A tree has at most %(most)d levels.") % {"most": MAX_DEPTH}
    return ""


def size_fault(count: int) -> str:
    return _("A tree has at most %(most)s lines.") % {"most": f"{MAX_NODES:,}"} if count > MAX_NODES else ""


class Tree:
    """One tree for the length of a change. It holds the shape, and loads a record only to change it."""

    def __init__(self, writer: Writer, model: type[Node]) -> None:
        writer.flush()
        self.writer, self.model = writer, model
        self.parents: dict[UUID, UUID | None] = {}
        self.children: dict[UUID | None, list[UUID]] = defaultdict(list)
        self._keys: dict[UUID, str | None] = {}
        self._moved: set[UUID] = set()
        self._made: dict[UUID, Node] = {}
        for pk, parent, key in nodes_of(model, writer.project.pk).values_list("id", "parent", "position"):
            self.parents[pk], self._keys[pk] = parent, key
            self.children[parent].append(pk)

    def require(self, ids: Iterable[UUID | None]) -> None:
        if gone := [pk for pk in ids if pk and pk not in self.parents]:
            conflicts = [{"id": str(pk), "reason": "deleted"} for pk in gone]
            raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."), conflicts)

    def under(self, ids: Iterable[UUID]) -> list[UUID]:
        """These and all below them."""
        found = list(ids)
        for pk in found:
            found += self.children[pk]
        return found

    def tops(self, ids: Iterable[UUID]) -> list[UUID]:
        """Those of `ids` that are not under another of them, in outline order."""
        chosen = set(ids)
        self.require(chosen)
        tops: list[UUID] = []
        level = None
        for pk, depth in depths(self.parents).items():
            if level is None or depth <= level:
                level = depth if pk in chosen else None
                tops += [pk] if pk in chosen else []
        return tops

    def create(self, node: Node) -> None:
        """Give it a place next."""
        self._made[node.pk] = self.writer.create(node)

    def place(
        self, ids: list[UUID], parent: UUID | None, after: UUID | None = None, before: UUID | None = None
    ) -> None:
        """Next to a child of `parent`, or else after them all."""
        moving = set(ids)
        for old in {self.parents[pk] for pk in ids if pk in self.parents}:
            self.children[old] = [pk for pk in self.children[old] if pk not in moving]
        siblings = self.children[parent]
        at = siblings.index(after) + 1 if after else siblings.index(before) if before else len(siblings)
        siblings[at:at] = ids
        self.parents.update(dict.fromkeys(ids, parent))
        self._keys.update(dict.fromkeys(ids))
        self._moved |= moving

    def save(self) -> None:
        if fault := shape_fault(self.parents):
            raise ValidationError({"parent": fault})
        for parent in {self.parents[pk] for pk in self._moved}:
            self._give_keys(self.children[parent])
        records = self.model._default_manager.in_bulk(self._moved - self._made.keys()) | self._made
        for pk, record in records.items():
            self.writer.update(record, parent_id=self.parents[pk], position=self._keys[pk])
        self._moved.clear()

    def _give_keys(self, siblings: list[UUID]) -> None:
        """Those after the last that moved, and that never had a key, stay without."""
        last = max(at for at, pk in enumerate(siblings) if pk in self._moved)
        low, run = None, []
        for at, pk in enumerate([*siblings, None]):
            high = self._keys[pk] if pk else None
            # An undo can bring back a key that another record has since been given.
            if pk and (at <= last if high is None else low is not None and high <= low):
                run.append(pk)
            elif high or not pk:
                self._keys.update(zip(run, positions.between(low, high, len(run)), strict=True))
                self._moved.update(run)
                low, run = high, []


def add(
    user: User,
    project: Project,
    model: type[Node],
    records: Sequence[dict[str, Any]],
    *,
    once: Idempotency | None = None,
) -> Writer:
    """Each record may give its `id`, and a `parent` or the sibling that it comes `after`, new or old."""
    with writing(project.pk, user, f"{model.record_type}.add", once=once) as writer:
        if writer.repeated:
            return writer
        tree = Tree(writer, model)
        if fault := size_fault(len(tree.parents) + len(records)):
            raise ValidationError({"records": fault})
        ids = [record["id"] for record in records if "id" in record]
        logged = Change.objects.filter(project=project, records__overlap=ids)
        if len(set(ids)) < len(ids) or model._default_manager.filter(pk__in=ids).exists() or logged.exists():
            raise ValidationError({"records": _("Each new line needs an id that has never been used.")})
        errors: dict[int, Any] = {}
        for index, record in enumerate(records):
            node = model(project=writer.project, **({"id": record["id"]} if "id" in record else {}))
            given = {"name": ""} | {name: record[name] for name in values.FIELDS[model] if name in record}
            good, faults = values.sift(node, given)
            if faults:
                errors[index] = {name: [message] for name, message in faults.items()}
            after = record.get("after")
            tree.require([after, record.get("parent")])
            tree.create(node)
            writer.update(node, **good)
            tree.place([node.pk], tree.parents[after] if after else record.get("parent"), after)
        if errors:
            raise exceptions.ValidationError({"records": errors})
        tree.save()
    return writer


def edit(
    user: User,
    project: Project,
    model: type[Node],
    changes: Sequence[dict[str, Any]],
    *,
    once: Idempotency | None = None,
) -> Writer:
    with writing(project.pk, user, f"{model.record_type}.edit", once=once) as writer:
        if not writer.repeated:
            edits.apply(writer, nodes_of(model, project.pk), changes, values.FIELDS[model], values.clean)
    return writer


def move(
    user: User,
    project: Project,
    model: type[Node],
    ids: list[UUID],
    *,
    step: str = "",
    parent: UUID | None = None,
    after: UUID | None = None,
    before: UUID | None = None,
    once: Idempotency | None = None,
) -> Writer:
    """Moves records with all that is under them: by one of STEPS, next to a record, or to the end of `parent`."""
    with writing(project.pk, user, f"{model.record_type}.move", once=once) as writer:
        if writer.repeated:
            return writer
        tree = Tree(writer, model)
        tops, anchor = tree.tops(ids), after or before
        tree.require([parent, anchor])
        if anchor in tops:
            raise ValidationError({"ids": _("Lines cannot be moved next to one of themselves.")})
        if step:
            groups = defaultdict(list)
            for pk in tops:
                groups[tree.parents[pk]].append(pk)
            for group in groups.values():
                _step(tree, group, step)
        else:
            tree.place(tops, tree.parents[anchor] if anchor else parent, after, before)
        tree.save()
    return writer


def _step(tree: Tree, group: list[UUID], step: str) -> None:
    """A step that has nowhere to go changes nothing."""
    parent = tree.parents[group[0]]
    siblings = tree.children[parent]
    first, last = siblings.index(group[0]), siblings.index(group[-1])
    if step == "indent" and first:
        tree.place(group, siblings[first - 1])
    elif step == "outdent" and parent:
        tree.place(group, tree.parents[parent], after=parent)
    elif step == "up" and first:
        tree.place(group, parent, before=siblings[first - 1])
    elif step == "down" and last + 1 < len(siblings):
        tree.place(group, parent, after=siblings[last + 1])
