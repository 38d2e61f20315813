from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.pages import render_in_project

from .pages import find_plan, render_in_plan


def plans(request: HttpRequest, pk: UUID) -> HttpResponse:
    return render_in_project(request, access.find_project(user_of(request), pk), "web/base.html", section="csp")


def plan(request: HttpRequest, pk: UUID) -> HttpResponse:
    return render_in_plan(request, find_plan(user_of(request), pk), "csp/base.html", "plan")
