"""REST routes of meetings as a whole."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.api import idempotency, written
from apps.projects.models import Role
from apps.projects.serializers import WrittenSerializer
from apps.web.api import validated

from .. import services
from ..record import read_meeting
from ..services import meetings, tables
from . import serializers as shapes
from .base import List, meeting_for, writes


class Meetings(List):
    serializer_class = shapes.MeetingSerializer

    @extend_schema(
        operation_id="projects_meetings_list",
        parameters=[shapes.MeetingQuerySerializer],
        responses=shapes.MeetingSerializer(many=True),
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The newest first."""
        found = access.find_project(user_of(request), pk).meetings.all()
        asked = validated(shapes.MeetingQuerySerializer, request)
        if asked["closed"] is not None:
            found = found.filter(closed_at__isnull=not asked["closed"])
        for name, lookup in (("since", "date__gte"), ("until", "date__lte")):
            if name in asked:
                found = found.filter(**{lookup: asked[name]})
        return self.page_of(found, lambda each: shapes.MeetingSerializer(each).data)

    @writes(shapes.NewMeetingSerializer, {"name": "3rd ILS-MT", "date": "2027-03-31"}, shapes.MeetingSerializer, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Makes a meeting, with its agenda drafted."""
        user = user_of(request)
        project = access.find_project(user, pk)
        access.require(user, pk, Role.EDITOR)
        values = validated(shapes.NewMeetingSerializer, request)
        made = services.create_meeting(user, project, once=idempotency(request), **values)
        return Response(shapes.MeetingSerializer(made).data, status=201)


class Restoration(APIView):
    @writes(shapes.MeetingUndoSerializer, {"change": 42}, shapes.MeetingSerializer, once=False)
    def post(self, request: Request, pk: UUID) -> Response:
        """Brings back the meeting that a change deleted."""
        project = access.find_project(user_of(request), pk)
        number = validated(shapes.MeetingUndoSerializer, request)["change"]
        return Response(shapes.MeetingSerializer(meetings.restore_meeting(user_of(request), project, number)).data)


class MeetingDetail(APIView):
    @extend_schema(responses=shapes.MeetingRecordSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The whole record: live while the meeting is open, and as it was frozen once it is closed."""
        return Response(read_meeting(services.find_meeting(user_of(request), pk)))

    @writes(shapes.MeetingUpdateSerializer, {"place": "Room 2"}, shapes.MeetingSerializer, once=False)
    def patch(self, request: Request, pk: UUID) -> Response:
        meeting = meeting_for(request, pk)
        changed = services.update_meeting(
            user_of(request), meeting, **validated(shapes.MeetingUpdateSerializer, request)
        )
        return Response(shapes.MeetingSerializer(changed).data)

    @writes(None, None, WrittenSerializer, once=False)
    def delete(self, request: Request, pk: UUID) -> Response:
        """Only an open meeting without decisions. It can be restored."""
        return written(services.delete_meeting(user_of(request), meeting_for(request, pk)))


class Closing(APIView):
    @writes(shapes.MeetingClosingSerializer, {"version": "9f" * 32}, shapes.MeetingSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Freezes the record for good. Afterwards only the state of its action items can change."""
        meeting = meeting_for(request, pk)
        version = validated(shapes.MeetingClosingSerializer, request).get("version")
        closed = services.close(user_of(request), meeting, version, once=idempotency(request))
        return Response(shapes.MeetingSerializer(closed).data)


class Undo(APIView):
    @writes(shapes.MeetingUndoSerializer, {"change": 42}, WrittenSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Takes back an import, or the removal of a topic, attendees or action items."""
        meeting = meeting_for(request, pk)
        number = validated(shapes.MeetingUndoSerializer, request)["change"]
        return written(tables.undo(user_of(request), meeting, number, idempotency(request)))
