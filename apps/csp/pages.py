"""The frame of a plan's pages."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.models import User
from apps.projects import access
from apps.projects.pages import render_in_project

from .models import Plan


def find_plan(user: User, pk: UUID) -> Plan:
    return access.find(Plan.objects.select_related("project"), user, pk)


def render_in_plan(request: HttpRequest, plan: Plan, template: str, tab: str, **context: Any) -> HttpResponse:
    """`template` extends csp/base.html; `tab` names the current one of its tabs."""
    return render_in_project(request, plan.project, template, section="csp", plan=plan, tab=tab, **context)
