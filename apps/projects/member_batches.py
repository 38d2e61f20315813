"""Sets the roles of many people at once, as a directory's script would."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.web.api import validated

from . import access, services
from .models import Project, Role
from .serializers import MemberSerializer

MOST_MEMBERS = 200


@transaction.atomic
def set_roles(user: User, project: Project, wanted: Sequence[dict[str, Any]]) -> None:
    """All or none, though each is a change of its own in the log."""
    names = [each["username"].lower() for each in wanted]
    if len(set(names)) < len(names):
        raise ValidationError({"members": _("Name each person once.")})
    errors = {}
    # An owner who steps down does so last, or could not make the other changes.
    for index in sorted(range(len(wanted)), key=lambda at: names[at] == user.username.lower()):
        try:
            _set_role(user, project, **wanted[index])
        except ValidationError as error:
            errors[index] = error.message_dict
    if errors:
        raise serializers.ValidationError({"members": errors})


def _set_role(user: User, project: Project, username: str, role: str | None) -> None:
    membership = project.memberships.filter(user__username__iexact=username).first()
    if membership and role:
        services.change_role(user, membership, role)
    elif membership:
        services.remove_member(user, membership)
    elif role:
        services.add_member(user, project, username, role)


class MemberRoleSerializer(serializers.Serializer):
    username = serializers.CharField(max_length=150)
    role = serializers.ChoiceField(Role.choices, allow_null=True, help_text="Null removes the member.")


class MemberBatchSerializer(serializers.Serializer):
    members = serializers.ListField(child=MemberRoleSerializer(), min_length=1, max_length=MOST_MEMBERS)


class TeamSerializer(serializers.Serializer):
    members = MemberSerializer(many=True)


class MemberBatch(APIView):
    @extend_schema(
        request=MemberBatchSerializer,
        responses=TeamSerializer,
        examples=[
            OpenApiExample(
                "One joins and one leaves",
                {"members": [{"username": "reviewer", "role": "reviewer"}, {"username": "viewer", "role": None}]},
                request_only=True,
            )
        ],
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds, changes and removes members, all or none, and gives the team. Those not named stay as they are."""
        user = user_of(request)
        project = access.find_project(user, pk)
        access.require(user, pk, Role.OWNER)
        set_roles(user, project, validated(MemberBatchSerializer, request)["members"])
        return Response(TeamSerializer({"members": project.memberships.select_related("user").order_by("id")}).data)
