"""The page "My actions", and what other pages show of actions."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from apps.accounts.authentication import user_of
from apps.failures.choices import Status
from apps.failures.models import Worksheet
from apps.projects import access, files
from apps.projects.models import Project
from apps.web.registry import Panel, Slot

from . import listing, services

#: What else waits for the user, shown under their actions; the context functions take the request.
my_items: Slot[Panel] = Slot()
#: Each gives, for the request, what such a panel adds to the page's counts: open, overdue and closed.
count_sources: list[Callable[[HttpRequest], dict[str, int]]] = []

PAGE_SIZE = 50
_ON_OVERVIEW = 5
_LIMITS = {"files": services.MAX_FILES, "megabytes": files.MAX_UPLOAD_BYTES // 2**20}
_SHOWN: dict[str, dict[str, bool]] = {"open": {"open": True}, "overdue": {"overdue": True}, "closed": {"open": False}}


def my_actions(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    projects = list(access.visible(Project.objects.filter(archived=False), user, via="pk").order_by("name"))
    chosen = next((each for each in projects if str(each.pk) == request.GET.get("project")), None)
    everyone = request.GET.get("who") == "all"
    show = request.GET.get("show", "") if request.GET.get("show") in _SHOWN else "open"
    whose: dict[str, Any] = ({} if everyone else {"assignee": "me"}) | ({"project": chosen.pk} if chosen else {})
    found = listing.with_places(listing.find_actions(user, **whose, **_SHOWN[show]))
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    actions = _listed(request, page)
    counts = [listing.count_actions(listing.find_actions(user, **whose)), *(each(request) for each in count_sources)]
    context = {
        "section": "my-actions",
        "projects": projects,
        "chosen": chosen,
        "everyone": everyone,
        "show": show,
        "counts": {name: sum(each[name] for each in counts) for name in _SHOWN},
        "page": page,
        "actions": actions,
        "states": Status.choices,
        "export_query": urlencode(whose | _SHOWN[show]),
        "limits": _LIMITS,
        "my_items": my_items,
    }
    return render(request, "actions/mine.html", context)


def overview(request: HttpRequest, project: Project) -> dict[str, Any]:
    actions = listing.find_actions(user_of(request), project=project.pk)
    first = listing.with_places(actions.filter(listing.IS_OPEN))[:_ON_OVERVIEW]
    return {"project": project, "counts": listing.count_actions(actions), "actions": _listed(request, first)}


def side_panel(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    return {"limits": _LIMITS}


def _listed(request: HttpRequest, found: Any) -> list[dict[str, Any]]:
    actions = listing.describe(user_of(request), found)
    for action in actions:
        action["status_label"] = Status(action["status"]).label
        action["days_late"] = (timezone.localdate() - action["due_date"]).days if action["overdue"] else 0
    return actions
