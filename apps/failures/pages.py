"""What the pages of a worksheet share."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from apps.projects.ledger import consistent_read
from apps.projects.models import Project
from apps.projects.pages import render_in_project
from apps.web.registry import Link, Panel, Slot

from .models import Worksheet
from .rows import read_summaries

#: The tabs of a worksheet; their routes take its id.
worksheet_tabs: Slot[Link] = Slot()
#: By route, the kinds of worksheet that have a tab, where not all do.
tab_kinds: dict[str, tuple[str, ...]] = {}
#: Controls beside the tabs, such as Export; their context functions take the request and the worksheet.
worksheet_tools: Slot[Panel] = Slot()
#: Ways to start a worksheet, such as Import; their context functions take the request and the project.
starting_points: Slot[Panel] = Slot()


def render_in_worksheet(request: HttpRequest, worksheet: Worksheet, template: str, **context: Any) -> HttpResponse:
    """A page that extends failures/base.html. `tab` names the route of the tab to mark."""
    shared = {"worksheet": worksheet, "section": "worksheets", "tools": worksheet_tools}
    tabs = [link for link in worksheet_tabs if worksheet.kind in tab_kinds.get(link.route, [worksheet.kind])]
    return render_in_project(request, worksheet.project, template, tabs=tabs, **shared, **context)


def worksheet_list(request: HttpRequest, project: Project) -> dict[str, Any]:
    with consistent_read():
        worksheets = list(project.worksheets.order_by("id"))
        summaries = read_summaries([each for each in worksheets if not each.archived])
    listed = [(each, summaries[each.pk]) for each in worksheets if not each.archived]
    return {"project": project, "listed": listed, "archived": [each for each in worksheets if each.archived]}
