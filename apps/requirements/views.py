from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.failures.choices import Category
from apps.failures.pages import render_in_worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.pages import project_context, render_in_project
from apps.reports.html import render_html
from apps.web.registry import Panel, Slot

from .lists import REQUIREMENTS, Listing, functions_of
from .models import Allocation, Result
from .plan import read_plan
from .reports.files import DEFAULT_LIMIT, read_trace
from .reports.verification import labels

#: Ways to import a table; their context functions take the request, the project, the kind of import and any target.
importers: Slot[Panel] = Slot()


def _choices(labelled: Any) -> list[dict[str, str]]:
    return [{"value": value, "label": str(label)} for value, label in labelled]


def entries(request: HttpRequest, pk: UUID, listing: Listing) -> HttpResponse:
    with consistent_read():
        project = access.find_project(user_of(request), pk)
        many = listing is REQUIREMENTS
        links = Allocation.objects.filter(project=project).order_by("id").values("id", "requirement", "function")
        data = {
            "project": project.pk,
            "revision": project.revision,
            "key": listing.key,
            "title": listing.title,
            "type": listing.model.record_type,
            "canEdit": project_context(request, project)["can_edit"],
            "columns": [
                {"key": name, "label": listing.label(name), "choices": _choices(listing.choices(name).items())}
                for name in listing.fields
            ],
            "link": {"key": listing.link, "label": listing.label(listing.link)},
            "records": list(
                listing.of(project).values("id", "position", *listing.fields, *[] if many else ["function"])
            ),
            "allocations": list(links) if many else [],
            "functions": list(functions_of(project).values("id", "parent", "name")),
            "categories": _choices(Category.choices),
        }
    context = {"section": "requirements", "tab": listing.key, "listing": listing, "importers": importers}
    return render_in_project(request, project, "requirements/list.html", data=data, **context)


def trace(request: HttpRequest, pk: UUID) -> HttpResponse:
    try:
        only = UUID(request.GET["requirement"]) if "requirement" in request.GET else None
    except ValueError as error:
        raise Http404 from error
    project, report = read_trace(user_of(request), pk, DEFAULT_LIMIT, only)
    shown = render_html(report) if project.requirements.exists() else None
    context = {"section": "requirements", "tab": "trace", "report": shown, "only": only}
    return render_in_project(request, project, "requirements/trace.html", **context)


def verification(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        worksheet = find_worksheet(user_of(request), pk)
        data = {
            "project": worksheet.project_id,
            "worksheet": worksheet.pk,
            "revision": worksheet.project.revision,
            "canEdit": project_context(request, worksheet.project)["can_edit"] and not worksheet.archived,
            "labels": labels(),
            "results": _choices(Result.choices),
            "lines": read_plan(worksheet),
        }
    context = {"tab": "verification", "data": data, "importers": importers}
    return render_in_worksheet(request, worksheet, "requirements/plan.html", **context)
