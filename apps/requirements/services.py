"""Writes to the requirements and the failure definitions, and the requirements that no failure mode answers."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.failures.models import Mode
from apps.functions.models import Function
from apps.functions.services import named
from apps.projects import edits, positions
from apps.projects.access import only_among
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from .lists import DEFINITIONS, MOST_ENTRIES, REQUIREMENTS, Listing
from .methods.naming import key_of
from .methods.reach import with_ancestors
from .models import Allocation, Entry, Requirement

#: Links made or removed by one request.
MOST_LINKS = 50_000
#: Of a function's name.
LONGEST_NAME = 1_000


def uncovered(project: Project) -> list[Requirement]:
    """Those that reach no failure mode through their functions or those functions' descendants, in order."""
    requirements = list(Requirement.objects.filter(project=project))
    if not requirements:
        return []
    modes = Mode.objects.filter(worksheet__project=project, worksheet__archived=False).exclude(text="")
    failing = modes.values_list("link__function", flat=True).distinct()
    reached = with_ancestors(failing, dict(Function.objects.filter(project=project).values_list("id", "parent")))
    pairs = Allocation.objects.filter(project=project).values_list("requirement", "function")
    covered = {requirement for requirement, function in pairs if function in reached}
    return [each for each in requirements if each.pk not in covered]


def add(
    user: User,
    project: Project,
    listing: Listing,
    records: Sequence[dict[str, Any]],
    *,
    once: Idempotency | None = None,
) -> Writer:
    """Appends entries. Each may bring its own `id`."""
    with writing(project.pk, user, listing.action("add"), once=once) as writer:
        if writer.repeated:
            return writer
        ids = [each["id"] for each in records if "id" in each]
        if len(set(ids)) < len(ids) or listing.model.objects.filter(pk__in=ids).exists():
            raise Conflict(_("One of these ids is already in use."))
        made = append(writer, listing, len(records))
        errors: dict[int, Any] = {}
        taken = set(_references(listing, project))
        for at, (entry, values) in enumerate(zip(made, records, strict=True)):
            try:
                entry.pk = values.get("id", entry.pk)
                typed = {name: values[name] for name in listing.fields if name in values}
                writer.update(writer.create(entry), **edits.clean_fields(entry, typed))
                if entry.reference and key_of(entry.reference) in taken:
                    raise ValidationError({"reference": _repeated(entry.reference)})
                taken.add(key_of(entry.reference))
            except ValidationError as error:
                errors[at] = error.message_dict
        if errors:
            raise exceptions.ValidationError({"records": errors})
    return writer


def append(writer: Writer, listing: Listing, count: int) -> list[Entry]:
    """Empty entries for the end of the list, not yet given to the writer."""
    entries = listing.of(writer.project)
    if entries.count() + count > MOST_ENTRIES:
        raise ValidationError({"records": too_many()})
    last = entries.aggregate(last=Max("position"))["last"]
    return [listing.model(project=writer.project, position=key) for key in positions.between(last, None, count)]


def too_many() -> str:
    return _("A project's list holds at most %(most)s lines.") % {"most": f"{MOST_ENTRIES:,}"}


def edit(
    user: User,
    project: Project,
    listing: Listing,
    changes: Sequence[dict[str, Any]],
    *,
    once: Idempotency | None = None,
) -> Writer:
    with writing(project.pk, user, listing.action("update"), once=once) as writer:
        if writer.repeated:
            return writer
        edited = {each.pk: each for each in edits.apply(writer, listing.of(project), changes, listing.fields)}
        # Checked last, so that two lines can swap their references in one request.
        if renamed := {at: edited[each["id"]] for at, each in enumerate(changes) if each["field"] == "reference"}:
            writer.flush()
            uses = _references(listing, project)
            twice = {at: each.reference for at, each in renamed.items() if uses[key_of(each.reference)] > 1}
            if twice:
                errors: Any = {at: {"value": [_repeated(reference)]} for at, reference in twice.items()}
                raise exceptions.ValidationError({"edits": errors})
    return writer


def _references(listing: Listing, project: Project) -> Counter[str]:
    return Counter(map(key_of, listing.of(project).exclude(reference="").values_list("reference", flat=True)))


def _repeated(reference: str) -> str:
    return _("Another line already has the reference “%(reference)s”.") % {"reference": reference}


def delete(
    user: User, project: Project, listing: Listing, ids: Collection[UUID], *, once: Idempotency | None = None
) -> Writer:
    with writing(project.pk, user, listing.action("delete"), once=once) as writer:
        if not writer.repeated:
            entries = _entries(listing, project, ids)
            for record in (*entries, *Allocation.objects.filter(requirement__in=[each.pk for each in entries])):
                writer.delete(record)
    return writer


def _entries(listing: Listing, project: Project, ids: Collection[UUID]) -> list[Any]:
    entries = list(listing.of(project).filter(pk__in=ids))
    if len(entries) < len(set(ids)):
        raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."))
    return entries


def link(
    user: User,
    project: Project,
    listing: Listing,
    ids: Collection[UUID],
    *,
    add: Sequence[UUID] = (),
    remove: Collection[UUID] = (),
    create: Sequence[str] = (),
    once: Idempotency | None = None,
) -> Writer:
    """Links entries to functions. `create` names functions, which are made where the project has none so named."""
    with writing(project.pk, user, listing.action("link"), once=once) as writer:
        if writer.repeated:
            return writer
        if len(ids) * (len(add) + len(create)) > MOST_LINKS:
            raise ValidationError({"add": _("Make at most %(most)s links at a time.") % {"most": f"{MOST_LINKS:,}"}})
        functions = Function.objects.filter(project=project)
        known = functions.in_bulk(add) | only_among(functions, remove, "remove").in_bulk()
        if not known.keys() >= set(add):
            raise ValidationError({"add": _("This project has no such function. Someone may have deleted it.")})
        added = [*(known[each] for each in add), *functions_named(writer, create).values()]
        if listing is DEFINITIONS and len(set(added)) > 1:
            raise ValidationError({"add": _("A failure definition concerns one function at most.")})
        entries = _entries(listing, project, ids)
        relink(writer, listing, {each: [one.pk for one in added] for each in entries}, lambda pk: pk in remove)
        names = [f"+ {each}" for each in added] + [f"− {known[each]}" for each in remove if each in known]
        if writer.operations():
            subjects = ", ".join(each.reference or each.text[:40] for each in entries[:5]) + "…" * (len(entries) > 5)
            writer.detail = {"name": f"{subjects}: {', '.join(names)}"[:500]}
    return writer


def functions_named(writer: Writer, names: Iterable[str]) -> dict[str, Function]:
    wanted = list(dict.fromkeys(names))
    found = named(Function, writer.project.pk, wanted)
    return {name: found.get(name) or writer.create(Function(project=writer.project, name=name)) for name in wanted}


def relink(writer: Writer, listing: Listing, wanted: dict[Any, list[UUID]], drops: Callable[[UUID], bool]) -> None:
    """Gives each entry its `wanted` functions, and takes away those of its others that `drops` picks."""
    if listing is not REQUIREMENTS:
        for entry, functions in wanted.items():
            if functions or (entry.function_id and drops(entry.function_id)):
                writer.update(entry, function_id=next(iter(functions), None))
        return
    missing = {(entry.pk, function): None for entry, functions in wanted.items() for function in functions}
    for each in Allocation.objects.filter(requirement__in=[entry.pk for entry in wanted]):
        if (each.requirement_id, each.function_id) in missing:
            del missing[each.requirement_id, each.function_id]
        elif drops(each.function_id):
            writer.delete(each)
    for requirement, function in missing:
        writer.create(Allocation(project=writer.project, requirement_id=requirement, function_id=function))


def undo(user: User, project: Project, listing: Listing, number: int, *, once: Idempotency | None = None) -> Writer:
    """Inverts change `number` of this list. Undoing an undo is the redo."""
    with writing(project.pk, user, listing.action("undo"), once=once) as writer:
        if writer.repeated:
            return writer
        change = Change.objects.filter(project=project, number=number, action__startswith=listing.action("")).first()
        if change is None:
            raise ValidationError({"change": _("This list has no such change that can be undone.")})
        restored = revert(writer, change.as_dict()["operations"])
        uses = _references(listing, project)
        for each in restored:
            if isinstance(each, Entry) and uses[key_of(each.reference)] > 1:
                raise Conflict(_repeated(each.reference))
        writer.detail = {"undoes": number}
    return writer
