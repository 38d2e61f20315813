"""Writes to a plan's mission-effect matrix, and to the years that its human-error spares cover."""

from collections.abc import Mapping, Sequence
from math import fsum
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.functions.models import Function, Item, Node
from apps.functions.trees import Tree, size_fault
from apps.projects import edits
from apps.projects.ledger import Idempotency, Writer
from apps.projects.records import merged, plain
from apps.web.errors import Conflict

from ..errors import cells
from ..errors.matrix import cell_key, mission_of
from ..methods.human_error import adds_to_one
from ..models import Mission, Plan
from .incidents import changing

#: The `id` of the row of weights, in an edit.
WEIGHTS = "weights"
_AXES: dict[str, type[Node]] = {"functions": Function, "subsystems": Item}


def sum_fault(weights: Sequence[float]) -> str:
    if not weights or adds_to_one(weights):
        return ""
    return _("The weights add up to %(sum)s. They must add up to 1.") % {"sum": f"{fsum(weights):.6g}"}


def _save(writer: Writer, mission: Mission, values: Mapping[str, Any]) -> None:
    if mission._state.adding:
        writer.create(mission)
    writer.update(mission, **values)


def _with_axes(plan: Plan, mission: Mission, axes: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
    """The values for these functions and subsystems. The cells of those that leave go with them."""
    values: dict[str, Any] = {}
    names: dict[str, str] = {}
    for axis, model in _AXES.items():
        old = getattr(mission, axis)
        ids = values[axis] = list(dict.fromkeys(map(str, axes.get(axis, old))))
        found = model._default_manager.filter(project=plan.project_id, pk__in=ids).values_list("id", "name")
        known = {pk: mission.names.get(pk, "") for pk in old} | {str(pk): name for pk, name in found}
        if strangers := [pk for pk in ids if pk not in known]:
            raise ValidationError({axis: _("%(id)s is not in this project's tree.") % {"id": strangers[0]}})
        names |= {pk: known[pk] for pk in ids}
    weights = {pk: each for pk, each in mission.weights.items() if pk in names}
    classes = {key: each for key, each in mission.classes.items() if all(pk in names for pk in key.split())}
    return values | {"names": names, "weights": weights, "classes": classes}


def update(user: User, plan: Plan, values: Mapping[str, Any], *, once: Idempotency | None = None) -> Writer:
    """Sets any of `functions`, `subsystems` and `years`. `expected` holds those that the author saw."""
    with changing(user, plan, "mission", once) as writer:
        if writer.repeated:
            return writer
        mission = mission_of(plan)
        conflicts = [
            {"field": name, "reason": "changed", "expected": seen, "current": current}
            for name, seen in plain(values.get("expected", {})).items()
            if (current := getattr(mission, name)) not in (seen, plain(values.get(name)))
        ]
        if conflicts:
            raise Conflict(_("Someone changed this first. Nothing was saved."), conflicts)
        new = _with_axes(plan, mission, values) | {"years": values.get("years", mission.years)}
        if fault := sum_fault([*new["weights"].values()]):
            advice = _("Give its weight to the other functions before you remove one.")
            raise ValidationError({"functions": f"{advice} {fault}"})
        _save(writer, mission, new)
    return writer


def edit(user: User, plan: Plan, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    """Each edit's `id` is a subsystem or `WEIGHTS`, and its `field` a function."""
    with changing(user, plan, "mission", once) as writer:
        if writer.repeated:
            return writer
        mission, conflicts = mission_of(plan), []
        rows, columns = {WEIGHTS, *mission.subsystems}, set(mission.functions)
        patches: dict[str, dict[str, Any]] = {"weights": {}, "classes": {}}
        errors: dict[Any, Any] = {}
        for at, change in enumerate(changes):
            row, function = change["id"], str(change["field"])
            name, key = ("weights", function) if row == WEIGHTS else ("classes", cell_key(row, function))
            try:
                value = patches[name][key] = (cells.weight if row == WEIGHTS else cells.effect)(change["value"])
            except ValidationError as error:
                errors[at] = {"value": error.messages}
                continue
            current = getattr(mission, name).get(key)
            if row not in rows or function not in columns:
                conflicts.append({**plain(change), "reason": "deleted"})
            elif current != value and not edits.same(change.get("expected", current), current):
                conflicts.append({**plain(change), "reason": "changed", "current": current})
        if conflicts:
            raise Conflict(_("Someone changed this first. Nothing was saved."), conflicts)
        values = {name: merged(getattr(mission, name), patch) for name, patch in patches.items()}
        if not errors and (fault := sum_fault([*values["weights"].values()])):
            errors = {at: {"value": [fault]} for at, change in enumerate(changes) if change["id"] == WEIGHTS}
        if errors:
            raise exceptions.ValidationError({"edits": errors})
        _save(writer, mission, values)
    return writer


def _add_nodes(writer: Writer, model: type[Node], names: Mapping[str, str]) -> None:
    tree = Tree(writer, model)
    if fault := size_fault(len(tree.parents) + len(names)):
        raise ValidationError(fault)
    for pk, name in names.items():
        tree.create(model(id=UUID(pk), project=writer.project, name=name))
    tree.place([*map(UUID, names)], None)
    tree.save()
    writer.flush()


def load(user: User, plan: Plan, matrix: Mapping[str, Any], source: dict[str, Any] | None = None) -> None:
    """Replaces the whole matrix: `functions`, `subsystems`, `weights` and `classes`, as they are stored.

    `new` has, for either axis, the names by id of those that are first added to the project's tree.
    """
    with changing(user, plan, "mission.import" if source else "mission") as writer:
        mission = mission_of(plan)
        if fault := sum_fault([*matrix["weights"].values()]):
            raise ValidationError({"weights": fault})
        for axis, names in matrix.get("new", {}).items():
            if names:
                _add_nodes(writer, _AXES[axis], names)
        _save(
            writer, mission, _with_axes(plan, mission, matrix) | {name: matrix[name] for name in ("weights", "classes")}
        )
        if source and writer.operations():
            writer.detail["source"] = source
