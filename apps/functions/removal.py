"""Deletes and merges items and functions. Whatever points at one by a foreign key is found here, in any app."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Project
from apps.projects.records import Record
from apps.web.errors import Conflict

from .choices import Mark
from .models import Item, Link, Node
from .trees import Tree

_MOST_NAMED = 5

#: Records that only say something about a link, and go when it does. Apps add theirs in `ready()`.
companions: set[type[Record]] = set()


def _pointing_at(model: type[Record], ids: Collection[UUID]) -> Iterator[tuple[models.ForeignKey, Any]]:
    """Records of other apps, each with the field by which it points."""
    for relation in model._meta.get_fields(include_hidden=True):
        if isinstance(relation, models.ManyToOneRel) and relation.related_model not in (model, Link):
            found = relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": ids})
            yield from ((relation.field, record) for record in found)


def _refuse(users: list[Any]) -> None:
    """Counts records by the worksheet or requirement that they belong to."""
    places: Counter[tuple[Any, UUID]] = Counter()
    for record in users:
        fields = {field.name: field for field in record._meta.concrete_fields if field.is_relation}
        owner = fields.get("worksheet") or fields.get("requirement")
        places[(owner.related_model, getattr(record, owner.attname)) if owner else (type(record), record.pk)] += 1
    conflicts = []
    for (model, pk), count in places.most_common(50):
        record = model._default_manager.get(pk=pk)
        label = f"{capfirst(model._meta.verbose_name)} “{Truncator(str(record)).chars(80)}”"
        url = record.get_absolute_url() if hasattr(record, "get_absolute_url") else None
        place = {"type": getattr(model, "record_type", ""), "id": str(pk), "label": label, "url": url}
        conflicts.append({"reason": "in_use", **place, "count": count})
    named = ", ".join(str(each["label"]) for each in conflicts[:_MOST_NAMED]) + (
        "…" if len(places) > _MOST_NAMED else ""
    )
    raise Conflict(_("Nothing was deleted, because it is used in: %(places)s.") % {"places": named}, conflicts)


def delete(
    user: User, project: Project, model: type[Node], ids: list[UUID], *, once: Idempotency | None = None
) -> Writer:
    """Deletes records with all that is under them, and their marks in the matrix."""
    with writing(project.pk, user, f"{model.record_type}.delete", once=once) as writer:
        if writer.repeated:
            return writer
        tree = Tree(writer, model)
        going = tree.under(tree.tops(ids))
        links = Link.objects.filter(**{f"{model.record_type}__in": going}).in_bulk()
        pointing = [record for _field, record in (*_pointing_at(model, going), *_pointing_at(Link, list(links)))]
        users = [record for record in pointing if type(record) not in companions]
        if users:
            _refuse(users)
        for record in (*model._default_manager.filter(pk__in=going), *links.values(), *pointing):
            writer.delete(record)
    return writer


def merge(
    user: User, project: Project, model: type[Node], ids: list[UUID], into: UUID, *, once: Idempotency | None = None
) -> Writer:
    """`into` takes over the others' parts, marks and uses, and their values where it has none."""
    with writing(project.pk, user, f"{model.record_type}.merge", once=once) as writer:
        if writer.repeated:
            return writer
        tree = Tree(writer, model)
        tree.require([*ids, into])
        if into in tree.under(tree.tops(ids)):
            raise ValidationError({"into": _("A line cannot be merged into itself, or into one of its own parts.")})
        for pk in dict.fromkeys(ids):
            tree.place(list(tree.children[pk]), into)
        tree.save()
        writer.flush()
        kept = model._default_manager.get(pk=into)
        for node in model._default_manager.filter(pk__in=ids).order_by("id"):
            if isinstance(node, Item) and isinstance(kept, Item):
                _take_values(writer, kept, node)
            _take_links(writer, kept, node)
            _replace(writer, node, kept)
    return writer


def _take_values(writer: Writer, kept: Item, other: Item) -> None:
    for names in (("part_number",), ("unit_cost",), ("failure_rate", "failure_rate_unit")):
        if getattr(kept, names[0]) in (None, "") and getattr(other, names[0]) not in (None, ""):
            writer.update(kept, **{name: getattr(other, name) for name in names})


def _take_links(writer: Writer, kept: Node, other: Node) -> None:
    end = kept.record_type
    far = "function_id" if end == "item" else "item_id"
    own = {getattr(link, far): link for link in Link.objects.filter(**{end: kept})}
    for link in Link.objects.filter(**{end: other}):
        if twin := own.get(getattr(link, far)):
            if link.mark == Mark.ESSENTIAL or not twin.mark:
                writer.update(twin, mark=link.mark)
            _replace(writer, link, twin)
        else:
            writer.update(link, **{f"{end}_id": kept.pk})


def _replace(writer: Writer, old: Record, new: Record) -> None:
    for field, record in list(_pointing_at(type(old), [old.pk])):
        if _has_twin(record, field, new):
            writer.delete(record)
        else:
            writer.update(record, **{field.attname: new.pk})
    writer.delete(old)
    writer.flush()


def _has_twin(record: Record, field: models.ForeignKey, new: Record) -> bool:
    """Whether pointing at `new` would make the record say what another already does."""
    keys = [each.fields for each in record._meta.constraints if isinstance(each, models.UniqueConstraint)]
    same = (
        {name: record.serializable_value(name) for name in key} | {field.name: new.pk}
        for key in keys
        if field.name in key
    )
    return any(type(record)._default_manager.filter(**values).exists() for values in same)
