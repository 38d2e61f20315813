"""Writes to a plan's candidates."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import cycle
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects import edits
from apps.projects.deletions import dependants
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change
from apps.projects.records import plain
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..candidates.cells import check_quantities, clean_cells
from ..candidates.matching import Directory
from ..models import Candidate, Entry, Plan, StageState
from ..sources import Source, read_sources
from ..staleness import FOLLOWED
from ..wording import COLUMNS

MOST_CANDIDATES = 10_000
ACTIONS = "csp.candidates."


@contextmanager
def changing(user: User, plan: Plan, verb: str, once: Idempotency | None) -> Iterator[tuple[Writer, Plan]]:
    """A change to the candidates, and the plan as it stands under the lock."""
    with writing(plan.project_id, user, ACTIONS + verb, scope=plan.pk, once=once) as writer:
        yield writer, writer.fresh(plan)


def make_room(plan: Plan, more: int) -> None:
    if Candidate.objects.filter(plan=plan).count() + more > MOST_CANDIDATES:
        raise ValidationError({"records": _("A plan holds at most 10,000 candidates.")})


def of_item(plan: Plan, item: UUID, source: Source) -> Candidate:
    """An unsaved candidate with the item's figures of today."""
    figures = source.figures(plan.severity_classes)
    return Candidate(plan=plan, item=item, basis={name: plain(figures[name]) for name in FOLLOWED}, **figures)


def match_lines(plan: Plan, lines: Sequence[Mapping[str, Any]]) -> list[Candidate | None]:
    """For each line the plan's candidate, else an unsaved one (`_state.adding`); None where it names several.

    A new one is tied to the project's item of that part number or name. Lines that name one part get one candidate.
    """
    known: Directory[Candidate] = Directory()
    items: Directory[UUID] = Directory()
    sources, taken = read_sources([plan.project_id]), set()
    for each in Candidate.objects.filter(plan=plan):
        known.add(each.name, each.part_number, each)
        taken.add(each.item)
    for pk, source in sources.items():
        items.add(source.name, source.part_number, pk)
    named: list[list[Candidate]] = []
    for line in lines:
        name, number = line.get("name") or "", line.get("part_number") or ""
        if not (found := known.find(name, number)):
            same = items.find(name, number)
            if len(same) == 1 and same[0] not in taken:
                found = [of_item(plan, same[0], sources[same[0]])]
                found[0].part_number = number or found[0].part_number
                taken.add(same[0])
            else:
                found = [Candidate(plan=plan, name=name or number, part_number=number)]
            known.add(found[0].name, found[0].part_number, found[0])
        named.append(found)
    # One part in two assemblies is two candidates. A list that has it as often, as an export does, gives them in order.
    twins = Counter(found[0].pk for found in named if len(found) > 1)
    turns = {found[0].pk: cycle(found) for found in named if twins[found[0].pk] == len(found)}
    return [found[0] if len(found) == 1 else next(turns.get(found[0].pk, iter([None]))) for found in named]


def ensure_candidates(
    writer: Writer, plan: Plan, lines: Sequence[Mapping[str, Any]], *, overwrite: bool = False
) -> list[Candidate]:
    """The candidate of each line, made where the plan lacks it. A line has a `name` or a `part_number`.

    It may have any other cell, as typed. Those fill a new candidate and the gaps of a known one; with `overwrite` they
    replace its figures. An empty cell changes nothing. Errors leave as `{"records": {index: {field: [message]}}}`.
    """
    cleaned, errors = [], {}
    for at, line in enumerate(lines):
        given = {name: value for name, value in line.items() if value not in (None, "")}
        try:
            cleaned.append(clean_cells(given if given.get("part_number") else {"name": ""} | given, plan.currency))
        except ValidationError as error:
            errors[at] = error.message_dict
    writer.flush()
    candidates, made = [], set()
    for at, candidate in enumerate([] if errors else match_lines(plan, cleaned)):
        if candidate is None:
            errors[at] = {"name": [_("Several candidates have this name. Give its part number.")]}
            continue
        if candidate._state.adding and candidate.pk not in made:
            made.add(writer.create(candidate).pk)
        free = overwrite or candidate.pk in made
        values = {
            name: value
            for name, value in cleaned[at].items()
            if value not in (None, getattr(candidate, name)) and (free or getattr(candidate, name) in (None, ""))
        }
        if values:
            writer.update(candidate, **values)
        try:
            check_quantities(candidate.minimum_quantity, candidate.fixed_quantity)
        except ValidationError as error:
            errors[at] = error.message_dict
        candidates.append(candidate)
    if errors:
        raise exceptions.ValidationError({"records": errors})
    make_room(plan, len(made))
    writer.flush()
    return candidates


def import_candidates(
    user: User,
    plan: Plan,
    lines: Sequence[Mapping[str, Any]],
    *,
    once: Idempotency | None = None,
    source: dict[str, Any] | None = None,
) -> Writer:
    """Adds the lines that are new and updates the others. `source` names their file."""
    with changing(user, plan, "import", once) as (writer, plan):
        if not writer.repeated:
            ensure_candidates(writer, plan, lines, overwrite=True)
            writer.detail = {"source": source} if source else {}
    return writer


def add_candidates(
    user: User, plan: Plan, records: Sequence[Mapping[str, Any]], *, once: Idempotency | None = None
) -> Writer:
    """Each record has cells, and may bring its own `id`."""
    with changing(user, plan, "add", once) as (writer, plan):
        if writer.repeated:
            return writer
        make_room(plan, len(records))
        ids = [each["id"] for each in records if "id" in each]
        if len(set(ids)) < len(ids) or Candidate.objects.filter(pk__in=ids).exists():
            raise ValidationError({"records": _("Each candidate needs an id of its own.")})
        errors = {}
        for at, record in enumerate(records):
            cells = {"name": "", **record}
            own = {"id": cells.pop("id")} if "id" in cells else {}
            try:
                made = writer.create(Candidate(plan=plan, **own, **clean_cells(cells, plan.currency)))
                check_quantities(made.minimum_quantity, made.fixed_quantity)
            except ValidationError as error:
                errors[at] = error.message_dict
        if errors:
            raise exceptions.ValidationError({"records": errors})
    return writer


def take_items(writer: Writer, plan: Plan, sources: Mapping[UUID, Source]) -> dict[UUID, Candidate]:
    """The candidate of each item. One that was typed or imported earlier is tied to its item, and keeps its figures."""
    untied: Directory[Candidate] = Directory()
    by_item, made = {}, 0
    for each in Candidate.objects.filter(plan=plan):
        if each.item:
            by_item[each.item] = each
        else:
            untied.add(each.name, each.part_number, each)
    for pk in [pk for pk in sources if pk not in by_item]:
        fresh = of_item(plan, pk, sources[pk])
        if same := [each for each in untied.find(fresh.name, fresh.part_number) if not each.item]:
            gaps = {name: getattr(fresh, name) for name in FOLLOWED if getattr(same[0], name) is None}
            # Where both have a figure and they differ, the want of a basis lists it for someone to settle.
            basis = same[0].basis | fresh.basis
            basis = {name: value for name, value in basis.items() if name not in FOLLOWED or value is None}
            by_item[pk] = writer.update(same[0], item=pk, basis=basis, **gaps)
        else:
            by_item[pk], made = writer.create(fresh), made + 1
    make_room(plan, made)
    writer.flush()
    return by_item


def add_items(
    user: User, plan: Plan, items: Sequence[UUID] | None = None, *, once: Idempotency | None = None
) -> Writer:
    """Copies those of `items` that the plan lacks. Without any: every item that has no items under it."""
    with changing(user, plan, "items", once) as (writer, plan):
        if writer.repeated:
            return writer
        sources = read_sources([plan.project_id])
        if items is None:
            items = [pk for pk, source in sources.items() if not source.assembly]
        if any(pk not in sources for pk in items):
            raise ValidationError({"items": _("Choose an item of this project.")})
        take_items(writer, plan, {pk: sources[pk] for pk in items})
    return writer


def edit_candidates(
    user: User, plan: Plan, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None
) -> Writer:
    def clean(candidate: Candidate, values: dict[str, Any]) -> dict[str, Any]:
        cleaned = clean_cells(values, plan.currency)
        check_quantities(*(cleaned.get(key, getattr(candidate, key)) for key in ("minimum_quantity", "fixed_quantity")))
        return cleaned

    with changing(user, plan, "update", once) as (writer, plan):
        if not writer.repeated:
            edits.apply(writer, Candidate.objects.filter(plan=plan), changes, COLUMNS.keys(), clean)
    return writer


def delete_candidates(user: User, plan: Plan, ids: Sequence[UUID], *, once: Idempotency | None = None) -> Writer:
    """Their lines in the stages go with them, so one that a decided stage lists must stay."""
    with changing(user, plan, "delete", once) as (writer, plan):
        if writer.repeated:
            return writer
        going = Candidate.objects.filter(plan=plan).in_bulk(ids)
        if len(going) < len(set(ids)):
            raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."))
        if entry := Entry.objects.filter(candidate__in=going, stage__state=StageState.DECIDED).first():
            raise Conflict(_("“%(name)s” is in a decided stage, and must stay.") % {"name": entry.candidate})
        for record in dependants(Candidate, list(going)):
            writer.delete(record)
        for candidate in going.values():
            writer.delete(candidate)
    return writer


def undo(user: User, plan: Plan, number: int, *, once: Idempotency | None = None) -> Writer:
    """Takes back one of the user's own changes to these candidates."""
    with changing(user, plan, "undo", once) as (writer, plan):
        if writer.repeated:
            return writer
        own = Change.objects.filter(project=plan.project_id, scope=plan.pk, author=user, action__startswith=ACTIONS)
        if (change := own.filter(number=number).first()) is None:
            raise ValidationError({"change": _("That is not a change of yours to these candidates.")})
        restored = revert(writer, change.as_dict()["operations"])
        make_room(plan, 0)
        stages = {each.stage_id for each in restored if isinstance(each, Entry)}
        tied = [item for item in Candidate.objects.filter(plan=plan).values_list("item", flat=True) if item]
        if len(set(tied)) < len(tied) or plan.stages.filter(pk__in=stages, state=StageState.DECIDED).exists():
            raise Conflict(_("This cannot be undone, because it has been changed since."))
        writer.detail = {"undoes": number}
    return writer
