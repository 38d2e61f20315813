from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from apps.accounts.authentication import user_of
from apps.failures.models import Worksheet
from apps.projects import files
from apps.projects.models import Project
from apps.projects.pages import render_in_project
from apps.web.registry import Panel, Slot

from .importing import services
from .kinds import kind_of
from .models import Import, ImportState

_MOST_WAITING = 8

#: Notices above a preview; their context functions take the request and the import.
preview_panels: Slot[Panel] = Slot()


def preview(request: HttpRequest, pk: UUID) -> HttpResponse:
    record = services.find_import(user_of(request), pk)
    section = kind_of(record.kind).section
    back = reverse(section, args=[record.project_id])
    return render_in_project(
        request,
        record.project,
        "exchange/preview.html",
        record=record,
        section=section,
        back=back,
        notices=preview_panels,
    )


def drop_zone(request: HttpRequest, project: Project, kind: str = "worksheet") -> dict[str, Any]:
    """The context of exchange/drop_zone.html."""
    open_imports = services.current().filter(project=project, kind=kind, accepted_at=None)[:50]
    waiting = [each for each in open_imports if each.state not in (ImportState.FAILED, ImportState.CANCELLED)]
    size = {"limit": files.MAX_UPLOAD_BYTES, "megabytes": files.MAX_UPLOAD_BYTES // 2**20}
    return {"project": project, "kind": kind, **size, "waiting": waiting[:_MOST_WAITING]}


def net_drop_zone(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    return drop_zone(request, worksheet.project, "failure_net") | {"target": worksheet.pk}


def worksheet_tools(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    made_it = Import.objects.filter(project=worksheet.project_id, result__worksheets__contains=str(worksheet.pk))
    return {"worksheet": worksheet, "origin": made_it.only("pk").first()}
