from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from apps.accounts.authentication import user_of
from apps.exchange.views import drop_zone
from apps.functions.choices import RateUnit
from apps.functions.marks import MOST_MARKS
from apps.projects import access
from apps.projects.pages import project_context, render_in_project
from apps.web.registry import Link

from .drafts import MOST_AT_ONCE

#: A tab's route is also the key of its import kind and the name of its export.
TABS = (
    Link(1, "items", _("Item tree"), "package"),
    Link(2, "functions", _("Function tree"), "sitemap"),
    Link(3, "matrix", _("Relationship matrix"), "grid-dots"),
    Link(4, "mode-drafts", _("Drafted failure modes"), "sparkles"),
)


def page(request: HttpRequest, pk: UUID, tab: str, template: str) -> HttpResponse:
    project = access.find_project(user_of(request), pk)
    data = {
        "project": str(pk),
        "name": project.name,
        "marking": project.marking,
        "revision": project.revision,
        "tab": tab,
        "can_edit": project_context(request, project)["can_edit"],
        "units": [{"value": value, "label": str(label)} for value, label in RateUnit.choices],
        "most_marks": MOST_MARKS,
        "most_drafts": MOST_AT_ONCE,
    }
    upload = {key: value for key, value in drop_zone(request, project, tab).items() if key != "project"}
    return render_in_project(request, project, template, section="items", tabs=TABS, tab=tab, data=data, **upload)
