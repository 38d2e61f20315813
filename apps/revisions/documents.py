"""What a report or an export says about its revision, and a revision's report."""

from datetime import date, datetime
from uuid import UUID

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.failures.frozen import Frozen
from apps.failures.report.building import report_of
from apps.reports.blocks import Approval, Report
from apps.web.errors import Conflict

from .comparing import changes_since
from .models import Decision, Revision
from .services import last_release


def standing(today: Frozen) -> str:
    release = last_release(UUID(today.worksheet))
    if release is None:
        return _("Working copy; no revision is released")
    try:
        changed = changes_since(release, today)
    except Conflict:  # a damaged release must not keep anyone from getting today's work out
        return _("Working copy; revision %(number)d cannot be read") % {"number": release.number}
    if changed:
        text = _("Working copy; changed since revision %(number)d, released on %(day)s")
    else:
        text = _("Working copy; the same as revision %(number)d, released on %(day)s")
    return text % {"number": release.number, "day": _day(release.closed_at)}


def stamp(revision: Revision) -> str:
    """Its number and state."""
    state = f"{revision.get_state_display()} {_day(revision.closed_at) or ''}".strip()
    return " · ".join([str(revision.number), state, *[_("Approved by its submitter alone")] * revision.self_approved])


def approvals(revision: Revision) -> list[Approval]:
    roles = {
        Decision.PENDING.value: _("Not decided by"),
        Decision.APPROVED.value: _("Approved by"),
        Decision.REJECTED.value: _("Rejected by"),
    }
    signed = [Approval(_("Submitted by"), revision.submitter_name, _day(revision.submitted_at))]
    reviews = (each for each in revision.reviews.all() if each.decision in roles)
    return signed + [Approval(roles[each.decision], each.reviewer_name, _day(each.decided_at)) for each in reviews]


def revision_report(revision: Revision, limit: int | None) -> Report:
    """Actions are overdue as of the day of submission, so that the report reads the same in any year."""
    return report_of(
        revision.read(),
        as_of=timezone.localdate(revision.submitted_at),
        link=reverse("revision-rows", args=[revision.pk]),
        limit=limit,
        revision=stamp(revision),
        approvals=approvals(revision),
    )


def _day(moment: datetime | None) -> date | None:
    return timezone.localdate(moment) if moment else None
