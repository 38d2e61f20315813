"""Saves the values of a plan's demonstration test."""

from typing import Any

from apps.accounts.models import User
from apps.projects import edits
from apps.projects.ledger import Idempotency, Writer, writing

from ..demonstration.inputs import cleaned
from ..models import Plan


def update_demonstration(
    user: User,
    plan: Plan,
    values: dict[str, Any],
    expected: dict[str, Any] | None = None,
    *,
    once: Idempotency | None = None,
) -> Writer:
    """All or none. A value that `expected` does not name is overwritten."""
    with writing(plan.project_id, user, "growth.demonstration", once=once) as writer:
        if not writer.repeated:
            plan = writer.fresh(plan)
            values = cleaned(plan, values)
            seen = [
                {"id": plan.pk, "field": name, "value": values[name], "expected": value}
                for name, value in (expected or {}).items()
                if name in values
            ]
            edits.compare({plan.pk: plan}, seen)
            writer.update(plan, **values)
    return writer
