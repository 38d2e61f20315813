"""Takes the project's figures into a plan: changed ones, and the intervals of maintenance actions."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.projects.ledger import Idempotency, Writer
from apps.projects.records import plain
from apps.web.errors import Conflict

from ..models import Candidate, Plan
from ..sources import INTERVALS, interval_figures, read_sources, standing_actions
from ..staleness import differences, version_of
from .candidates import changing, take_items


def settle(
    user: User,
    plan: Plan,
    *,
    keys: Sequence[str] = (),
    version: str = "",
    keep: bool = False,
    once: Idempotency | None = None,
) -> Writer:
    """Accepts the differences of these `keys`, or all those of this `version`. With `keep`, the plan's figures stay."""
    with changing(user, plan, "keep" if keep else "accept", once) as (writer, plan):
        if writer.repeated:
            return writer
        found, wanted = differences(plan), set(keys)
        chosen = found if version else [each for each in found if each.key in wanted]
        if (version and version != version_of(found)) or len(chosen) < len(wanted):
            raise Conflict(_("The differences have changed since you saw them. Look at them again."))
        candidates = Candidate.objects.in_bulk({each.candidate for each in chosen})
        for each in chosen:
            candidate = candidates[each.candidate]
            if each.field == "item":
                writer.update(candidate, item=None)
            elif each.field == "interval_action":
                writer.update(candidate, **({"interval_action": None} if keep else _tied(candidate, None, "")))
            else:
                basis = candidate.basis | {each.field: plain(each.new)}
                writer.update(candidate, basis=basis, **({} if keep else {each.field: each.new}))
    return writer


def _tied(candidate: Candidate, action: Any, text: str) -> dict[str, Any]:
    """An interval that an earlier action set goes with it. One that was typed stays, unless this action gives one."""
    stated, values = interval_figures(text), {}
    for name in INTERVALS:
        inherited = candidate.interval_action and getattr(candidate, name) == candidate.basis.get(name)
        if stated[name] or inherited:
            values[name] = stated[name]
    return values | {"interval_action": action, "basis": candidate.basis | stated}


def tie_actions(
    user: User, plan: Plan, ties: Sequence[Mapping[str, Any]], *, once: Idempotency | None = None
) -> Writer:
    """Each tie has an `action`, or None to untie, and a `candidate`, with the action that it is `expected` to have.

    Without a candidate it is the item of the action's row, which joins the plan if need be.
    """
    with changing(user, plan, "tie", once) as (writer, plan):
        if writer.repeated:
            return writer
        named = standing_actions([plan.project_id]).filter(pk__in=[each["action"] for each in ties])
        actions = {pk: (text, item) for pk, text, item in named.values_list("pk", "text", "row__mode__link__item")}
        items = {actions[each["action"]][1] for each in ties if each["action"] in actions and "candidate" not in each}
        sources = read_sources([plan.project_id])
        by_item: dict[Any, Candidate] = take_items(
            writer, plan, {pk: source for pk, source in sources.items() if pk in items}
        )
        candidates = Candidate.objects.filter(plan=plan).in_bulk([each.get("candidate") for each in ties])
        for at, tie in enumerate(ties):
            if tie["action"] and tie["action"] not in actions:
                raise exceptions.ValidationError({"ties": {at: {"action": [_("Choose an action of this project.")]}}})
            text, item = actions.get(tie["action"], ("", None))
            candidate = candidates.get(tie["candidate"]) if "candidate" in tie else by_item.get(item)
            if candidate is None:
                message = _("Choose a candidate of this plan.")
                raise exceptions.ValidationError({"ties": {at: {"candidate": [message]}}})
            if "expected" in tie and candidate.interval_action not in (tie["expected"], tie["action"]):
                raise Conflict(_("Someone changed this first. Nothing was saved."))
            writer.update(candidate, **_tied(candidate, tie["action"], text))
    return writer
