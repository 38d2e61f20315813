from collections.abc import Iterable
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.text import Truncator

from apps.accounts.models import User
from apps.jobs import services as jobs
from apps.projects import access
from apps.projects.models import Membership, Project, Role

from .models import Notice

MAIL_JOB = "notices.mail"


def send(
    project: Project,
    actor: User,
    recipients: Iterable[User | UUID | None],
    kind: str,
    *,
    subject: str,
    excerpt: str = "",
    url: str,
) -> list[Notice]:
    """Tells each recipient once, except the actor and anyone outside the project. Call it inside `ledger.writing`.

    `kind` is a key of `kinds.sentences`, and `url` a path on this server.
    """
    ids = {each.pk if isinstance(each, User) else each for each in recipients if each}
    members = Membership.objects.filter(project=project, user__in=ids, user__is_active=True).exclude(user=actor)
    text = {"subject": Truncator(subject).chars(200)[:200], "excerpt": Truncator(excerpt).chars(500)[:500]}
    notices = Notice.objects.bulk_create(
        Notice(project=project, recipient=member.user, actor=actor, kind=kind, url=url, **text)
        for member in members.select_related("user")
    )
    if settings.EMAIL_HOST and (mailable := [str(each.pk) for each in notices if each.recipient.email]):
        jobs.start(actor, project, MAIL_JOB, {"notices": mailable}, role=Role.VIEWER)
    return notices


def inbox(user: User) -> QuerySet[Notice]:
    """Newest first, and only of the projects that the user still belongs to."""
    notices = Notice.objects.filter(recipient=user).select_related("project", "actor")
    return access.visible(notices, user).order_by("-id")


def count_unread(user: User) -> int:
    return inbox(user).filter(read_at=None).count()


def mark_read(user: User, ids: Iterable[UUID] | None = None) -> None:
    """Those with these ids, or all."""
    unread = inbox(user).filter(read_at=None)
    if ids is not None:
        unread = unread.filter(
            pk__in=access.only_among(access.visible(Notice.objects.all(), user), list(ids), "notices")
        )
    unread.update(read_at=timezone.now())
