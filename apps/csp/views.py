"""The list of plans, a plan's form, its summary and its candidates."""

from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Change, Role
from apps.projects.pages import project_context, render_in_project
from apps.web.errors import Conflict
from apps.web.forms import errors_on

from .models import Plan, SpareClass, StageKey
from .money import format_money
from .pages import find_plan, render_in_plan
from .plans.forms import PlanForm, initial, state_of
from .plans.summary import NO_SPARE, UNKNOWN, summarise
from .services.plans import create_plan, deleted_plans, update_plan
from .stages.select import share_of
from .staleness import stale_plans, version_of
from .wording import LABELS

_MOST_SHOWN = 100
_MOST_PURCHASES = 15


def _class_labels() -> dict[str, str]:
    others = {NO_SPARE: pgettext("spares", "No spare"), UNKNOWN: pgettext("spares", "Unknown")}
    return {each.value: str(each.label) for each in SpareClass} | others


def plans(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    stale = {each.plan.pk for each in stale_plans([pk])}
    lines = []
    for each in project.csp_plans.annotate(count=Count("candidates")).prefetch_related("stages").order_by("id"):
        first, updated, *later = (next(one for one in each.stages.all() if one.key == key) for key in StageKey.values)
        lines.append(
            {
                "plan": each,
                "count": f"{each.count:,}",
                "sum": format_money(share_of(each.equipment_cost, each.total_share), each.currency),
                "stages": [first if updated.state == "draft" else updated, *later],
                "stale": each.pk in stale,
            }
        )
    context = {"lines": lines, "deleted": deleted_plans(project), "data": {"project": pk, "revision": project.revision}}
    return render_in_project(request, project, "csp/plans.html", section="csp", **context)


def new(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    access.require(user_of(request), pk, Role.EDITOR)
    form = PlanForm(request.POST or None, initial=initial(Plan()))
    if form.is_valid():
        with errors_on(form):
            return redirect("csp-candidates", create_plan(user_of(request), project, **form.values()).pk)
    return render_in_project(request, project, "csp/plan_form.html", section="csp", form=form, frame="web/base.html")


def inputs(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = find_plan(user_of(request), pk)
    access.require(user_of(request), found.project_id, Role.EDITOR)
    form = PlanForm(request.POST.copy() or None, initial=initial(found))
    if form.is_valid():
        with errors_on(form):
            try:
                return redirect(update_plan(user_of(request), found, form.values(), form.expected()))
            except Conflict as conflict:
                if not conflict.conflicts:
                    raise
                _offer_again(form, found, [each["field"] for each in conflict.conflicts])
    return render_in_plan(request, found, "csp/plan_form.html", "summary", form=form, frame="csp/base.html")


def _offer_again(form: PlanForm, plan: Plan, names: list[str]) -> None:
    """Shows the colleague's values beside what was typed. Having seen them, the user may save over them."""
    now = state_of(plan)
    seen = form.expected() | {name: now[name] for name in names}
    form.data["seen"] = form.fields["seen"].prepare_value(seen)  # type: ignore[index]
    message = _("A colleague has changed this to “%(value)s”. Save again to replace it.")
    for name in names:
        value = form.initial[name]
        form.add_error(name, message % {"value": ", ".join(value) if isinstance(value, list) else value})


def _use(spent: Decimal, cap: Decimal, currency: str) -> dict[str, Any]:
    amounts = {"spent": spent, "cap": cap, "left": cap - spent}
    shown = {name: format_money(amount, currency) for name, amount in amounts.items()}
    return shown | {"percent": f"{spent / cap * 100:.1f}" if cap else "", "over": spent > cap}


def plan(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        found = find_plan(user_of(request), pk)
        summary = summarise(found)
    currency, labels = found.currency, _class_labels()
    context = {
        "summary": summary,
        "whole": _use(summary.spent, summary.contract_sum, currency),
        "stages": [
            (view, f"{view.share.normalize():f}", _use(view.total, view.cap, currency)) for view in summary.stages
        ],
        "purchases": [(each, format_money(each.cost, currency)) for each in summary.purchases[:_MOST_PURCHASES]],
        "differences": [(each, *each.shown(currency)) for each in summary.differences[:_MOST_SHOWN]],
        "version": version_of(summary.differences),
        "classes": [(key, labels[key], f"{count:,}") for key, count in summary.classes.items()],
        "form": PlanForm(initial=initial(found) | {"equipment_cost": format_money(found.equipment_cost, currency)}),
        "data": {"project": found.project_id, "revision": found.project.revision, "plan": pk},
    }
    return render_in_plan(request, found, "csp/plan.html", "summary", **context)


def candidates(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = find_plan(user_of(request), pk)
    zone = drop_zone(request, found.project, "csp_candidates")
    zone["target"] = pk
    zone["waiting"] = [each for each in zone["waiting"] if each.target == pk]
    del zone["project"]
    # An import is accepted on another page, and would otherwise be the one change that this page cannot undo.
    changes = Change.objects.filter(project=found.project_id, scope=pk).order_by("-number")
    latest = changes.values_list("number", "action", "author").first()
    data = {
        "project": found.project_id,
        "plan": pk,
        "revision": found.project.revision,
        "currency": found.currency,
        "canEdit": project_context(request, found.project)["can_edit"],
        "labels": LABELS,
        "classes": _class_labels(),
        "undoable": [latest[0]] if latest and latest[1:] == ("csp.candidates.import", user_of(request).pk) else [],
    }
    return render_in_plan(request, found, "csp/candidates.html", "candidates", data=data, **zone)
