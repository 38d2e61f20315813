"""What several sections of a story rest on, each read once."""

from functools import cache, cached_property
from typing import NamedTuple
from uuid import UUID

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast
from django.urls import reverse

from apps.csp.models import Candidate
from apps.failures.methods.ratings import Rating, assess
from apps.failures.models import Action, Mode, Row, Worksheet
from apps.failures.rows import shown_severity
from apps.functions.models import Item
from apps.functions.trees import nodes_of
from apps.growth.models import Result
from apps.production.assessing import Assessed, Unmatched, read_sheet
from apps.production.loop import Loop, Tie
from apps.production.sources import key_of

from .story import Subject

_URGENCY = {"H": 3, "M": 2, "L": 1, None: 0}


class Rated(NamedTuple):
    """A row with no more than it takes to count and rank it: an assembly may have 100,000. Ids are text."""

    id: str
    worksheet: str
    mode: str
    link: str
    item: str
    rpn: int | None
    ap: str | None
    action_required: bool | None

    @property
    def urgency(self) -> tuple[bool, int, int]:
        return bool(self.action_required), _URGENCY[self.ap], self.rpn or 0


class Production(NamedTuple):
    rows: list[tuple[Assessed, Tie | None]]
    unmatched: list[Unmatched]


def item_url(pk: UUID | str) -> str:
    return reverse("item", args=[pk])


def path_to(item: Item) -> list[Item]:
    """Its assemblies, from the top."""
    parent = item.parent
    return [*path_to(parent), parent] if isinstance(parent, Item) else []


class Facts(Subject):
    """Use it under `ledger.consistent_read`. Archived worksheets count for nothing."""

    #: The most rows that a table shows.
    limit: int
    #: The parts of each item of the project that has any, in the tree's order.
    children: dict[UUID | None, list[Item]]

    @classmethod
    def of(cls, item: Item, *, parts: bool, limit: int) -> "Facts":
        children: dict[UUID | None, list[Item]] = {}
        alone = not item.children.exists()
        for each in () if alone else nodes_of(Item, item.project_id):
            children.setdefault(each.parent_id, []).append(each)
        items = {each.pk: each for each in (_family(item, children) if parts else [item])}
        modes = Mode.objects.filter(link__item__in=items, worksheet__archived=False)
        candidates = Candidate.objects.filter(item__in=items, plan__project=item.project_id)
        facts = cls(
            item.project,
            item,
            items,
            frozenset(modes.values_list("worksheet", flat=True).distinct()),
            frozenset(candidates.order_by().values_list("plan", flat=True).distinct()),
        )
        vars(facts).update(limit=limit, children=children)
        return facts

    def family(self, item: Item) -> list[Item]:
        return _family(item, self.children)

    @property
    def several(self) -> bool:
        """Whether a table must say which item each line is of."""
        return len(self.items) > 1

    @cached_property
    def sheets(self) -> dict[str, Worksheet]:
        return {str(each.pk): each for each in self.project.worksheets.filter(pk__in=self.worksheets).order_by("id")}

    @property
    def modes(self) -> QuerySet[Mode]:
        return Mode.objects.filter(worksheet__in=self.worksheets, link__item__in=self.items)

    @property
    def actions(self) -> QuerySet[Action]:
        return Action.objects.filter(worksheet__in=self.worksheets, row__mode__link__item__in=self.items)

    @property
    def failed_trials(self) -> QuerySet[Result]:
        failed = Result.objects.filter(plan__project=self.project, counted=True, failures__gt=0)
        return failed.filter(mode__in=self.modes.values("pk"))

    @cached_property
    def rows(self) -> list[Rated]:
        """The most urgent first, and equals in the order of their worksheets."""
        assessed = cache(lambda sheet, *rating: assess(Rating(*rating), self.sheets[sheet].table))
        ids = (Cast(name, TextField()) for name in ("id", "worksheet", "mode", "mode__link", "mode__link__item"))
        found = Row.objects.filter(worksheet__in=self.worksheets, mode__link__item__in=self.items)
        ratings = (shown_severity(), "cause__occurrence", "cause__detection")
        rows = []
        for each in found.order_by("worksheet", "position", "id").values_list(*ids, *ratings):
            result = assessed(each[1], *each[5:])
            rows.append(Rated._make((*each[:5], result.rpn, result.ap, result.action_required)))
        return sorted(rows, key=lambda row: row.urgency, reverse=True)

    @cached_property
    def row_ids(self) -> dict[str, list[str]]:
        """By worksheet. The one with the most urgent row comes first."""
        found: dict[str, list[str]] = {}
        for row in self.rows:
            found.setdefault(row.worksheet, []).append(row.id)
        return found

    @cached_property
    def named_modes(self) -> set[str]:
        """As in the matrix, a mode without text is not counted."""
        return set(self.modes.exclude(text="").values_list(Cast("id", TextField()), flat=True))

    @cached_property
    def production(self) -> Production:
        """A row belongs by its source's item. One with no source has only a name to go by, and so has a fault."""
        if not (self.project.production_rows.exists() or self.project.production_subjects.exists()):
            return Production([], [])
        sheet = read_sheet(self.project.pk)
        names = {key_of(text) for each in self.items.values() for text in (each.name, each.part_number)} - {""}
        ids, rows = set(map(str, self.items)), {row.id for row in self.rows}

        def belongs(each: Assessed) -> bool:
            if each.inputs.mode:
                return each.inputs.mode.item_id in ids
            if each.inputs.worksheet:
                return each.inputs.worksheet_row in rows
            return str(each.row.design_row) in rows or key_of(each.inputs.item) in names

        own = [each for each in sheet.rows if belongs(each)]
        unmatched = [each for each in sheet.unmatched if key_of(each.subject.item) in names]
        ties = map(Loop(sheet).tie, own) if own else ()
        return Production(list(zip(own, ties, strict=True)), unmatched)


def _family(item: Item, children: dict[UUID | None, list[Item]]) -> list[Item]:
    found = [item]
    for each in found:
        found += children.get(each.pk, ())
    return found
