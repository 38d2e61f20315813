"""REST routes of a plan's stages, and the `criticality-rank` calculator."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.downloads import Download
from apps.projects.edits import RecordEditsSerializer
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated

from ..models import Plan, Stage, StageKey
from ..pages import find_plan
from ..services import lists, stages
from . import comparing, exporting, select
from . import serializers as shapes
from .reading import Reader, read_stage, read_stages

_AN_ID = "0195f3a2-7c10-7e55-8a3b-2f6d1c9e4b70"
_A_VERSION = "5f1c" * 16
_STAGE = OpenApiParameter("stage", location=OpenApiParameter.PATH, enum=StageKey.values)


def find_stage(user: User, pk: UUID, key: str) -> Stage:
    for stage in find_plan(user, pk).stages.filter(key=key):
        return stage
    raise Http404(_("Not found, or not in one of your projects."))


def _to_change(request: Request, pk: UUID, key: str, role: Role = Role.EDITOR) -> Stage:
    """The role is checked before the body, which may be long, is read."""
    stage = find_stage(user_of(request), pk, key)
    access.require(user_of(request), stage.plan.project_id, role)
    return stage


def _writes(shape: type[Serializer], example: dict[str, Any], answer: type[Serializer] = WrittenSerializer) -> Any:
    return extend_schema(
        request=shape,
        parameters=[IDEMPOTENCY_KEY, _STAGE],
        responses={200: answer, 409: ConflictSerializer},
        examples=[OpenApiExample("Example", example, request_only=True)],
    )


def _standing(request: Request, pk: UUID, key: str) -> Response:
    with consistent_read():
        view = read_stage(find_stage(user_of(request), pk, key).plan, key)
    return Response(shapes.CspStageSerializer(view).data)


class _Listing(generics.GenericAPIView):
    queryset = Stage.objects.none()
    filter_backends = ()

    def listed(self, records: Any) -> Response:
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(records), many=True).data)


class Stages(_Listing):
    serializer_class = shapes.CspStageSerializer

    @extend_schema(operation_id="csp_plans_stages_list", responses=shapes.CspStageSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """Stage 1's two lists, stage 2 and stage 3, each against its cap."""
        with consistent_read():
            return self.listed(list(read_stages(find_plan(user_of(request), pk)).values()))


class OneStage(APIView):
    @extend_schema(parameters=[_STAGE], responses=shapes.CspStageSerializer)
    def get(self, request: Request, pk: UUID, stage: str) -> Response:
        return _standing(request, pk, stage)


class Lines(_Listing):
    serializer_class = shapes.CspLineSerializer

    @extend_schema(parameters=[_STAGE], responses=shapes.CspLineSerializer(many=True))
    def get(self, request: Request, pk: UUID, stage: str) -> Response:
        """In order of priority, with those that are not bought."""
        with consistent_read():
            return self.listed(read_stage(find_stage(user_of(request), pk, stage).plan, stage).lines)

    @_writes(shapes.CspListSerializer, {"lines": [{"candidate_id": _AN_ID, "quantity": 4}], "list_source": "OT list"})
    def put(self, request: Request, pk: UUID, stage: str) -> Response:
        """Replaces a technical list. Its overrides stay."""
        plan, given = _to_change(request, pk, stage).plan, validated(shapes.CspListSerializer, request)
        quantities = {line["candidate_id"]: line["quantity"] for line in given["lines"]}
        options: dict[str, Any] = {"version": given.get("version"), "once": idempotency(request)}
        return written(stages.set_list(user_of(request), plan, stage, quantities, given["list_source"], **options))


class Differences(_Listing):
    serializer_class = shapes.CspListDifferenceSerializer

    @extend_schema(responses=shapes.CspListDifferenceSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """Where the updated technical list differs from the first, the largest change of cost first."""
        with consistent_read():
            reader = Reader(find_plan(user_of(request), pk))
            return self.listed(comparing.differences(reader.view(StageKey.FIRST), reader.view(StageKey.UPDATED)))


class Drifts(_Listing):
    serializer_class = shapes.CspDriftSerializer

    @extend_schema(parameters=[_STAGE], responses=shapes.CspDriftSerializer(many=True))
    def get(self, request: Request, pk: UUID, stage: str) -> Response:
        """The prices, rates, Cr and human-error quantities that have changed since this stage was decided."""
        with consistent_read():
            reader = Reader(find_stage(user_of(request), pk, stage).plan)
            return self.listed(reader.drift(reader.view(stage)))


class Edits(APIView):
    @_writes(
        RecordEditsSerializer,
        {
            "edits": [
                {"id": _AN_ID, "field": "override", "value": 2, "expected": None},
                {"id": _AN_ID, "field": "reason", "value": "One for each depot"},
            ]
        },
    )
    def post(self, request: Request, pk: UUID, stage: str) -> Response:
        """Sets `override`, `reason` or, in a technical list, `quantity`; all or none. `id` is the candidate's."""
        found, changes = _to_change(request, pk, stage), validated(RecordEditsSerializer, request)["edits"]
        return written(stages.edit(user_of(request), found, changes, once=idempotency(request)))


class Fill(APIView):
    @_writes(shapes.CspListFillSerializer, {"fill_from": "first"})
    def post(self, request: Request, pk: UUID, stage: str) -> Response:
        """Fills those lines of a technical list that have no quantity yet."""
        found, way = _to_change(request, pk, stage), validated(shapes.CspListFillSerializer, request)["fill_from"]
        return written(lists.fill_list(user_of(request), found, way, once=idempotency(request)))


class Undo(APIView):
    @_writes(shapes.CspStageUndoSerializer, {"change": 42})
    def post(self, request: Request, pk: UUID, stage: str) -> Response:
        """Inverts a change to a draft's lines, an import too."""
        found, number = _to_change(request, pk, stage), validated(shapes.CspStageUndoSerializer, request)["change"]
        return written(stages.undo(user_of(request), found, number, once=idempotency(request)))


class Propose(APIView):
    @_writes(shapes.CspStageStepSerializer, {"version": _A_VERSION}, shapes.CspStageSerializer)
    def post(self, request: Request, pk: UUID, stage: str) -> Response:
        """Puts a draft up for decision. One that `needs_reason` is refused without a note."""
        found, given = _to_change(request, pk, stage), validated(shapes.CspStageStepSerializer, request)
        stages.propose(user_of(request), found, **given, once=idempotency(request))
        return _standing(request, pk, stage)


class SendBack(APIView):
    @_writes(shapes.CspStageNoteSerializer, {"note": "The pump's price is last year's"}, shapes.CspStageSerializer)
    def post(self, request: Request, pk: UUID, stage: str) -> Response:
        """Makes a proposed stage a draft again. Only its proposer needs no note."""
        found, given = _to_change(request, pk, stage, Role.REVIEWER), validated(shapes.CspStageNoteSerializer, request)
        stages.send_back(user_of(request), found, **given, once=idempotency(request))
        return _standing(request, pk, stage)


class Decide(APIView):
    @_writes(shapes.CspStageStepSerializer, {"version": _A_VERSION, "note": "Third ILS-MT"}, shapes.CspStageSerializer)
    def post(self, request: Request, pk: UUID, stage: str) -> Response:
        """Freezes a proposed stage for good, unless its figures are no longer those of `version`."""
        found, given = _to_change(request, pk, stage, Role.REVIEWER), validated(shapes.CspStageStepSerializer, request)
        stages.decide(user_of(request), found, **given, once=idempotency(request))
        return _standing(request, pk, stage)


class LinesFile(Download):
    """A stage's lines. The file of a technical list can be imported again."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Plan]:
        plan = find_stage(user_of(request), pk, self.kwargs["stage"]).plan
        return plan.project, plan

    def table(self, plan: Plan, /) -> Table:
        return exporting.table(Reader(plan), self.kwargs["stage"])


class CriticalityRank(APIView):
    @extend_schema(
        request=shapes.CriticalityRankInputSerializer,
        responses=shapes.CriticalityRankSerializer,
        examples=[OpenApiExample("Example", {"criticality": [8120, 2130, 3090, 9011]}, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Each item's rank and percentile by Cr (Baek and Ha 2021, Table 1). It stores nothing."""
        return Response(asdict(select.rank(validated(shapes.CriticalityRankInputSerializer, request)["criticality"])))
