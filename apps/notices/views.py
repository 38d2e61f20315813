from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache

from apps.accounts.authentication import user_of

from . import services


@never_cache
def inbox(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if request.method == "POST":
        services.mark_read(user)
        return redirect("inbox")
    only_unread = "unread" in request.GET
    notices = services.inbox(user).filter(read_at=None) if only_unread else services.inbox(user)
    page = Paginator(notices, 50).get_page(request.GET.get("page"))
    context = {"section": "inbox", "page": page, "only_unread": only_unread, "unread": services.count_unread(user)}
    return render(request, "notices/inbox.html", context)


def open_notice(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    notice = get_object_or_404(services.inbox(user), pk=pk)
    services.mark_read(user, [pk])
    return redirect(notice.url if url_has_allowed_host_and_scheme(notice.url, None) else "inbox")
