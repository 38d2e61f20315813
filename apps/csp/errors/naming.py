"""Finds the candidate that an incident report means."""

import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from ..models import Incident, Plan


class Named(NamedTuple):
    id: UUID
    name: str
    part_number: str
    item: UUID | None

    @property
    def label(self) -> str:
        return f"{self.name} ({self.part_number})" if self.part_number else self.name


@dataclass(frozen=True, slots=True)
class Tally:
    """Human errors that name their item alike."""

    item: str
    candidate: UUID | None
    count: int


def key_of(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


class Catalogue:
    """A plan's candidates, read when first needed."""

    def __init__(self, plan: Plan, only: Collection[UUID] | None = None) -> None:
        self._candidates = plan.candidates.all() if only is None else plan.candidates.filter(pk__in=only)

    @classmethod
    def enough_for(cls, plan: Plan, incidents: Iterable[Tally], others: Iterable[UUID]) -> "Catalogue":
        """Only their candidates and `others`, of what may be thousands, unless one has to be found by its name."""
        linked = {each.candidate for each in incidents if each.item}
        few = cls(plan, {*filter(None, linked), *others})
        return few if linked <= few.by_id.keys() else cls(plan)

    @cached_property
    def by_id(self) -> dict[UUID, Named]:
        return {row[0]: Named(*row) for row in self._candidates.values_list("id", "name", "part_number", "item")}

    @cached_property
    def _by_text(self) -> dict[str, list[UUID]]:
        found = defaultdict(list)
        for each in self.by_id.values():
            name, number = key_of(each.name), key_of(each.part_number)
            for key in {name, number, number and f"{name}({number})", str(each.id)} - {""}:
                found[key].append(each.id)
        return found

    def matches(self, text: str) -> list[UUID]:
        """By name, part number, "name (part number)" or id."""
        return self._by_text.get(key_of(text), []) if text else []

    def named(self, text: str) -> UUID | None:
        found = self.matches(text)
        return found[0] if len(found) == 1 else None

    def spelling(self, candidate: UUID) -> str:
        """Its name, with the part number where that is needed to find it again."""
        found = self.by_id[candidate]
        return found.name if self.named(found.name) else found.label

    def of(self, incident: Incident | Tally) -> UUID | None:
        return incident.candidate if incident.candidate in self.by_id else self.named(incident.item)
