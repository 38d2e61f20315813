"""Moves a presentation on. It takes its own row's lock and not the project's, so no editor waits for a slide."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects import access
from apps.projects.live.hub import broadcast
from apps.projects.models import Role
from apps.web.errors import Conflict

from ..models import Meeting, Presentation


def read_presentation(meeting: Meeting) -> dict[str, Any]:
    found = Presentation.objects.filter(meeting=meeting).select_related("presenter").first()
    return _describe(found or Presentation(meeting=meeting))


def show_slide(
    user: User, meeting: Meeting, slide: str, first: int = 0, last: int | None = None, *, take_over: bool = False
) -> dict[str, Any]:
    """Makes the user the presenter, if nobody else is or they `take_over`."""
    with _moving(user, meeting) as held:
        if meeting.project.archived:
            raise Conflict(_("This project is archived. An owner can reopen it in the settings."))
        if not take_over:
            _require_floor(user, held)
        held.presenter, held.slide, held.first, held.last = user, slide, first, last
    return _describe(held)


def stop_presenting(user: User, meeting: Meeting) -> dict[str, Any]:
    with _moving(user, meeting) as held:
        _require_floor(user, held)
        held.presenter = None
    return _describe(held)


@contextmanager
def _moving(user: User, meeting: Meeting) -> Iterator[Presentation]:
    access.require(user, meeting.project_id, Role.REVIEWER)
    with transaction.atomic():
        held, _made = Presentation.objects.select_for_update().get_or_create(meeting=meeting)
        yield held
        held.sequence += 1
        held.save()
        message = {"type": "presentation", "meeting": str(meeting.pk), "presentation": _describe(held)}
        broadcast(meeting.project_id, message)


def _require_floor(user: User, held: Presentation) -> None:
    if held.presenter_id not in (None, user.pk):
        raise Conflict(_("%(name)s is presenting.") % {"name": held.presenter})


def _describe(held: Presentation) -> dict[str, Any]:
    presenter = held.presenter and {"id": str(held.presenter.pk), "name": str(held.presenter)}
    return {"presenter": presenter, **{name: getattr(held, name) for name in ("slide", "first", "last", "sequence")}}
