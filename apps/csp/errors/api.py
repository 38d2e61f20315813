"""REST routes of a plan's incidents, its mission-effect matrix and its human-error quantities."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.downloads import Download
from apps.projects.edits import RecordEditsSerializer
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated
from apps.web.filtering import among, day, filtered

from ..models import Incident, IncidentCause, Plan
from ..pages import find_plan
from ..services import incidents, mission, tasks
from . import exports, reading
from . import serializers as shapes
from .matrix import Matrix
from .naming import Catalogue
from .needs import needs

_ONE, _OTHER = "0195f3a2-7c10-7e55-8a3b-2f6d1c9e4b70", "0195f3a2-7c11-7a02-9c41-70b5d83e16af"


def _takes(shape: type[Serializer], example: dict[str, Any], status: int = 200) -> Any:
    answers = {status: WrittenSerializer, 409: ConflictSerializer}
    examples = [OpenApiExample("Example", example, request_only=True)]
    return extend_schema(request=shape, parameters=[IDEMPOTENCY_KEY], responses=answers, examples=examples)


def _asked(request: Request, pk: UUID, shape: type[Serializer]) -> tuple[Plan, dict[str, Any]]:
    """The plan and the body of a write. The role is checked before the body, which may be long, is read."""
    plan = find_plan(user_of(request), pk)
    access.require(user_of(request), plan.project_id, Role.EDITOR)
    return plan, validated(shape, request)


class _List(generics.GenericAPIView):
    queryset = Incident.objects.none()
    filter_backends = ()


@filtered(
    "reference",
    "item",
    "description",
    cause=among(IncidentCause.values),
    since=day(source="date__gte"),
    until=day(source="date__lte"),
)
class Incidents(_List):
    serializer_class = shapes.IncidentSerializer

    @extend_schema(operation_id="csp_plans_incidents_list", responses=shapes.IncidentSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """In the order of entry, each with whether it counts and why."""
        with consistent_read():
            plan = find_plan(user_of(request), pk)
            page: Any = self.paginate_queryset(self.filter_queryset(plan.incidents.all()))
            catalogue = Catalogue(plan)
            return self.get_paginated_response([reading.of_incident(each, catalogue) for each in page])

    @_takes(shapes.NewIncidentsSerializer, {"records": [{"item": "Cable assembly", "cause": "installation"}]}, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds incidents, all or none."""
        plan, body = _asked(request, pk, shapes.NewIncidentsSerializer)
        writer = incidents.add(user_of(request), plan, body["records"], once=idempotency(request))
        return written(writer, 201, ids=writer.change.records if writer.change else [])


class IncidentEdits(APIView):
    @_takes(
        RecordEditsSerializer, {"edits": [{"id": _ONE, "field": "remedy", "value": "design_change", "expected": ""}]}
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Edits cells, all or none."""
        plan, body = _asked(request, pk, RecordEditsSerializer)
        return written(incidents.edit(user_of(request), plan, body["edits"], once=idempotency(request)))


class IncidentDeletion(APIView):
    @_takes(shapes.IncidentIdsSerializer, {"ids": [_ONE]})
    def post(self, request: Request, pk: UUID) -> Response:
        """Deletes incidents, in one change that can be undone."""
        plan, body = _asked(request, pk, shapes.IncidentIdsSerializer)
        return written(incidents.delete(user_of(request), plan, body["ids"], once=idempotency(request)))


class Undo(APIView):
    @_takes(shapes.HumanErrorUndoSerializer, {"change": 42})
    def post(self, request: Request, pk: UUID) -> Response:
        """Inverts a change to the incidents, the matrix or the task figures, an import too."""
        plan, body = _asked(request, pk, shapes.HumanErrorUndoSerializer)
        return written(incidents.undo(user_of(request), plan, body["change"], once=idempotency(request)))


class Mission(APIView):
    @extend_schema(responses=shapes.MissionSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The matrix, with each subsystem's K."""
        with consistent_read():
            return Response(reading.of_matrix(Matrix(find_plan(user_of(request), pk))))

    @_takes(shapes.MissionUpdateSerializer, {"functions": [_ONE], "subsystems": [_OTHER], "years": 3})
    def patch(self, request: Request, pk: UUID) -> Response:
        """Chooses the functions and subsystems of the matrix, or the years that the spares cover."""
        plan, body = _asked(request, pk, shapes.MissionUpdateSerializer)
        return written(mission.update(user_of(request), plan, body, once=idempotency(request)))


class MissionEdits(APIView):
    @_takes(
        shapes.MissionEditsSerializer,
        {"edits": [{"id": "weights", "field": _ONE, "value": 1}, {"id": _OTHER, "field": _ONE, "value": "B"}]},
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Edits weights and classes, all or none. Afterwards the weights must add up to 1, or all be empty."""
        plan, body = _asked(request, pk, shapes.MissionEditsSerializer)
        return written(mission.edit(user_of(request), plan, body["edits"], once=idempotency(request)))


class Needs(_List):
    serializer_class = shapes.HumanErrorNeedSerializer

    @extend_schema(operation_id="csp_plans_human_error_list", responses=shapes.HumanErrorNeedSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """Each candidate with a counted error or with task figures, in order of priority, with every step."""
        with consistent_read():
            plan = find_plan(user_of(request), pk)
            found: Any = needs(plan, idle=True)
            page: Any = self.paginate_queryset(found)
            matrix = Matrix(plan)
            return self.get_paginated_response([reading.of_need(plan, each, matrix) for each in page])


class TaskEdits(APIView):
    @_takes(RecordEditsSerializer, {"edits": [{"id": _ONE, "field": "tasks_per_day", "value": 2, "expected": None}]})
    def post(self, request: Request, pk: UUID) -> Response:
        """Edits task figures, all or none. Each `id` is a candidate's."""
        plan, body = _asked(request, pk, RecordEditsSerializer)
        return written(tasks.edit(user_of(request), plan, body["edits"], once=idempotency(request)))


class _File(Download):
    def find(self, request: Request, pk: UUID) -> tuple[Project, Plan]:
        found = find_plan(user_of(request), pk)
        return found.project, found


class IncidentsFile(_File):
    """The incident log, in the form that the import reads back."""

    def table(self, plan: Plan, /) -> Table:
        return exports.incidents(plan)


class MissionFile(_File):
    """The matrix, one function a line, in the form that the import reads back."""

    def table(self, plan: Plan, /) -> Table:
        return exports.matrix(plan)


class NeedsFile(_File):
    """The task figures and every step. The import reads the task figures back."""

    def table(self, plan: Plan, /) -> Table:
        return exports.calculation(plan)
