from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.projects import activity, files
from apps.projects.models import Project
from apps.projects.pages import project_context

from .importing import ACTION


def import_page(request: HttpRequest) -> HttpResponse:
    size = {"limit": files.MAX_UPLOAD_BYTES, "megabytes": files.MAX_UPLOAD_BYTES // 2**20}
    return render(request, "archive/import.html", {"section": "home", **size})


def settings_panel(request: HttpRequest, project: Project) -> dict[str, Any]:
    latest = project.changes.filter(action=ACTION).order_by("-number").first()
    return {**project_context(request, project), "last_import": latest and activity.describe(latest)}
