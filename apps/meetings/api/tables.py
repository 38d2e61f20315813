"""REST routes of attendees and action items, and the files of a meeting's tables."""

from typing import ClassVar
from uuid import UUID

from django.db.models import Q
from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects.api import idempotency, written
from apps.projects.downloads import Download
from apps.projects.edits import RecordEditsSerializer
from apps.projects.models import Project, Role
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import Table
from apps.web.api import validated

from .. import exporting
from ..following import items_of
from ..gathering import describe_item
from ..models import ItemStatus, Meeting
from ..services import find_meeting, tables
from . import serializers as shapes
from .base import SOME_ID, List, meeting_for, writes


def _add(request: Request, pk: UUID, table: tables.Table, shape: type[Serializer]) -> Response:
    meeting, records = meeting_for(request, pk, table.role), validated(shape, request)["records"]
    return written(tables.add(user_of(request), meeting, table, records, idempotency(request)), 201)


class Attendees(List):
    serializer_class = shapes.AttendeeSerializer

    @extend_schema(operation_id="meetings_attendees_list", responses=shapes.AttendeeSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        attendees = meeting_for(request, pk, Role.VIEWER).attendees
        return self.page_of(attendees.values(*shapes.AttendeeSerializer().fields))

    @writes(
        shapes.NewAttendeesSerializer, {"records": [{"name": "Guest", "organisation": "Army"}]}, WrittenSerializer, 201
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds members and guests, all or none."""
        return _add(request, pk, tables.ATTENDEES, shapes.NewAttendeesSerializer)


class ActionItems(List):
    serializer_class = shapes.MeetingActionItemSerializer

    @extend_schema(operation_id="meetings_action_items_list", responses=shapes.MeetingActionItemSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """As they stand today, also after the meeting is closed."""
        return self.page_of(meeting_for(request, pk, Role.VIEWER).action_items.all(), describe_item)

    @writes(
        shapes.NewActionItemsSerializer,
        {"records": [{"text": "Get a second quotation", "owner": "Supplier", "due_date": "2027-04-30"}]},
        WrittenSerializer,
        201,
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds action items, all or none. Each assignee is told in their inbox."""
        return _add(request, pk, tables.ITEMS, shapes.NewActionItemsSerializer)


class AllActionItems(List):
    serializer_class = shapes.MeetingActionItemSerializer

    @extend_schema(
        operation_id="meeting_action_items_list",
        parameters=[shapes.ActionItemQuerySerializer],
        responses=shapes.MeetingActionItemSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """The action items of all your projects' meetings, by due date."""
        user, asked = user_of(request), validated(shapes.ActionItemQuerySerializer, request)
        found = items_of(user)
        for name, lookup in (("project", "meeting__project"), ("assignee", "assignee"), ("status", "status")):
            if name in asked:
                found = found.filter(**{lookup: asked[name]})
        late = Q(status=ItemStatus.OPEN, due_date__lt=timezone.localdate())
        for name, condition in (("mine", Q(assignee=user)), ("overdue", late)):
            if asked[name] is not None:
                found = found.filter(condition if asked[name] else ~condition)
        return self.page_of(found, describe_item)


class _Edits(APIView):
    table: ClassVar[tables.Table]

    def post(self, request: Request, pk: UUID) -> Response:
        meeting, changes = meeting_for(request, pk, self.table.role), validated(RecordEditsSerializer, request)["edits"]
        return written(tables.edit(user_of(request), meeting, self.table, changes, idempotency(request)))


def _edits(field: str, value: object, expected: object) -> object:
    example = {"edits": [{"id": SOME_ID, "field": field, "value": value, "expected": expected}]}
    return writes(RecordEditsSerializer, example, WrittenSerializer)


@extend_schema_view(post=_edits("present", False, True))
class AttendeeEdits(_Edits):
    """Edits name, organisation, title or present, all or none."""

    table = tables.ATTENDEES


@extend_schema_view(post=_edits("status", "done", "open"))
class ActionItemEdits(_Edits):
    """Edits cells, all or none. An assignee may edit status and result, which alone outlive the closing."""

    table = tables.ITEMS


class Removal(APIView):
    table = tables.ATTENDEES

    @writes(shapes.MeetingLineIdsSerializer, {"ids": [SOME_ID]}, WrittenSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Removes them, in one change that can be undone."""
        meeting, ids = meeting_for(request, pk), validated(shapes.MeetingLineIdsSerializer, request)["ids"]
        return written(tables.remove(user_of(request), meeting, self.table, ids, idempotency(request)))


class File(Download):
    """The table in the form that the import reads back."""

    part = ""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Meeting]:
        found = find_meeting(user_of(request), pk)
        return found.project, found

    def table(self, meeting: Meeting, /) -> Table:
        return exporting.TABLES[self.part](meeting)
