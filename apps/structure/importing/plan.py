"""Matches a file's lines to the records that the project has, so that importing again duplicates nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError

from apps.functions.models import Node
from apps.functions.trees import Tree, nodes_of, shape_fault, size_fault
from apps.projects.ledger import Writer

from .lines import Line


def _key(text: str) -> str:
    return " ".join(text.casefold().split())


def _number(node: Any) -> str:
    return _key(getattr(node, "part_number", ""))


class Plan:
    """Each line's record, old or new, and the parent that it is to have. Nothing is written until `write`."""

    def __init__(self, model: type[Node], project_id: UUID, lines: list[Line], *, moving: bool = True) -> None:
        self.model, self.lines, self.moving = model, lines, moving
        self.old: dict[UUID, Node] = {node.pk: node for node in nodes_of(model, project_id)}
        self.parents = {pk: node.parent_id for pk, node in self.old.items()}
        self.nodes: dict[Line, Node] = {}
        #: Lines that more than one record could have been meant by.
        self.unsure: list[Line] = []
        self._taken: set[UUID] = set()
        self._numbers = Counter(filter(None, map(_number, lines)))
        self._names = Counter(_key(line.name) for line in lines)
        self._nested = any(line.parent for line in lines)
        self._index: dict[tuple[Any, ...], list[Node]] = defaultdict(list)
        for node in self.old.values():
            for key in (("number", _number(node)), ("name", _key(node.name))):
                self._index[key].append(node)
                self._index[node.parent_id, *key].append(node)
        for line in lines:
            parent = self.nodes[line.parent].pk if line.parent else None
            node = self._match(line, parent) or model(project_id=project_id, name=line.name)
            self.nodes[line] = node
            self._taken.add(node.pk)
            if node.pk not in self.old or (moving and (parent or (self._nested and line.own and self._movable(node)))):
                self.parents[node.pk] = parent
        self.fault = (len(self.parents) > len(self.old) and size_fault(len(self.parents))) or shape_fault(self.parents)

    def _match(self, line: Line, parent: UUID | None) -> Node | None:
        number, name = _number(line), _key(line.name)

        def free(*key: Any) -> Iterable[Node]:
            nodes = (node for node in self._index.get(key, ()) if node.pk not in self._taken) if key[-1] else ()
            # A name does not claim a record whose part number another line has.
            return (node for node in nodes if key[-2] == "number" or not (number and _number(node) in self._numbers))

        for key in (("number", number), ("name", name)):
            if node := next(iter(free(parent, *key)), None):
                return node
        if not line.own and (node := next(iter(free("number", name)), None)):
            return node
        for key, count in ((("number", number), self._numbers[number]), (("name", name), self._names[name])):
            if count != 1:
                continue
            nodes = [node for node in free(*key) if key[0] == "number" or not (number and _number(node))]
            nodes = [node for node in nodes if parent is None or not self.moving or self._movable(node)]
            if len(nodes) > 1 and parent is None:
                self.unsure.append(line)
            if len(nodes) == 1 or (nodes and parent is None):
                return nodes[0]
        return None

    def _movable(self, node: Node) -> bool:
        """A part that stands in an assembly which the file does not mention stays there, and is used once more."""
        above = self.old.get(node.parent_id) if node.parent_id else None
        return above is None or _number(above) in self._numbers or _key(above.name) in self._names

    def changes(self, line: Line) -> dict[str, Any]:
        node = self.nodes[line]
        return {name: value for name, value in line.values.items() if getattr(node, name) != value}

    def state(self, line: Line) -> str:
        node = self.nodes[line]
        if node.pk not in self.old:
            return "new"
        return "updated" if self.parents[node.pk] != node.parent_id or (self.moving and self.changes(line)) else "same"

    def write(self, writer: Writer) -> None:
        if self.fault:
            raise ValidationError(self.fault)
        tree = Tree(writer, self.model)
        families: dict[UUID | None, list[UUID]] = defaultdict(list)
        for line, node in self.nodes.items():
            if node.pk not in self.old:
                tree.create(node)
            if (self.moving or node.pk not in self.old) and (changes := self.changes(line)):
                writer.update(node, **changes)
            families[self.parents[node.pk]].append(node.pk)
        for parent, ids in families.items():
            staying = [pk for pk in tree.children[parent] if self.parents[pk] == parent]
            # The file's order counts only where the file has all of the siblings.
            if self.moving and set(staying) <= set(ids) and ids[: len(staying)] != staying:
                tree.place(ids, parent)
            else:
                there = set(staying)
                tree.place([pk for pk in ids if pk not in there], parent)
        tree.save()
