from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.pages import render_in_project
from apps.web.forms import errors_on

from .forms import NewWorksheetForm, WorksheetForm
from .pages import render_in_worksheet, starting_points, worksheet_list
from .services.worksheets import create_worksheet, find_worksheet, update_worksheet


def worksheets(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = access.find_project(user, pk)
    form = NewWorksheetForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            return redirect(create_worksheet(user, project, **form.cleaned_data))
    context: dict[str, Any] = {"form": form, "slot": starting_points, "section": "worksheets"}
    return render_in_project(
        request, template="failures/worksheets.html", **context, **worksheet_list(request, project)
    )


def settings(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    worksheet = find_worksheet(user, pk)
    form = WorksheetForm(request.POST or None, worksheet.project, worksheet.logged_state())
    if form.is_valid():
        with errors_on(form):
            update_worksheet(user, worksheet, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect("worksheet-settings", pk)
    return render_in_worksheet(request, worksheet, "failures/settings.html", tab="worksheet-settings", form=form)
