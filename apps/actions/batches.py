"""Adds, changes and deletes many of a worksheet's actions in one change."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.failures.models import Action, Worksheet
from apps.failures.services.actions import ActionWriter
from apps.failures.services.graph import Graph
from apps.failures.services.worksheets import changing
from apps.projects.ledger import Idempotency, Writer
from apps.web.errors import Conflict

from . import services


class _Faults:
    """Gathers what is wrong with every line, so that one answer can name it all."""

    def __init__(self) -> None:
        self.errors: dict[str, dict[int, Any]] = {}
        self.conflicts: list[Any] = []

    @contextmanager
    def at(self, part: str, index: int) -> Iterator[None]:
        try:
            yield
        except ValidationError as error:
            self.errors.setdefault(part, {})[index] = error.message_dict
        except Conflict as conflict:
            self.conflicts += conflict.conflicts

    def refuse(self) -> None:
        if self.errors:
            raise exceptions.ValidationError(self.errors)
        if self.conflicts:
            raise Conflict(_("Someone changed this first. Nothing was saved."), self.conflicts)


def write_batch(
    user: User,
    worksheet: Worksheet,
    *,
    add: Sequence[dict[str, Any]] = (),
    update: Sequence[dict[str, Any]] = (),
    delete: Sequence[UUID] = (),
    once: Idempotency | None = None,
) -> Writer:
    """All or none. Each line is as `add_action` or `update_action` takes it, with its `row`, or `id` and `expected`."""
    with changing(user, worksheet, "action.batch", once=once) as (writer, worksheet):
        if writer.repeated:
            return writer
        named = [*(each["id"] for each in update), *delete]
        if len(set(named)) < len(named):
            raise ValidationError({"update": _("Name each action once.")})
        rows = dict(Action.objects.filter(worksheet=worksheet, pk__in=named).values_list("id", "row"))
        if gone := [{"action": str(pk), "reason": "deleted"} for pk in named if pk not in rows]:
            raise Conflict(_("This action has been deleted."), gone)
        graph, faults = Graph(writer, worksheet), _Faults()
        of_row = graph.actions(graph.load_rows({*rows.values(), *(each["row"] for each in add)}))
        known, actions = {each.pk: each for own in of_row.values() for each in own}, ActionWriter(graph)
        for pk in delete:
            of_row[rows[pk]].remove(known[pk])
            writer.delete(known[pk])
        for index, line in enumerate(update):
            with faults.at("update", index):
                services.change(actions, known[line["id"]], _values(line), line["expected"])
        for index, line in enumerate(add):
            with faults.at("add", index):
                services.append(actions, line["row"], of_row[line["row"]], _values(line))
        faults.refuse()
        actions.announce()
    return writer


def _values(line: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in line.items() if name in services.COLUMNS}
