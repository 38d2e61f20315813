from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.accounts.authentication import user_of
from apps.failures.methods.comparison import mark_words
from apps.failures.models import Worksheet
from apps.failures.pages import render_in_worksheet
from apps.failures.services.undoing import undo
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.projects.pages import project_context, render_in_project
from apps.revisions.services import last_release
from apps.web.forms import errors_as_messages, errors_on

from .following import GROUPS, Following, decide, following
from .forms import SearchForm, StartForm
from .foundations import children, is_foundation, set_foundation, start_from
from .searching import search
from .suggesting import SUGGESTED
from .wording import describe_offer

HITS_A_PAGE, OFFERS_A_PAGE, DECISIONS_SHOWN = 25, 50, 10


def _number(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def search_page(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = SearchForm(request.GET, user)
    context: dict[str, Any] = {"form": form, "section": "search"}
    if form.is_valid() and form.cleaned_data["q"]:
        number = _number(request.GET.get("page", "")) or 1
        with errors_on(form):
            found = search(user, **form.cleaned_data, limit=HITS_A_PAGE, offset=(number - 1) * HITS_A_PAGE)
            page = Paginator(range(found.count), HITS_A_PAGE).get_page(number)
            if page.number != number:
                found = search(user, **form.cleaned_data, limit=HITS_A_PAGE, offset=(page.number - 1) * HITS_A_PAGE)
            context |= {"found": found, "page": page}
    return render(request, "reuse/search.html", context)


def start_card(request: HttpRequest, project: Project) -> dict[str, Any]:
    return {"form": StartForm(None, user_of(request)), "project": project}


def start_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = access.find_project(user, pk)
    access.require(user, pk, Role.EDITOR)
    form = StartForm(request.POST or None, user)
    if form.is_valid():
        with errors_on(form):
            return redirect(start_from(user, project, **form.cleaned_data))
    return render_in_project(request, project, "reuse/start.html", form=form, section="worksheets")


def grid_panel(_request: HttpRequest, _worksheet: Worksheet) -> dict[str, Any]:
    return {"fields": SUGGESTED}


def tool(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    found, marked = following(user_of(request), worksheet), is_foundation(worksheet)
    shown = found or marked or project_context(request, worksheet.project)["can_edit"]
    return {"worksheet": worksheet, "shown": shown, "behind": found and found.behind}


def foundation_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    if request.method == "POST":
        with errors_as_messages(request):
            _act(request, find_worksheet(user, pk))
        return redirect(request.get_full_path())
    with consistent_read():
        worksheet = find_worksheet(user, pk)
        found = following(user, worksheet)
        return render_in_worksheet(
            request,
            worksheet,
            "reuse/foundation.html",
            marked=is_foundation(worksheet),
            own_release=last_release(pk),
            children=children(user, worksheet),
            **(_offered(request, found) if found else {}),
        )


def _act(request: HttpRequest, worksheet: Worksheet) -> None:
    """The button that was pressed says what to do, and to which offer or group."""
    user, sent = user_of(request), request.POST
    if "mark" in sent:
        set_foundation(user, worksheet, sent["mark"] == "yes")
    elif "undo" in sent:
        undo(user, worksheet, _number(sent["undo"]))
    elif target := sent.get("accept") or sent.get("decline"):
        ids = sent.getlist("ids") if target == "ticked" else [target]
        if target in GROUPS:
            decide(user, worksheet, accept="accept" in sent, group=target, version=sent.get("version", ""))
        elif ids:
            decide(user, worksheet, accept="accept" in sent, ids=ids)
        else:
            messages.error(request, _("Tick some of the changes first."))


def _offered(request: HttpRequest, found: Following) -> dict[str, Any]:
    page = Paginator(found.offers, OFFERS_A_PAGE).get_page(request.GET.get("page"))
    offers = [describe_offer(found, each) for each in page]
    for cell in (cell for offer in offers if offer["kind"] == "changed" for cell in offer["cells"]):
        cell["old"], cell["new"] = mark_words(cell["base"], cell["theirs"])
    return {
        "found": found,
        "page": page,
        "offers": offers,
        "clean": len(found.group("clean")),
        "decisions": found.decisions[::-1][:DECISIONS_SHOWN],
    }
