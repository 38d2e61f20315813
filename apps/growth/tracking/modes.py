"""The worksheets' failure modes that a test result can be linked to."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.urls import reverse

from apps.failures.choices import Kind
from apps.failures.models import Mode, Row

_MOST_FOUND = 50
_SHOWN = ("id", "link__item__name", "text", "worksheet", "worksheet__name", "first_row")


@dataclass(frozen=True)
class Linked:
    id: UUID
    name: str
    worksheet: str
    url: str


def key_of(name: str) -> str:
    """Names match whatever their case, spacing and Unicode form."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def _name(item: str | None, text: str) -> str:
    return " · ".join(filter(None, (item, text)))


def _offered(project_id: UUID) -> QuerySet[Mode]:
    kinds = (Kind.DESIGN, Kind.FMECA)
    found = Mode.objects.filter(worksheet__project=project_id, worksheet__archived=False, worksheet__kind__in=kinds)
    return found.exclude(text="")


def _described(modes: QuerySet[Mode], most: int | None = None) -> list[Linked]:
    rows = Row.objects.filter(mode=OuterRef("pk")).order_by("position").values("pk")[:1]
    found = modes.annotate(first_row=Subquery(rows)).order_by("worksheet", "id").values_list(*_SHOWN)[:most]
    return [
        Linked(pk, _name(item, text), sheet, f"{reverse('worksheet', args=[at])}?row={row}&field=failure_mode")
        for pk, item, text, at, sheet, row in found
    ]


def linked(project_id: UUID, ids: Iterable[UUID | None]) -> dict[UUID | None, Linked]:
    """Those of `ids` that exist now."""
    found = Mode.objects.filter(worksheet__project=project_id, pk__in={each for each in ids if each})
    return {each.id: each for each in _described(found)}


def search(project_id: UUID, words: str) -> list[Linked]:
    found = _offered(project_id)
    for word in words.replace("·", " ").split()[:8]:
        found = found.filter(Q(text__icontains=word) | Q(link__item__name__icontains=word))
    return _described(found, _MOST_FOUND)


class Catalogue:
    """Finds modes by name, for as many lines as one write has. It reads nothing until it is asked."""

    def __init__(self, project_id: UUID) -> None:
        self._project_id = project_id

    @cached_property
    def _modes(self) -> list[tuple[UUID, str | None, str, str]]:
        return list(_offered(self._project_id).values_list("id", "link__item__name", "text", "worksheet__kind"))

    @cached_property
    def names(self) -> dict[UUID | None, str]:
        return {pk: _name(item, text) for pk, item, text, _kind in self._modes}

    @cached_property
    def _by_name(self) -> dict[tuple[str, str], set[UUID]]:
        found = defaultdict(set)
        for pk, item, text, kind in self._modes:
            for name in (text, _name(item, text)):
                found[kind, key_of(name)].add(pk)
        return dict(found)

    def named(self, name: str) -> UUID | None:
        """The one mode called "text" or "item · text". A DFMEA's comes before an FMECA's."""
        for kind in (Kind.DESIGN, Kind.FMECA) if name else ():
            if found := self._by_name.get((kind, key_of(name))):
                return next(iter(found)) if len(found) == 1 else None
        return None
