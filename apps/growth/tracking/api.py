"""REST routes of a plan's test results and their assessment."""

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
from apps.web.filtering import exact, filtered, flag, one_id

from ..models import Plan, Result
from ..pages import find_plan
from ..services import results
from . import modes, wording
from . import serializers as shapes
from .assessing import assess, lines_of, projected

_AN_ID = "0195f3a2-7c10-7e55-8a3b-2f6d1c9e4b70"


def _writes(shape: type[Serializer], example: dict[str, Any], status: int = 200) -> Any:
    return extend_schema(
        request=shape,
        parameters=[IDEMPOTENCY_KEY],
        responses={status: WrittenSerializer, 409: ConflictSerializer},
        examples=[OpenApiExample("Example", example, request_only=True)],
    )


def _to_edit(request: Request, pk: UUID) -> Plan:
    """The role is checked before the body, which may be long, is read."""
    plan = find_plan(user_of(request), pk)
    access.require(user_of(request), plan.project_id, Role.EDITOR)
    return plan


@filtered("failure_mode", "note", configuration=exact(), mode=one_id(), counted=flag())
class Results(generics.GenericAPIView):
    serializer_class = shapes.GrowthResultSerializer
    queryset = Result.objects.none()
    filter_backends = ()

    @extend_schema(operation_id="growth_plans_results_list", responses=shapes.GrowthResultSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """In the order of the test."""
        with consistent_read():
            plan = find_plan(user_of(request), pk)
            found = self.filter_queryset(plan.results.all())
            page: Any = self.paginate_queryset(found.values("id", *(Result.logged_fields().keys() - {"plan"})))
            links = modes.linked(plan.project_id, (each["mode"] for each in page))
        return self.get_paginated_response([each | {"link": links.get(each["mode"])} for each in page])

    @_writes(
        shapes.NewGrowthResultsSerializer,
        {"records": [{"failures": 0}, {"failures": 1, "failure_mode": "Fin fails to deploy", "mode_class": "B"}]},
        201,
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds trials or failure times, all or none."""
        plan, records = _to_edit(request, pk), validated(shapes.NewGrowthResultsSerializer, request)["records"]
        writer = results.add(user_of(request), plan, records, once=idempotency(request))
        return written(writer, 201, ids=writer.change.records if writer.change else [])


class ResultEdits(APIView):
    @_writes(RecordEditsSerializer, {"edits": [{"id": _AN_ID, "field": "mode_class", "value": "B", "expected": ""}]})
    def post(self, request: Request, pk: UUID) -> Response:
        """Edits cells, all or none."""
        plan, changes = _to_edit(request, pk), validated(RecordEditsSerializer, request)["edits"]
        return written(results.edit(user_of(request), plan, changes, once=idempotency(request)))


class ResultDeletion(APIView):
    @_writes(shapes.GrowthResultIdsSerializer, {"ids": [_AN_ID]})
    def post(self, request: Request, pk: UUID) -> Response:
        """Deletes lines, in one change that can be undone."""
        plan, ids = _to_edit(request, pk), validated(shapes.GrowthResultIdsSerializer, request)["ids"]
        return written(results.delete(user_of(request), plan, ids, once=idempotency(request)))


class ResultUndo(APIView):
    @_writes(shapes.GrowthResultUndoSerializer, {"change": 42})
    def post(self, request: Request, pk: UUID) -> Response:
        """Inverts a change to this plan's results, an import too."""
        plan, number = _to_edit(request, pk), validated(shapes.GrowthResultUndoSerializer, request)["change"]
        return written(results.undo(user_of(request), plan, number, once=idempotency(request)))


class ResultsFile(Download):
    """The results, in the form that the import reads back."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Plan]:
        plan = find_plan(user_of(request), pk)
        return plan.project, plan

    def table(self, plan: Plan, /) -> Table:
        from .files import table  # its vocabularies and the readers are slow to load

        return table(plan)


class Modes(APIView):
    @extend_schema(parameters=[shapes.GrowthModeQuerySerializer], responses=shapes.GrowthModesSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The first 50 modes of the DFMEAs and FMECAs that have every word of `q`, to link a result to."""
        plan = find_plan(user_of(request), pk)
        words = validated(shapes.GrowthModeQuerySerializer, request)["q"]
        return Response({"results": modes.search(plan.project_id, words)})


class Tracking(APIView):
    @extend_schema(responses=shapes.GrowthTrackingSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The fit to the results as they stand, and whether the programme is on track."""
        with consistent_read():
            plan = find_plan(user_of(request), pk)
            lines = lines_of(plan)
        found = assess(plan, lines)
        answer = shapes.of_fit(found.fit, plan.confidence) | {
            "revision": plan.project.revision,
            "reason": found.reason,
            "estimate": found.estimate,
            "verdict": found.verdict,
            "explanation": wording.explanation(plan, found),
            "cautions": wording.cautions(plan, found),
            "tested": found.evidence.tested,
            "failures": found.evidence.failures,
            "planned": found.planned,
            "projected": projected(plan, found),
        }
        return Response(shapes.GrowthTrackingSerializer(answer).data)
