from dataclasses import replace
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.failures.models import Worksheet
from apps.functions.choices import RateUnit
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.projects.pages import project_context, render_in_project
from apps.reports.blocks import Report
from apps.reports.html import render_html
from apps.web.errors import Conflict

from . import listing, wording
from .assessing import read_sheet
from .forms import SettingsForm
from .loop import Loop
from .models import RiskRow, RowKind
from .reports.row import blocks_of
from .reports.sheet import read_report
from .services.settings import read_settings, update_settings
from .sources import cell_url

_IMPORTS = {"initial": "production_rows", "lots": "production_records"}


def _data(request: HttpRequest, project: Project) -> dict[str, Any]:
    return {
        "project": project.pk,
        "revision": project.revision,
        "canEdit": project_context(request, project)["can_edit"],
        "labels": wording.RECORD_LABELS | wording.ROW_LABELS,
        "stages": wording.STAGES,
        "governs": wording.GOVERNS,
        "kinds": dict(RowKind.choices),
        "rateUnits": dict(RateUnit.choices),
        "worksheets": list(project.worksheets.filter(archived=False).order_by("id").values("id", "name", "kind")),
    }


def _render(request: HttpRequest, project: Project, template: str, tab: str, **context: Any) -> HttpResponse:
    context["has_rows"] = RiskRow.objects.filter(project=project).exists()
    return render_in_project(request, project, f"production/{template}.html", section="production", tab=tab, **context)


def page(request: HttpRequest, pk: UUID, template: str, tab: str) -> HttpResponse:
    """A page whose script reads what it shows through REST, and again after each change."""
    project = access.find_project(user_of(request), pk)
    zone = drop_zone(request, project, _IMPORTS[tab]) if tab in _IMPORTS else {}
    zone.pop("project", None)
    return _render(request, project, template, tab, data=_data(request, project) | {"tab": tab}, **zone)


def row(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        project = access.find(RiskRow.objects.select_related("project"), user_of(request), pk).project
        sheet = read_sheet(project.pk)
        found = next(each for each in sheet.rows if each.row.pk == pk)
        tie = Loop(replace(sheet, rows=[found])).tie(found)
    inputs, shown = found.inputs, listing.row(found, tie)
    context = {
        "inputs": inputs,
        "notes": shown["notes"],
        "source_url": inputs.worksheet and cell_url(inputs.worksheet.pk, inputs.worksheet_row, "failure_mode"),
        "stages": [(label, found.standings.get(stage)) for stage, label in wording.STAGES.items()],
        "report": render_html(Report(title=inputs.name, blocks=list(blocks_of(found, sheet.settings)))),
        "data": _data(request, project) | {"row": shown},
    }
    return _render(request, project, "row", "", **context)


def report(request: HttpRequest, pk: UUID) -> HttpResponse:
    project, found = read_report(user_of(request), pk)
    return _render(request, project, "report", "report", report=render_html(found))


def settings(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, posted = user_of(request), request.method == "POST"
    project = access.find_project(user, pk)
    if posted:
        access.require(user, pk, Role.EDITOR)
    disabled = not project_context(request, project)["can_edit"]
    form = SettingsForm(request.POST if posted else None, read_settings(pk), disabled=disabled)
    if form.is_valid():
        try:
            update_settings(user, project, form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        except Conflict as conflict:
            form.add_error(None, conflict.message)
        else:
            messages.success(request, _("Saved. Every row is now assessed with these settings."))
            return redirect("production-settings", pk)
    return _render(request, project, "settings", "settings", form=form)


def grid_panel(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    return {"has_rows": RiskRow.objects.filter(project=worksheet.project_id).exists()}
