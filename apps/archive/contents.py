"""Which models an archive holds, and which of their rows are a project's."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db import models
from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.csp.models import Stage
from apps.projects.models import Change, Project
from apps.projects.records import Record

#: Apps and models that stay on their installation, and why. Every other `Record` travels.
LEFT_OUT = {
    "auth": "accounts",
    "accounts": "accounts",
    "sessions": "secrets",
    "contenttypes": "no project's data",
    "projects.Membership": "would grant access",
    "projects.Invitation": "would grant access",
    "projects.Change": "travels as the log",
    "webhooks": "secrets, and addresses of this network",
    "jobs": "work under way",
    "notices": "people's own inboxes",
    "rounds.SecretVote": "secret until the reveal",
    "exchange": "previews of uploads, and people's own mappings",
    "merging.Merge": "previews of uploads",
    "meetings.Presentation": "a slide being shown",
    "dashboard.Memo": "can be rebuilt",
}
#: Fields that stay behind, though their records travel: an expert's link lets its holder write.
WITHHELD = {"ahp.Expert": ("link_digest", "link_expires_at", "link_issuer")}


def _snapshots(project: UUID) -> Q:
    """A snapshot outlives its plan, so only the log knows all that are the project's."""
    ids = set(Stage.objects.filter(plan__project=project).values_list("snapshot", flat=True))
    changes = Change.objects.filter(project=project, body__contains=f'"type":"{Stage.record_type}"')
    for body in changes.values_list("body", flat=True).iterator(50):
        stages = (each for each in json.loads(body)["operations"] if each["type"] == Stage.record_type)
        ids.update((each[side] or {}).get("snapshot") for each in stages for side in ("old", "new"))
    return Q(pk__in=ids - {None})


@dataclass(frozen=True)
class Rule:
    #: Rows are only ever added, with no entry in the log. An update leaves those that the archive lacks.
    accumulates: bool = False
    #: Which of the project's rows travel, if not all.
    only: Callable[[UUID], Q] | None = None
    #: Which rows are the project's, for a model with no foreign key that leads to one.
    owned: Callable[[UUID], Q] | None = None


#: The models that travel though they are no `Record`.
ALSO = {
    "projects.StoredFile": Rule(accumulates=True, only=lambda project: Q(expires_at=None)),
    "revisions.Content": Rule(),
    "meetings.Minutes": Rule(),
    "production.Fault": Rule(),
    "csp.Snapshot": Rule(accumulates=True, owned=_snapshots),
    "merging.Base": Rule(accumulates=True),
    "merging.Export": Rule(accumulates=True),
    # A foundation in another project is that project's secret, and may not exist where the archive goes.
    "reuse.Lineage": Rule(accumulates=True, only=lambda project: Q(start__worksheet__project=project)),
    "reuse.Decision": Rule(
        accumulates=True,
        only=lambda project: Q(lineage__start__worksheet__project=project, release__worksheet__project=project),
    ),
}


@dataclass(frozen=True)
class Table:
    model: type[models.Model]
    rule: Rule

    @property
    def label(self) -> str:
        return self.model._meta.label

    @property
    def withheld(self) -> list[models.Field]:
        return [field for field in self.model._meta.concrete_fields if field.name in WITHHELD.get(self.label, ())]

    @property
    def fields(self) -> list[models.Field]:
        withheld = self.withheld
        return [field for field in self.model._meta.concrete_fields if field not in withheld]

    def owned(self, project: UUID) -> QuerySet[Any]:
        if self.rule.owned:
            return self.model._base_manager.filter(self.rule.owned(project))
        return rows_of(self.model, project)

    def travelling(self, project: UUID) -> QuerySet[Any]:
        return self.owned(project).filter(self.rule.only(project) if self.rule.only else Q())


def stays(model: type[models.Model]) -> bool:
    return model._meta.label in LEFT_OUT or model._meta.app_label in LEFT_OUT


def travels(model: type[models.Model]) -> bool:
    return model._meta.label in ALSO or (issubclass(model, Record) and not stays(model))


@cache
def tables() -> dict[str, Table]:
    """By label. Each comes after the tables through which it belongs to a project."""
    found = sorted(filter(travels, apps.get_models()), key=lambda model: (len(path_of(model) or ()), model._meta.label))
    return {model._meta.label: Table(model, ALSO.get(model._meta.label, Rule())) for model in found}


@cache
def path_of(model: type[models.Model]) -> tuple[models.Field, ...] | None:
    """The shortest chain of required foreign keys from a model to its project; None if there is none."""
    paths: list[tuple[type[models.Model], tuple[models.Field, ...]]] = [(model, ())]
    seen = {model}
    for end, path in paths:
        if end is Project:
            return path
        for field in end._meta.concrete_fields:
            if isinstance(field, models.ForeignKey) and not field.null and field.related_model not in seen:
                seen.add(field.related_model)
                paths.append((field.related_model, (*path, field)))
    return None


def rows_of(model: type[models.Model], project: UUID) -> QuerySet[Any]:
    path = path_of(model)
    assert path is not None
    return model._base_manager.filter(**{"__".join(field.name for field in path) or "pk": project})


def stored_as(field: models.Field) -> models.Field:
    """The field whose type a column has, which for a foreign key is the key that it points at."""
    return stored_as(field.target_field) if isinstance(field, models.ForeignKey) else field


def is_person(field: models.Field) -> bool:
    return field.related_model is User


def is_id(field: models.Field) -> bool:
    """Whether it holds the id of a record, with or without a foreign key."""
    return isinstance(stored_as(field), models.UUIDField) and not is_person(field)
