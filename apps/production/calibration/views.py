"""The Calibration page."""

import json
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.models import Role
from apps.projects.pages import render_in_project
from apps.reports.blocks import Report
from apps.reports.html import render_html
from apps.web.forms import errors_on

from . import services
from .blocks import calibration_blocks
from .fitting import Proposal


class _AdoptionForm(forms.Form):
    values = forms.JSONField()


def calibration(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    form = _AdoptionForm(request.POST or None)
    if request.method == "POST":
        project = access.find_project(user, pk)
        access.require(user, pk, Role.EDITOR)
        if form.is_valid():
            with errors_on(form):
                services.adopt(user, project, form.cleaned_data["values"])
                messages.success(request, _("Adopted. Every row is now assessed with the new settings."))
                return redirect("production-calibration", pk)
    project, found = services.read_calibration(user, pk)
    labels = (
        (_("Adopt the coefficients and cuts"), found.refitted),
        (_("Adopt cuts for the score in use"), found.recut),
    )
    offers = [
        {"label": label, "values": json.dumps(each.values), "changed_risks": each.changed_risks}
        for label, each in labels
        if isinstance(each, Proposal) and not found.is_in_use(each)
    ]
    if len(offers) == 2 and offers[0]["values"] == offers[1]["values"]:
        del offers[0]
    report = Report(title=_("Calibration of Method II"), marking=project.marking, blocks=calibration_blocks(found))
    context = {"form": form, "offers": offers, "report": render_html(report) if found.observations else None}
    return render_in_project(
        request, project, "production/calibration.html", section="production", tab="calibration", **context
    )
