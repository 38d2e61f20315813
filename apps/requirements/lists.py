"""The two lists that a project keeps, and how they are read."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.functions.models import Function
from apps.projects.models import Project

from .models import Allocation, Definition, Requirement

#: In one list of one project. Its page holds them all.
MOST_ENTRIES = 20_000


@dataclass(frozen=True)
class Listing:
    #: Names its page, its routes and its kind of import.
    key: str
    title: StrOrPromise
    model: Any
    #: What is typed, in the order of the columns.
    fields: tuple[str, ...]
    #: The column that names functions.
    link: str

    def of(self, project: Project) -> QuerySet[Any]:
        return self.model.objects.filter(project=project)

    def label(self, name: str) -> str:
        if name == self.link:
            return _("Functions") if name == "functions" else _("Function")
        return capfirst(str(self.model._meta.get_field(name).verbose_name))

    def choices(self, name: str) -> dict[str, str]:
        return {value: str(label) for value, label in self.model._meta.get_field(name).flatchoices}

    def action(self, verb: str) -> str:
        return f"{self.model.record_type}.{verb}"


REQUIREMENTS = Listing(
    "requirements", gettext_lazy("Requirements"), Requirement, ("reference", "text", "source"), "functions"
)
DEFINITIONS = Listing(
    "definitions",
    gettext_lazy("Failure definitions"),
    Definition,
    ("reference", "text", "failure_class", "criteria", "test_events", "category"),
    "function",
)


def functions_of(project: Project) -> QuerySet[Function]:
    """Siblings come in the order of the tree."""
    return Function.objects.filter(project=project).order_by(F("position").asc(nulls_last=True), "id")


def linked(listing: Listing, project: Project) -> dict[UUID, list[UUID]]:
    """The functions of each entry, less any that are deleted."""
    holders: QuerySet[Any] = Allocation.objects.order_by("id") if listing is REQUIREMENTS else Definition.objects.all()
    living = holders.filter(project=project, function__in=Function.objects.filter(project=project))
    found = defaultdict(list)
    for entry, function in living.values_list("requirement" if listing is REQUIREMENTS else "id", "function"):
        found[entry].append(function)
    return found


def read(listing: Listing, project: Project) -> list[dict[str, Any]]:
    """Call it under `ledger.consistent_read`."""
    functions = linked(listing, project)
    entries = list(listing.of(project).values("id", "position", *listing.fields))
    for entry in entries:
        own = functions[entry["id"]]
        entry[listing.link] = own if listing is REQUIREMENTS else next(iter(own), None)
    return entries
