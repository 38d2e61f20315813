"""The page on which a worksheet is edited."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse

from apps.accounts.authentication import user_of

from .pages import render_in_worksheet
from .services.worksheets import find_worksheet


def grid(request: HttpRequest, pk: UUID) -> HttpResponse:
    return render_in_worksheet(request, find_worksheet(user_of(request), pk), "failures/base.html", tab="worksheet")
