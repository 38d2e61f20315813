from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.projects.pages import render_in_project
from apps.reports.blocks import Heading, Table
from apps.reports.html import render_html

from .telling import MOST_ROWS, ON_SCREEN, read_story


def item(request: HttpRequest, pk: UUID) -> HttpResponse:
    parts, whole = request.GET.get("parts") != "false", request.GET.get("rows") == "all"
    story = read_story(user_of(request), pk, parts=parts, limit=MOST_ROWS if whole else ON_SCREEN)
    blocks = story.report.blocks
    return render_in_project(
        request,
        story.item.project,
        "dashboard/item.html",
        section="items",
        story=story,
        parts=parts,
        report=render_html(story.report),
        headings=[each for each in blocks if isinstance(each, Heading)],
        shortened=not whole and any(isinstance(each, Table) and each.omitted for each in blocks),
    )
