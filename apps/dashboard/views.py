from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from rest_framework.serializers import Serializer

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.pages import render_in_project
from apps.reports.html import render_blocks
from apps.reports.wording import show

from . import portfolio
from .api import MOST_ROWS
from .blocks import sections
from .figures import read_figures
from .lists import FoundRows, RiskChoiceSerializer, RowChoiceSerializer, find_risks
from .tables import production_table, row_table
from .wording import SELECTIONS, actions_address, address

PAGE_SIZE = 100


def dashboard(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    figures = read_figures(project)
    whole = {
        "risk": address("dashboard-rows", pk),
        "actions": actions_address(pk, "overdue"),
        "production": address("dashboard-risks", pk),
        "growth": address("growth", pk),
        "spares": address("csp", pk),
    }
    parts = [
        {"key": key, "title": title, "html": render_blocks(blocks), "whole": whole.get(key)}
        for key, title, blocks in sections(figures)
    ]
    empty = not (figures["worksheets"] or figures["production"]["rows"] or figures["growth"] or figures["spares"])
    context = {"figures": figures, "parts": [] if empty else parts, "revision": figures["revision"]}
    return render_in_project(request, project, "dashboard/project.html", section="dashboard", **context)


def _choice(serializer: type[Serializer], request: HttpRequest) -> dict[str, Any]:
    checked = serializer(data={name: value for name, value in request.GET.items() if value})
    if not checked.is_valid():
        raise Http404(_("The dashboard has no such list."))
    return checked.validated_data


def rows(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        project = access.find_project(user_of(request), pk)
        choice = _choice(RowChoiceSerializer, request)
        try:
            found: Any = FoundRows(project, **choice)
        except ValidationError as error:
            raise Http404(error.messages[0]) from error
        asked = request.GET.get("page", "")
        number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 8 else 1
        page: Any = Paginator(found.expect((number - 1) * PAGE_SIZE, PAGE_SIZE), PAGE_SIZE).get_page(number)
    return render_in_project(
        request,
        project,
        "dashboard/rows.html",
        section="dashboard",
        title=SELECTIONS[choice["show"]],
        choice=choice,
        selections=SELECTIONS.items(),
        worksheets=found.worksheets,
        page=page,
        savable=0 < len(found) <= MOST_ROWS,
        table=render_blocks([row_table(page.object_list, key="rows")]),
        revision=project.revision,
    )


def risks(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        project = access.find_project(user_of(request), pk)
        choice = _choice(RiskChoiceSerializer, request)
        page = Paginator(find_risks(project, choice), PAGE_SIZE).get_page(request.GET.get("page"))
    context: dict[str, Any] = {"title": _("Production risk"), "choice": choice, "page": page, "levels": range(1, 6)}
    context |= {"table": render_blocks([production_table(list(page), key="rows")]), "revision": project.revision}
    return render_in_project(request, project, "dashboard/risks.html", section="dashboard", **context)


def all_projects(request: HttpRequest) -> HttpResponse:
    lines = portfolio.read_lines(user_of(request))
    listed = [
        {
            "line": line,
            "cells": [(each, show(each.value, each.decimals)) for each in line.headline],
            "budget": show(line.budget, 1),
            "availability": show(line.availability, 2),
        }
        for line in lines
    ]
    totals = ["" if each is None else show(each) for each in portfolio.added_up(lines)]
    return render(request, "dashboard/portfolio.html", {"section": "portfolio", "listed": listed, "totals": totals})
