"""What the routes of meetings share."""

from collections.abc import Callable, Sequence
from typing import Any
from uuid import UUID

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY
from apps.projects.models import Role
from apps.web.api import ConflictSerializer

from ..models import Meeting
from ..services import find_meeting

#: For examples.
SOME_ID = "0195f3a2-7c10-7e55-8a3b-2f6d1c9e4b70"


def writes(
    shape: type[Serializer] | None, example: Any, answer: type[Serializer], status: int = 200, *, once: bool = True
) -> Any:
    return extend_schema(
        request=shape,
        parameters=[IDEMPOTENCY_KEY] if once else [],
        responses={status: answer, 409: ConflictSerializer},
        examples=[OpenApiExample("Example", example, request_only=True)] if shape else [],
    )


def meeting_for(request: Request, pk: UUID, role: Role = Role.EDITOR) -> Meeting:
    """The role is checked before the body is read."""
    meeting = find_meeting(user_of(request), pk)
    access.require(user_of(request), meeting.project_id, role)
    return meeting


class List(generics.GenericAPIView):
    queryset = Meeting.objects.none()
    filter_backends = ()

    def page_of(self, found: Any, describe: Callable[[Any], Any] = lambda each: each) -> Response:
        page: Sequence[Any] = self.paginate_queryset(found) or []
        return self.get_paginated_response([describe(each) for each in page])
