from urllib.parse import urlsplit
from uuid import UUID

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from apps.accounts.authentication import user_of
from apps.failures.fields import FIELDS
from apps.failures.pages import render_in_worksheet
from apps.failures.scales import criteria
from apps.failures.services.worksheets import find_worksheet
from apps.projects.ledger import consistent_read
from apps.projects.pages import render_in_project

from . import reading
from .api import find_round, round_detail
from .subjects import CHAIN


def rounds(request: HttpRequest, pk: UUID) -> HttpResponse:
    worksheet = find_worksheet(user_of(request), pk)
    page = Paginator(reading.listed().filter(worksheet=worksheet), 50).get_page(request.GET.get("page"))
    return render_in_worksheet(request, worksheet, "rounds/list.html", page=page)


@never_cache
def round_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    import segno  # only this page needs it

    user = user_of(request)
    with consistent_read():
        round_ = find_round(user, pk)
        detail = round_detail(user, round_)
    worksheet, path = round_.worksheet, round_.get_absolute_url()
    link = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
    data = {
        "detail": detail,
        "project": worksheet.project_id,
        "worksheetUrl": worksheet.get_absolute_url(),
        "labels": {key: str(FIELDS[key].label) for key in (*CHAIN, round_.rating)},
        "criteria": criteria(worksheet, round_.scale)[round_.rating],
    }
    context = {
        "round": round_,
        "worksheet": worksheet,
        "round_data": data,
        "link": link,
        "qr_code": segno.make(link, micro=False).svg_data_uri(scale=4, light="#fff"),
        "only_here": urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1"),
    }
    return render_in_project(request, worksheet.project, "rounds/round.html", section="worksheets", **context)
