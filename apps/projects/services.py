"""Projects, their members and their invitations."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.secrets import digest, new_secret

from .ledger import Writer, writing
from .models import Invitation, Membership, Project, Role

INVITATION_LIFE = timedelta(days=7)

#: Each gives AP tables that a project may choose, as {key: name}. The worksheet app knows them.
ap_table_sources: list[Callable[[Project], dict[str, str]]] = []


def ap_tables(project: Project) -> dict[str, str]:
    return {key: name for source in ap_table_sources for key, name in source(project).items()}


def check_ap_table(project: Project, key: str) -> None:
    if key not in (tables := ap_tables(project)):
        raise ValidationError({"ap_table": _("Choose one of: %(choices)s.") % {"choices": ", ".join(tables)}})


@transaction.atomic
def create_project(user: User, **values: Any) -> Project:
    project = Project(**values)
    check_ap_table(project, project.ap_table)
    project.save()
    with writing(project.pk, user, "project.create", role=None, while_archived=True) as writer:
        writer.logged_creation(project)
        writer.create(Membership(project=project, user=user, role=Role.OWNER))
    return writer.project


def update_project(user: User, project: Project, **values: Any) -> Project:
    with writing(project.pk, user, "project.update", role=Role.OWNER, while_archived=True) as writer:
        if "ap_table" in values:
            check_ap_table(project, values["ap_table"])
        writer.update(writer.project, **values)
    return writer.project


def add_member(user: User, project: Project, username: str, role: str) -> Membership:
    with writing(project.pk, user, "member.add", role=Role.OWNER, while_archived=True) as writer:
        member = User.objects.filter(username__iexact=username, is_active=True).first()
        if member is None:
            raise ValidationError({"username": _("Nobody has this username. Send an invitation link instead.")})
        if project.memberships.filter(user=member).exists():
            raise ValidationError({"username": _("%(name)s is already a member.") % {"name": member}})
        writer.detail = {"name": str(member)}
        return writer.create(Membership(project=project, user=member, role=role))


def change_role(user: User, membership: Membership, role: str) -> Membership:
    with writing(membership.project_id, user, "member.update", role=Role.OWNER, while_archived=True) as writer:
        membership = writer.fresh(membership)
        if role != membership.role:
            _step_down(writer, membership)
        return writer.update(membership, role=role)


def remove_member(user: User, membership: Membership) -> None:
    """An owner can remove anyone, and anyone can leave."""
    needed = Role.VIEWER if membership.user_id == user.pk else Role.OWNER
    with writing(membership.project_id, user, "member.remove", role=needed, while_archived=True) as writer:
        membership = writer.fresh(membership)
        _step_down(writer, membership)
        writer.delete(membership)


def _step_down(writer: Writer, membership: Membership) -> None:
    """Keeps an owner in the project, and closes the links by which a former owner could come back."""
    if not writer.project.memberships.filter(role=Role.OWNER).exclude(pk=membership.pk).exists():
        raise ValidationError({"role": _("A project needs an owner. Make someone else an owner first.")})
    writer.detail = {"name": str(membership.user)}
    for invitation in writer.project.invitations.filter(created_by=membership.user):
        writer.delete(invitation)


def invite(user: User, project: Project, role: str, *, reusable: bool = False) -> tuple[Invitation, str]:
    """A new invitation and the secret of its link, which cannot be read again."""
    secret = new_secret()
    invitation = Invitation(
        project=project,
        role=role,
        reusable=reusable,
        digest=digest(secret),
        created_by=user,
        expires_at=timezone.now() + INVITATION_LIFE,
    )
    with writing(project.pk, user, "invitation.create", role=Role.OWNER, while_archived=True) as writer:
        return writer.create(invitation), secret


def revoke_invitation(user: User, invitation: Invitation) -> None:
    with writing(invitation.project_id, user, "invitation.revoke", role=Role.OWNER, while_archived=True) as writer:
        writer.delete(writer.fresh(invitation))


def find_invitation(secret: str) -> Invitation:
    open_ones = Invitation.objects.filter(expires_at__gt=timezone.now(), created_by__is_active=True)
    invitation = open_ones.filter(digest=digest(secret)).first()
    if invitation is None:
        raise Http404(
            _("This invitation has been used, revoked or has expired. Ask the project's owner for a new one.")
        )
    return invitation


@transaction.atomic
def accept_invitation(user: User, secret: str) -> Project:
    """Makes the user a member, saving them first where they are new. A member keeps their role."""
    project_id = find_invitation(secret).project_id
    if user._state.adding:
        user.save()
    with writing(project_id, user, "member.join", role=None, while_archived=True) as writer:
        invitation = find_invitation(secret)
        if not writer.project.memberships.filter(user=user).exists():
            writer.create(Membership(project=writer.project, user=user, role=invitation.role))
            if not invitation.reusable:
                writer.delete(invitation)
    return writer.project
