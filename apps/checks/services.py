"""The findings of a worksheet or a project, and their waivers."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import changing
from apps.projects import access
from apps.projects.ledger import Idempotency, Writer, consistent_read, writing
from apps.projects.models import Project, Role
from apps.web.errors import Conflict

from .coverage import check_project
from .finding import Finding
from .models import MAX_REASON, Waiver
from .results import result_of


def findings(worksheet: Worksheet, *, waived: bool = False) -> list[Finding]:
    """Those that stand, the gravest rule first; with `waived`, the waived ones too."""
    return [each for each in result_of(worksheet).findings if waived or not each.waived]


def project_findings(project: Project, *, waived: bool = False) -> list[Finding]:
    """Those that belong to no worksheet: essential cells and requirements that have no mode."""
    with consistent_read():
        return [each for each in check_project(project) if waived or not each.waived]


def waive(
    user: User, subject: Worksheet | Project, key: str, reason: str, *, basis: str = "", once: Idempotency | None = None
) -> Writer:
    """Lets a finding stand, or renews a lapsed waiver. `basis` is that of the finding as the user saw it."""
    worksheet = subject if isinstance(subject, Worksheet) else None
    project = subject.project if isinstance(subject, Worksheet) else subject
    access.require(user, project.pk, Role.EDITOR)
    reason = _cleaned(reason)
    # Checked before the lock, so that editors do not wait. Should a value change meanwhile, the waiver has lapsed.
    found = findings(worksheet, waived=True) if worksheet else project_findings(project, waived=True)
    finding = next((each for each in found if each.key == key), None)
    with _changing(user, project, worksheet, "finding.waive", once) as writer:
        if writer.repeated:
            return writer
        if finding is None:
            raise Conflict(_("There is no such finding now. Someone may have mended it."))
        if basis and basis != finding.basis:
            raise Conflict(_("The finding has changed since you saw it: %(finding)s") % {"finding": finding.message})
        values = {"basis": finding.basis, "finding": finding.message, "text": reason, "author_id": user.pk}
        earlier = Waiver.objects.filter(project=project, key=key).select_related("author").first()
        if earlier is None:
            writer.create(Waiver(project=project, worksheet=worksheet, key=key, **values))
        elif earlier.basis == finding.basis:
            raise Conflict(_("%(name)s has already waived this finding.") % {"name": earlier.author})
        else:
            writer.update(earlier, created_at=timezone.now(), **values)
        writer.detail = {"name": finding.message}
    return writer


def take_back(user: User, waiver: Waiver) -> Writer:
    with _changing(user, waiver.project, waiver.worksheet, "finding.reopen", None) as writer:
        writer.delete(writer.fresh(waiver))
        writer.detail = {"name": waiver.finding}
    return writer


@contextmanager
def _changing(
    user: User, project: Project, worksheet: Worksheet | None, action: str, once: Idempotency | None
) -> Iterator[Writer]:
    if worksheet:
        with changing(user, worksheet, action, once=once) as (writer, _worksheet):
            yield writer
    else:
        with writing(project.pk, user, action, once=once) as writer:
            yield writer


def _cleaned(reason: str) -> str:
    reason = reason.strip()
    if not reason or len(reason) > MAX_REASON:
        raise ValidationError({"reason": _("Give a reason, of at most %(most)d characters.") % {"most": MAX_REASON}})
    return reason
