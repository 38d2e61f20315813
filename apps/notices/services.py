from collections.abc import Iterable
from uuid import UUID

from django.utils.text import Truncator

from apps.accounts.models import User
from apps.projects.models import Membership, Project

from .models import Notice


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
    return Notice.objects.bulk_create(
        Notice(project=project, recipient=member.user, actor=actor, kind=kind, url=url, **text)
        for member in members.select_related("user")
    )
