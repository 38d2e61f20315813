from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.reports.blocks import Heading, Table
from apps.reports.html import render_html

from ..pages import render_in_worksheet
from .live import DEFAULT_LIMIT, MAX_LIMIT, read_report

_LIMITS = {str(each): each for each in (DEFAULT_LIMIT, 100, MAX_LIMIT)}


def report(request: HttpRequest, pk: UUID) -> HttpResponse:
    limit = _LIMITS.get(request.GET.get("limit", ""), DEFAULT_LIMIT)
    worksheet, built = read_report(user_of(request), pk, limit)
    longest = max((len(each.rows) + each.omitted for each in built.blocks if isinstance(each, Table)), default=0)
    return render_in_worksheet(
        request,
        worksheet,
        "failures/report.html",
        tab="worksheet-report",
        report=render_html(built),
        headings=[each for each in built.blocks if isinstance(each, Heading)],
        limit=limit,
        limits=_LIMITS.values() if longest > DEFAULT_LIMIT else [],
    )
