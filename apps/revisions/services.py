"""Submitting, deciding and withdrawing. Each runs under the project's lock, so two at once have one outcome."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.frozen import freeze, pack
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import changing, find_worksheet
from apps.notices.services import send
from apps.projects import access
from apps.projects.ledger import Idempotency, Writer, consistent_read
from apps.projects.models import Role
from apps.web.errors import Conflict

from .models import Content, Decision, Review, Revision, RevisionState

MAX_NOTE, MAX_REVIEWERS = 2000, 50

#: Each is called within the change that releases a revision. Higher apps add theirs.
release_listeners: list[Callable[[Writer, Revision], None]] = []


def find_revision(user: User, pk: UUID) -> Revision:
    revisions = Revision.objects.select_related("worksheet__project").prefetch_related("reviews")
    return access.find(revisions, user, pk, via="worksheet__project")


def possible_reviewers(project_id: UUID) -> QuerySet[User]:
    roles = [role for role in Role.values if access.allows(role, Role.REVIEWER)]
    members = User.objects.filter(is_active=True, memberships__project=project_id, memberships__role__in=roles)
    return members.order_by("name", "username")


def last_release(worksheet_id: UUID, *, before: int | None = None) -> Revision | None:
    released = Revision.objects.filter(worksheet=worksheet_id, state=RevisionState.RELEASED)
    return (released.filter(number__lt=before) if before else released).first()


def stranded(revision: Revision) -> list[Review]:
    """The awaited reviews of people who have left the project, or may no longer review."""
    if not revision.is_open:
        return []
    able = possible_reviewers(revision.worksheet.project_id)
    return list(revision.reviews.filter(decision=Decision.PENDING).exclude(reviewer__in=able))


def submit(
    user: User, worksheet: Worksheet, reviewers: Sequence[UUID], note: str = "", *, once: Idempotency | None = None
) -> Revision:
    """Freezes the worksheet as its next revision. The reading and the storing are done before the lock is taken."""
    access.require(user, worksheet.project_id, Role.EDITOR)
    with consistent_read():
        frozen = freeze(find_worksheet(user, worksheet.pk))
    content, digest = pack(frozen)
    revision = Revision(
        worksheet=worksheet,
        note=note,
        submitter=user,
        submitter_name=str(user),
        up_to_change=frozen.up_to_change,
        digest=digest,
        summary=asdict(frozen.summary),
    )
    with transaction.atomic():
        stored = Content.objects.create(revision_id=revision.pk, packed=content)
        with changing(user, worksheet, "revision.submit", once=once) as (writer, worksheet):
            if writer.repeated and writer.change:
                stored.delete()
                return worksheet.revisions.get(pk__in=writer.change.records)
            if not frozen.rows:
                raise Conflict(_("This worksheet has no rows, so there is nothing to review."))
            named = _named(worksheet, reviewers, "reviewers")
            revision.number, revision.submitted_at = _next_number(revision), timezone.now()
            writer.create(revision)
            for each in named:
                writer.create(Review(revision=revision, reviewer=each, reviewer_name=str(each)))
            _announce(writer, revision, "revision.submitted", named, note)
    return revision


def _next_number(revision: Revision) -> int:
    latest = revision.worksheet.revisions.first()
    if latest is None:
        return 1
    if latest.is_open:
        message = _("Revision %(number)d is still under review. Wait for the decision, or withdraw it.")
        raise Conflict(message % {"number": latest.number})
    if latest.up_to_change > revision.up_to_change:
        raise Conflict(_("Someone has just submitted a later state of this worksheet. Look at it, and submit again."))
    return latest.number + 1


def _named(worksheet: Worksheet, ids: Sequence[UUID], field: str) -> list[User]:
    if not 1 <= len(set(ids)) <= MAX_REVIEWERS:
        raise ValidationError({field: _("Name from 1 to %(most)d reviewers.") % {"most": MAX_REVIEWERS}})
    found = list(possible_reviewers(worksheet.project_id).filter(pk__in=ids))
    if len(found) != len(set(ids)):
        raise ValidationError({field: _("A reviewer must be a member with the reviewer role or a higher one.")})
    return found


def approve(user: User, revision: Revision, comment: str = "") -> None:
    """The last approval releases the revision."""
    with _reviewing(user, revision, "revision.approve", Role.REVIEWER) as (writer, revision):
        _decide(writer, revision, Decision.APPROVED, comment)
        if revision.reviews.filter(decision=Decision.PENDING).exists():
            _announce(writer, revision, "revision.approved", [revision.submitter_id], comment)
        else:
            _release(writer, revision, comment)


def _release(writer: Writer, revision: Revision, comment: str) -> None:
    _close(writer, revision, RevisionState.RELEASED, comment)
    for listener in release_listeners:
        listener(writer, revision)


def settle_within(
    writer: Writer, revision: Revision, *, approved: bool, agreeing: Collection[UUID | None], comment: str
) -> None:
    """Releases or rejects a revision as part of another change, such as a meeting's.

    `agreeing` are the users who said so themselves, beside the writer's. As on the revision's own page, a release
    takes every awaited reviewer and a rejection one. Only an owner can sign in the place of those who are lacking.
    """
    _require_open(revision)
    if revision.worksheet.archived:
        raise Conflict(_("This worksheet is archived. Reopen it in its settings to change it."))
    awaited, signers = list(revision.reviews.filter(decision=Decision.PENDING)), {writer.user.pk, *agreeing}
    signing = [each for each in awaited if each.reviewer_id in signers]
    lacking = [each for each in awaited if each not in signing] if approved or not signing else []
    if lacking and access.role_of(writer.user, writer.project.pk) != Role.OWNER:
        message = _("This revision awaits %(names)s. They vote from their own accounts, or an owner records this.")
        raise PermissionDenied(message % {"names": ", ".join(each.reviewer_name for each in lacking)})
    now = timezone.now()
    for each in lacking:
        writer.update(each, decision=Decision.REPLACED, decided_at=now)
    if lacking and all(each.reviewer_id != writer.user.pk for each in signing):
        signing.append(writer.create(Review(revision=revision, reviewer=writer.user, reviewer_name=str(writer.user))))
    for each in signing:
        decision = Decision.APPROVED if approved else Decision.REJECTED
        writer.update(each, decision=decision, comment=comment, decided_at=now)
    writer.flush()
    if approved:
        _release(writer, revision, comment)
    else:
        _close(writer, revision, RevisionState.REJECTED, comment)


def reject(user: User, revision: Revision, comment: str = "") -> None:
    with _reviewing(user, revision, "revision.reject", Role.REVIEWER) as (writer, revision):
        _decide(writer, revision, Decision.REJECTED, comment)
        if not comment.strip():
            raise ValidationError({"comment": _("Say why you reject it, so that it can be mended.")})
        _close(writer, revision, RevisionState.REJECTED, comment)


def withdraw(user: User, revision: Revision) -> None:
    with _reviewing(user, revision, "revision.withdraw", _steward(user, revision)) as (writer, revision):
        _close(writer, revision, RevisionState.WITHDRAWN)


def replace_reviewer(user: User, revision: Revision, review: UUID, reviewer: UUID) -> None:
    """Only of one who can no longer decide: a submitter must not be able to swap a strict reviewer for a mild one."""
    with _reviewing(user, revision, "revision.reassign", _steward(user, revision)) as (writer, revision):
        old = next((each for each in stranded(revision) if each.pk == review), None)
        if old is None:
            raise ValidationError({"review": _("Only a reviewer who can no longer decide can be replaced.")})
        [new] = _named(revision.worksheet, [reviewer], "reviewer")
        writer.update(old, decision=Decision.REPLACED, decided_at=timezone.now())
        # One who is named already takes this review too, and decides it anew.
        if not revision.reviews.filter(reviewer=new, decision=Decision.PENDING).exists():
            writer.create(Review(revision=revision, reviewer=new, reviewer_name=str(new)))
        _announce(writer, revision, "revision.submitted", [new], revision.note)


def _steward(user: User, revision: Revision) -> Role:
    """The role that this user needs to manage the review: the submitter and the owners may."""
    return Role.EDITOR if user.pk == revision.submitter_id else Role.OWNER


@contextmanager
def _reviewing(user: User, revision: Revision, action: str, role: Role) -> Iterator[tuple[Writer, Revision]]:
    with changing(user, revision.worksheet, action, role=role) as (writer, worksheet):
        revision = writer.fresh(revision)
        revision.worksheet = worksheet
        _require_open(revision)
        yield writer, revision


def _require_open(revision: Revision) -> None:
    if not revision.is_open:
        message = _("Revision %(number)d is no longer under review: %(state)s.")
        raise Conflict(message % {"number": revision.number, "state": revision.get_state_display()})


def _decide(writer: Writer, revision: Revision, decision: Decision, comment: str) -> None:
    own = revision.reviews.filter(reviewer=writer.user).exclude(decision=Decision.REPLACED).last()
    if own is None:
        raise PermissionDenied(_("Only the reviewers named for this revision can approve or reject it."))
    if own.decision != Decision.PENDING:
        raise Conflict(_("You have already approved this revision."))
    writer.update(own, decision=decision, comment=comment, decided_at=timezone.now(), reviewer_name=str(writer.user))
    writer.flush()


def _close(writer: Writer, revision: Revision, state: RevisionState, comment: str = "") -> None:
    writer.update(revision, state=state, closed_at=timezone.now(), closed_by_name=str(writer.user))
    reviewers = revision.reviews.exclude(decision=Decision.REPLACED).values_list("reviewer", flat=True)
    _announce(writer, revision, f"revision.{state}", [revision.submitter_id, *reviewers], comment)


def _announce(writer: Writer, revision: Revision, kind: str, recipients: Iterable[User | UUID], excerpt: str) -> None:
    """Tells the people concerned, and puts the digest in the log beside what was decided about it."""
    name = f"{revision.worksheet.name[:180]} (Rev. {revision.number})"
    writer.detail = {"name": name, "number": revision.number, "digest": revision.digest}
    send(writer.project, writer.user, recipients, kind, subject=name, excerpt=excerpt, url=revision.get_absolute_url())
