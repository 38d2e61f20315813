"""Who may see and do what. To someone outside a project, nothing in it exists; nor to a token of another."""

from collections.abc import Collection
from typing import TypeVar
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.db.models import Model, QuerySet
from django.db.models.expressions import RawSQL
from django.http import Http404
from django.utils.translation import gettext as _

from apps.accounts.models import User

from .models import Project, Role

M = TypeVar("M", bound=Model)

# Every request asks these, and the ORM would take longer over them than PostgreSQL.
_PROJECTS = "SELECT project_id FROM projects_membership WHERE user_id = %s"
_ROLE = "SELECT role FROM projects_membership WHERE user_id = %s AND project_id = %s"


def visible(records: QuerySet[M], user: User, via: str = "project") -> QuerySet[M]:
    """Those of `records` that are in one of the user's projects; `via` is the path from a record to its project."""
    only = user.limits.project
    projects = RawSQL(f"{_PROJECTS} AND project_id = %s", [user.pk, only]) if only else RawSQL(_PROJECTS, [user.pk])
    return records.filter(**{f"{via}__in": projects})


def find(records: QuerySet[M], user: User, pk: UUID, via: str = "project") -> M:
    for record in visible(records, user, via).filter(pk=pk):
        return record
    raise Http404(_("Not found, or not in one of your projects."))


def find_project(user: User, pk: UUID) -> Project:
    return find(Project.objects.all(), user, pk, via="pk")


def only_among(records: QuerySet[M], ids: Collection[UUID], field: str = "ids") -> QuerySet[M]:
    """Those of `records` that a request names. One that is gone is passed over, but one from elsewhere is refused."""
    named = records.filter(pk__in=ids)
    # One statement, so that a colleague's deletion cannot fall between two.
    if records.model._default_manager.filter(pk__in=ids).exclude(pk__in=named.values("pk")).exists():
        raise ValidationError({field: _("One of these does not belong here. Nothing was changed.")})
    return named


def role_of(user: User, project_id: UUID) -> Role:
    with connection.cursor() as cursor:
        cursor.execute(_ROLE, [user.pk, project_id])
        for (role,) in cursor.fetchall():
            if user.limits.reaches(project_id):
                return Role(role)
    raise Http404(_("Not found, or not in one of your projects."))


def allows(role: str, needed: Role) -> bool:
    return Role.values.index(role) >= Role.values.index(needed)


def require(user: User, project_id: UUID, needed: Role) -> Role:
    role = role_of(user, project_id)
    if not allows(role, needed):
        raise PermissionDenied(
            _("This needs the role %(needed)s; yours is %(role)s.") % {"needed": needed.label, "role": role.label}
        )
    return role
