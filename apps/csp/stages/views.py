"""A stage's page. It reads its parts again after each change, since one edit can move the whole selection."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.projects.ledger import consistent_read
from apps.projects.pages import project_context
from apps.reports.html import render_blocks
from apps.web.api import encoded

from ..models import SpareClass, Stage, StageKey, StageState
from ..money import format_money
from ..pages import render_in_plan
from ..reports.stages import details
from ..services import stages
from . import wording
from .api import find_stage
from .exporting import signature
from .lines import StageView, Status, dump
from .reading import Reader
from .select import add_up, cost_of

_TONES = {StageState.PROPOSED.value: "tag-accent", StageState.DECIDED.value: "tag-success"}


def _summary(request: HttpRequest, reader: Reader, view: StageView) -> dict[str, Any]:
    """The context of csp/stage_summary.html."""
    amounts = {"total": view.total, "cap": view.cap, "left": view.left.copy_abs()}
    if view.key == StageKey.FIELD:
        carried = add_up(line.unit_price * line.carried for line in view.bought if line.unit_price)
        # An override can buy more than either part asks for, and that surplus belongs to neither.
        errors = add_up(
            cost_of(line.unit_price, min(line.quantity - line.carried, line.need or 0)) for line in view.bought
        )
        amounts |= {"carried": carried, "errors": errors}
    used = float(100 * view.total / view.cap) if view.cap else 100.0 * view.over_cap
    cautions = wording.cautions(view)
    if reader.drift(view):
        cautions.append(_("Figures have changed since the decision. They are listed under the table."))
    if excess := wording.repriced_excess(reader, view):
        cautions.append(excess)
    if view.key == StageKey.UPDATED and not view.frozen and reader.stages[StageKey.DELIVERY].snapshot:
        cautions.append(_("Stage 2 is decided, so changes to this list no longer reach it."))
    return project_context(request, reader.plan.project) | {
        "view": view,
        "stage": view.stage,
        "tone": _TONES.get(view.state, ""),
        "money": {name: format_money(amount, view.currency) for name, amount in amounts.items()},
        "share": wording.share(view),
        "used": f"{used:,.1f}",
        "meter": f"{min(used, 100):.1f}",
        "count": f"{len(view.bought):,}",
        "pieces": f"{sum(line.quantity for line in view.bought):,}",
        "passed_over": sum(line.status == Status.PASSED_OVER for line in view.lines),
        "signature": signature(view),
        "excesses": wording.excesses(view),
        "cautions": cautions,
        "obstacle": stages.obstacle(reader, view) if view.state == StageState.PROPOSED else "",
        "rule": wording.rule(view),
    }


def _parts(request: HttpRequest, stage: Stage, everything: bool) -> dict[str, Any]:
    reader = Reader(stage.plan)
    view = reader.view(stage.key)
    context = _summary(request, reader, view)
    lines = view.lines + reader.others(view) if everything else view.lines
    if stage.is_list:  # a line must not move when it is given a quantity
        lines = sorted(lines, key=lambda line: line.candidate_id)
    return {
        "summary": render_to_string("csp/stage_summary.html", context),
        "details": render_blocks(list(details(reader, view))),
        "lines": lines,
        "cut": None if view.cut is None else view.lines[view.cut].candidate_id,
        "state": view.state,
        "version": view.version,
        "currency": view.currency,
        "needsReason": view.needs_reason,
        "isProposer": view.stage.proposer_id == user_of(request).pk,
        "standing": {"money": context["money"], "warnings": context["excesses"] + context["cautions"]},
        "candidates": len(reader.candidates),
    }


def page(request: HttpRequest, pk: UUID, stage: str) -> HttpResponse:
    found = find_stage(user_of(request), pk, stage)
    plan = found.plan
    zone = drop_zone(request, plan.project, "csp_list")
    zone["target"] = found.pk
    zone["waiting"] = [each for each in zone["waiting"] if each.target == found.pk]
    del zone["project"]
    # An import or an adoption is made on another page, and would otherwise be a change that this page cannot undo.
    latest = stages.changes_of(plan).order_by("-number").first()
    own = latest and (latest.action, latest.author_id) == ("csp.stage.list", user_of(request).pk)
    data = {
        "project": plan.project_id,
        "plan": plan.pk,
        "key": stage,
        "name": str(found),
        "isList": found.is_list,
        "revision": plan.project.revision,
        "canEdit": project_context(request, plan.project)["can_edit"],
        # Without the running total, a reason has room to be read on a laptop.
        "labels": {name: label for name, label in wording.labels(stage).items() if name != "cumulative"},
        "statuses": wording.statuses(),
        "classes": dict(SpareClass.choices),
        "undoable": [latest.number] if latest and own and latest.as_dict()["detail"].get("stage") == stage else [],
    }
    tab = "stage-first" if found.is_list else f"stage-{stage}"
    return render_in_plan(request, plan, "csp/stage.html", tab, stage=found, data=data, **zone)


def parts(request: HttpRequest, pk: UUID, stage: str) -> HttpResponse:
    with consistent_read():
        found = find_stage(user_of(request), pk, stage)
        return encoded(dump(_parts(request, found, request.GET.get("all") == "1")))
