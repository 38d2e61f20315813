from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.accounts.authentication import user_of
from apps.projects.pages import project_context

from ..models import Choice, Outcome
from ..services.shared import find_meeting
from .services import read_presentation


@require_safe
def present(request: HttpRequest, pk: UUID) -> HttpResponse:
    """The one page of the presenter and of all who follow."""
    user = user_of(request)
    meeting = find_meeting(user, pk)
    context = project_context(request, meeting.project)
    members = meeting.project.memberships.select_related("user")
    data = {
        "project": meeting.project_id,
        "revision": meeting.project.revision,
        "meeting": meeting.pk,
        "user": user.pk,
        "can_review": context["can_review"],
        "can_edit": context["can_edit"],
        "presentation": read_presentation(meeting),
        "members": sorted(str(each.user) for each in members),
        "choices": dict(Choice.choices),
        "outcomes": dict(Outcome.choices),
    }
    return render(request, "meetings/presenting/page.html", context | {"meeting": meeting, "data": data})
