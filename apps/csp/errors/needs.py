"""The human-error spares that a plan's incidents call for."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from ..methods.human_error import Exposure, Steps, requirement
from ..models import Plan, Task
from .classing import by_candidate, stored_errors
from .matrix import Matrix, Subsystem
from .naming import Catalogue, Named

FIGURES = ("tasks_per_day", "days_per_year", "minutes_per_task", "observed_systems", "observed_months")


@dataclass(frozen=True)
class Need:
    candidate_id: UUID
    name: str
    part_number: str
    errors: int
    task: Task
    subsystem: Subsystem | None
    #: None while anything is missing; so too for the quantity and the unrounded need.
    steps: Steps | None
    #: Sentences in the active language.
    missing: tuple[str, ...]

    @property
    def mission_effect(self) -> float | None:
        return self.subsystem.coefficient if self.subsystem else None

    @property
    def quantity(self) -> int | None:
        return self.steps.quantity if self.steps else None

    @property
    def unrounded(self) -> float | None:
        return self.steps.total_requirement if self.steps else None

    @property
    def exposure(self) -> Exposure | None:
        return exposure_of(self.task)


def exposure_of(task: Task) -> Exposure | None:
    figures = [getattr(task, name) for name in FIGURES]
    return None if None in figures else Exposure(*figures)


def error_limit(task: Task) -> Exposure | None:
    """Good only for counting opportunities, in which the length of a task has no part."""
    figures: list[Any] = [1 if name == "minutes_per_task" else getattr(task, name) for name in FIGURES]
    return None if None in figures else Exposure(*figures)


def label_of(name: str) -> str:
    return capfirst(str(Task.logged_fields()[name].verbose_name))


def too_many(errors: int, exposure: Exposure) -> str:
    message = _("There cannot be more errors (%(errors)s) than opportunities (%(opportunities)s).")
    return message % {"errors": f"{errors:,}", "opportunities": f"{exposure.opportunities:,.10g}"}


def needs(plan: Plan, *, idle: bool = False) -> list[Need]:
    """One for each candidate with a counted error: the highest K first, then the largest need; incomplete ones last.

    With `idle`, also those that have task figures and no error.
    """
    human = stored_errors(plan)
    if not human and not idle:
        return []
    tasks, matrix = {task.candidate: task for task in plan.tasks.all()}, Matrix(plan)
    catalogue = Catalogue.enough_for(plan, human, tasks)
    errors = by_candidate(human, catalogue)
    ids = errors.keys() | ({pk for pk in tasks if pk in catalogue.by_id} if idle else set())
    found = [_need(plan, catalogue.by_id[pk], errors[pk], tasks.get(pk) or Task(candidate=pk), matrix) for pk in ids]
    return sorted(found, key=_priority)


def _priority(need: Need) -> tuple[bool, bool, float, float, UUID]:
    effect, amount = need.mission_effect or 0, need.unrounded or 0
    return not need.errors, need.steps is None, -effect, -amount, need.candidate_id


def _need(plan: Plan, candidate: Named, errors: int, task: Task, matrix: Matrix) -> Need:
    subsystem = matrix.of(task.subsystem, candidate.item)
    exposure, missing, steps = exposure_of(task), [], None
    if exposure is None:
        empty = ", ".join(label_of(name) for name in FIGURES if getattr(task, name) is None)
        missing.append(_("Enter its task figures: %(fields)s.") % {"fields": empty})
    elif not exposure.allows(errors):  # a renamed candidate can take over incidents without any write to them
        missing.append(too_many(errors, exposure))
    if subsystem is None:
        missing.append(_("Choose its subsystem, from those of the mission-effect matrix."))
    elif subsystem.coefficient is None:
        missing.append(_("Complete the mission-effect matrix for “%(name)s”.") % {"name": subsystem.name})
    elif exposure and not missing:
        steps = requirement(errors, subsystem.coefficient, exposure, plan.systems, matrix.mission.years)
    return Need(candidate.id, candidate.name, candidate.part_number, errors, task, subsystem, steps, tuple(missing))
