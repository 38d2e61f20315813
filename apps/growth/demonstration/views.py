"""The Demonstration tab. Values in the query string are tried without being saved."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.serializers import as_serializer_error

from apps.accounts.authentication import user_of
from apps.reports.blocks import Report
from apps.reports.html import render_html

from ..pages import find_plan, render_in_plan
from ..reports.demonstration import design_blocks, labels
from .designing import design_for
from .inputs import FIELDS, tried


def demonstration(request: HttpRequest, pk: UUID) -> HttpResponse:
    plan = find_plan(user_of(request), pk)
    typed = {name: request.GET.get(name, "") for name in FIELDS if name in request.GET}
    try:
        shown, errors = tried(plan, typed), {}
    except ValidationError as error:
        shown, errors = plan, as_serializer_error(error)
    saved = {name: getattr(plan, name) for name in FIELDS}
    hints = {
        "requirement": _("Left empty, it is the plan's goal."),
        "confidence": _("One minus the highest consumer's risk, such as 0.8."),
        "allowed_failures": _("The test is passed with this many or fewer."),
        "producer_risk": _("The chance of failing a good system that you accept."),
    }
    fields = [
        {
            "name": name,
            "label": label,
            "value": typed.get(name, "" if saved[name] is None else str(saved[name]).removesuffix(".0")),
            "hint": hints[name],
            "errors": errors.get(name, ()),
        }
        for name, label in labels(plan).items()
    ]
    design = design_for(shown)
    report = Report(
        title=_("Demonstration test"),
        subtitle=f"{plan.project.name} · {plan.name}",
        marking=plan.project.marking,
        blocks=design_blocks(shown, design),
    )
    context = {
        "fields": fields,
        "report": render_html(report),
        "offer": design.recommended if design.recommended != design.chosen else None,
        "data": {"plan": plan.pk, "project": plan.project_id, "revision": plan.project.revision, "saved": saved},
    }
    return render_in_plan(request, plan, "growth/demonstration.html", "demonstration", **context)
