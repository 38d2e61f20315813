from typing import Any

from django.http import HttpRequest, HttpResponse

from apps.exchange.views import drop_zone
from apps.projects.models import Project
from apps.projects.pages import render_in_project


def render_page(
    request: HttpRequest, project: Project, template: str, tab: str, imports: str = "", **context: Any
) -> HttpResponse:
    """A page that extends scales/base.html. `imports` is the kind of table that its drop zone takes."""
    zone = drop_zone(request, project, imports) if imports else {}
    zone.pop("project", None)
    return render_in_project(request, project, template, section="scales", tab=tab, **zone, **context)
