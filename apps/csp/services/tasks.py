"""Writes to the task figures of a plan's candidates."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects import edits
from apps.projects.ledger import Idempotency, Writer

from ..errors import cells
from ..errors.classing import by_candidate, stored_errors
from ..errors.matrix import mission_of
from ..errors.naming import Catalogue
from ..errors.needs import error_limit, too_many
from ..models import Plan, Task
from .incidents import changing

#: The figures whose product is the number of opportunities.
_OPPORTUNITIES = ("tasks_per_day", "days_per_year", "observed_systems", "observed_months")


class Tasks:
    """Every candidate has task figures to edit; a record is made for them at the first edit."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.catalogue = plan, Catalogue(plan)
        self._tasks = {task.candidate: task for task in plan.tasks.all()}
        self._stored = set(self._tasks)
        self._errors = by_candidate(stored_errors(plan), self.catalogue)
        self._subsystems = mission_of(plan).subsystems

    def of(self, candidate: UUID) -> Task:
        if candidate not in self._tasks:
            self._tasks[candidate] = Task(plan_id=self.plan.pk, candidate=candidate)
        return self._tasks[candidate]

    def clean(self, candidate: UUID, values: Mapping[str, Any]) -> dict[str, Any]:
        cleaned, task = cells.read(cells.TASK, values), copy(self.of(candidate))
        vars(task).update(cleaned)
        if cleaned.get("subsystem") and str(task.subsystem) not in self._subsystems:
            raise ValidationError({"subsystem": _("Choose its subsystem, from those of the mission-effect matrix.")})
        exposure, errors = error_limit(task), self._errors[candidate]
        if exposure and not exposure.allows(errors) and (names := cleaned.keys() & _OPPORTUNITIES):
            raise ValidationError(dict.fromkeys(sorted(names), too_many(errors, exposure)))
        return cleaned

    def write(self, writer: Writer, candidate: UUID, values: Mapping[str, Any]) -> None:
        cleaned, task = self.clean(candidate, values), self.of(candidate)
        if candidate not in self._stored:
            self._stored.add(writer.create(task).candidate)
        writer.update(task, **cleaned)


def edit(user: User, plan: Plan, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    """Each edit's `id` is a candidate's."""
    with changing(user, plan, "tasks", once) as writer:
        if writer.repeated:
            return writer
        unknown = {"field": [_("Choose one of: %(fields)s.") % {"fields": ", ".join(cells.TASK)}]}
        errors: dict[Any, Any] = {at: unknown for at, each in enumerate(changes) if each["field"] not in cells.TASK}
        if errors:
            raise exceptions.ValidationError({"edits": errors})
        tasks = Tasks(plan)
        places: dict[UUID, dict[str, int]] = defaultdict(dict)
        for at, change in enumerate(changes):
            places[change["id"]][change["field"]] = at
        edits.compare({pk: tasks.of(pk) for pk in places if pk in tasks.catalogue.by_id}, changes)
        for pk, names in places.items():
            try:
                tasks.write(writer, pk, {name: changes[at]["value"] for name, at in names.items()})
            except ValidationError as error:
                errors |= {names[name]: {"value": messages} for name, messages in error.message_dict.items()}
        if errors:
            raise exceptions.ValidationError({"edits": errors})
    return writer


def load(user: User, plan: Plan, lines: Sequence[tuple[UUID, Mapping[str, Any]]], source: dict[str, Any]) -> None:
    with changing(user, plan, "tasks.import") as writer:
        tasks = Tasks(plan)
        for candidate, values in lines:
            tasks.write(writer, candidate, values)
        if writer.operations():
            writer.detail["source"] = source
