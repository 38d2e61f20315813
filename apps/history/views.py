from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.failures.pages import render_in_worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects.ledger import consistent_read

from . import reading
from .serializers import HistoryEntrySerializer, HistoryQuerySerializer

CHANGES_A_PAGE = 30
ROWS_A_PAGE = 100


def history(request: HttpRequest, pk: UUID) -> HttpResponse:
    query = HistoryQuerySerializer(
        data={key: request.GET[key] for key in ("author", "kind", "before") if request.GET.get(key)}
    )
    asked = (query.validated_data if query.is_valid() else {}) | {"limit": CHANGES_A_PAGE}
    with consistent_read():
        worksheet = find_worksheet(user_of(request), pk)
        page = reading.worksheet_history(worksheet, **asked)
        authors = list(User.objects.filter(pk__in=reading.changes_of(worksheet).values("author")).order_by("name"))
    context = {"asked": asked, "authors": authors, "kinds": reading.Kind.choices, "older": page.before}
    return _render(request, worksheet, page.entries, **context)


def change(request: HttpRequest, pk: UUID, number: int) -> HttpResponse:
    asked = request.GET.get("page", "")
    at = max(int(asked), 1) if asked.isdecimal() and len(asked) < 9 else 1
    with consistent_read():
        worksheet = find_worksheet(user_of(request), pk)
        entry, count = reading.one_change(worksheet, number, offset=(at - 1) * ROWS_A_PAGE, limit=ROWS_A_PAGE)
    entry.more = False
    return _render(request, worksheet, [entry], single=True, page=Paginator(range(count), ROWS_A_PAGE).get_page(at))


def _render(request: HttpRequest, worksheet: Worksheet, entries: list[reading.Entry], **context: Any) -> HttpResponse:
    data = {"worksheet": worksheet.pk, "entries": HistoryEntrySerializer(entries, many=True).data}
    return render_in_worksheet(request, worksheet, "history/page.html", tab="worksheet-history", data=data, **context)
