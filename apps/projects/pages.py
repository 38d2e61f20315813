"""What the pages of a project share."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.authentication import user_of
from apps.web.registry import Panel, Slot

from . import access
from .models import Project, Role

#: Parts of a project's overview; their context functions take the request and the project.
overview_panels: Slot[Panel] = Slot()
#: Parts of a project's settings page, with the same context functions.
settings_panels: Slot[Panel] = Slot()
#: Offers under the list of projects; their context functions take the request.
home_panels: Slot[Panel] = Slot()


def project_context(request: HttpRequest, project: Project) -> dict[str, Any]:
    role = access.role_of(user_of(request), project.pk)
    return {
        "project": project,
        "role": role,
        "can_review": access.allows(role, Role.REVIEWER) and not project.archived,
        "can_edit": access.allows(role, Role.EDITOR) and not project.archived,
        "is_owner": role == Role.OWNER,
    }


def render_in_project(request: HttpRequest, project: Project, template: str, **context: Any) -> HttpResponse:
    """A page with the project's sidebar. `section` names the route of the sidebar entry to mark."""
    return render(request, template, {**project_context(request, project), **context})
