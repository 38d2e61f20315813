"""A worksheet's list of revisions, a revision's review, and the comparison."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.authentication import user_of
from apps.comments.services import count_open_threads
from apps.failures.services.worksheets import find_worksheet
from apps.projects.models import Project
from apps.web.forms import errors_as_messages, errors_on

from . import services
from .comparing import KINDS, TODAY, Comparison, Today, find_side, gaps, read_comparison
from .forms import ReassignmentForm, SubmissionForm, VerdictForm
from .models import Decision, Review, RevisionState
from .pages import render_page, render_revision, unless_unreadable
from .wording import Wording, kind_labels, side_name, totals

_PER_PAGE, _PREVIEWED = 50, 10


def revisions(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    worksheet = find_worksheet(user, pk)
    form = SubmissionForm(request.POST or None, worksheet)
    if form.is_valid():
        with errors_on(form):
            named = [each.pk for each in form.cleaned_data["reviewers"]]
            return redirect(services.submit(user, worksheet, named, form.cleaned_data["note"]))
    listed = list(worksheet.revisions.prefetch_related("reviews"))
    today = Today(worksheet)
    current = next((each for each in listed if each.is_open), None)
    release = next((each for each in listed if each.state == RevisionState.RELEASED), None)
    standings = []
    for shown in filter(None, (current, release)):
        with errors_as_messages(request):
            standings.append((shown, _tally(today.since(shown))))
    return render_page(
        request,
        worksheet,
        "revisions/list.html",
        page=Paginator(listed, _PER_PAGE).get_page(request.GET.get("page")),
        current=current,
        standings=standings,
        waiting=waiting(request, worksheet.project)["awaited"].filter(revision__worksheet=worksheet).exists(),
        stranded=current and services.stranded(current),
        next_number=listed[0].number + 1 if listed else 1,
        form=form,
        gaps=today.gaps(),
        open_threads=count_open_threads(worksheet),
    )


def waiting(request: HttpRequest, project: Project) -> dict[str, Any]:
    """The reviews that wait for this user."""
    reviews = Review.objects.filter(
        reviewer__in=services.possible_reviewers(project.pk).filter(pk=user_of(request).pk),
        decision=Decision.PENDING,
        revision__state=RevisionState.IN_REVIEW,
        revision__worksheet__project=project,
        revision__worksheet__archived=False,
    )
    return {"awaited": reviews.select_related("revision__worksheet")}


def _tally(counts: dict[str, int]) -> list[tuple[str, int]]:
    labels = kind_labels() | {"other": _("Outside the rows")}
    return [(labels[kind], count) for kind, count in counts.items() if count]


@unless_unreadable
def revision(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    found = services.find_revision(user, pk)
    form = VerdictForm(request.POST or None)
    decide = {"approve": services.approve, "reject": services.reject}.get(request.POST.get("verdict", ""))
    if decide and form.is_valid():
        with errors_on(form):
            decide(user, found, **form.cleaned_data)
            return redirect(found)
        found = services.find_revision(user, pk)
    previous = services.last_release(found.worksheet_id, before=found.number)
    comparison = read_comparison(found.worksheet, previous, found) if previous else None
    frozen = comparison.new if comparison else found.read()
    stranded = services.stranded(found)
    context = _differences(comparison, comparison.rows[:_PREVIEWED]) if comparison else {}
    return render_revision(
        request,
        found,
        "revisions/revision.html",
        **context,
        form=form,
        frozen=frozen,
        figures=totals(frozen),
        gaps=gaps(frozen),
        previous=previous,
        names=[str(previous), str(found)],
        more=comparison and len(comparison.rows) > _PREVIEWED,
        since=found.is_open and _tally(Today(found.worksheet).since(found)),
        waiting=waiting(request, found.worksheet.project)["awaited"].filter(revision=found).exists(),
        stranded=stranded,
        candidates=services.possible_reviewers(found.worksheet.project_id) if stranded else [],
    )


@require_POST
def withdraw(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    found = services.find_revision(user, pk)
    with errors_as_messages(request):
        services.withdraw(user, found)
    return redirect(found)


@require_POST
def reassign(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    found = services.find_revision(user, pk)
    form = ReassignmentForm(request.POST)
    if form.is_valid():
        with errors_as_messages(request):
            services.replace_reviewer(user, found, **form.cleaned_data)
    else:
        messages.error(request, _("Name at least one reviewer."))
    return redirect(found)


@unless_unreadable
def comparison(request: HttpRequest, pk: UUID) -> HttpResponse:
    worksheet = find_worksheet(user_of(request), pk)
    listed = list(worksheet.revisions.all())
    if not listed:
        return redirect("revisions", pk)
    start = services.last_release(pk) or listed[0]
    asked = {"old": request.GET.get("old", str(start.number)), "new": request.GET.get("new", TODAY)}
    try:
        old, new = (find_side(worksheet, value, side) for side, value in asked.items())
    except ValidationError as error:
        raise Http404(error.messages[0]) from error
    found = read_comparison(worksheet, old, new)
    kind = request.GET.get("kind") if request.GET.get("kind") in KINDS else None
    page = Paginator(found.rows_of(kind), _PER_PAGE).get_page(request.GET.get("page"))
    counts = found.counts
    return render_page(
        request,
        worksheet,
        "revisions/comparison.html",
        **_differences(found, page),
        page=page,
        asked=asked,
        names=[side_name(old), side_name(new)],
        options=[(TODAY, side_name(None)), *((str(each.number), side_name(each)) for each in listed)],
        kind=kind,
        kinds=[(key, label, counts[key]) for key, label in kind_labels().items() if counts[key]],
        count=len(found.rows),
    )


def _differences(found: Comparison, rows: Any) -> dict[str, Any]:
    wording = Wording(found)
    shown = []
    for row in rows:
        lines = list(wording.row_lines(row))
        shown.append(
            {
                "row": row,
                "kind": wording.kinds[row.kind],
                "subject": " · ".join(filter(None, wording.subject(row))),
                "typed": [line for line in lines if not line.derived],
                "derived": [line for line in lines if line.derived],
            }
        )
    others = list(wording.other_lines())
    return {"differences": shown, "others": others, "totals": wording.totals(), "tally": _tally(found.counts)}
