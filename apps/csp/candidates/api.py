"""REST routes of a plan's candidates, and of what the project offers them."""

from typing import Any
from uuid import UUID

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.api import idempotency, written
from apps.projects.downloads import Download
from apps.projects.edits import RecordEditsSerializer
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.projects.records import plain
from apps.tables.writing import Table
from apps.web.api import validated
from apps.web.filtering import Filters, exact, flag, one_id

from ..models import Candidate, Plan
from ..pages import find_plan
from ..plans.api import writes
from ..services import candidates, following
from ..staleness import differences
from . import exporting, reading
from . import serializers as shapes

_ID = "0195f3a2-7c10-7e55-8a3b-2f6d1c9e4b70"
_PUMP = {"name": "Fuel pump", "part_number": "FP-100", "unit_price": "1,200,000", "failure_rate": 85}


def _sent(shape: Any, request: Request, pk: UUID) -> tuple[Plan, dict[str, Any]]:
    """The role is checked before the body, which may be long, is read."""
    plan = find_plan(user_of(request), pk)
    access.require(user_of(request), plan.project_id, Role.EDITOR)
    return plan, validated(shape, request)


class _List(generics.GenericAPIView):
    queryset = Candidate.objects.none()
    filter_backends = ()

    def page(self, lines: Any) -> list[Any]:
        return list(self.paginate_queryset(lines) or ())


_FILTERS = Filters("name", "part_number", part_number=exact(), item=one_id(), essential=flag())


class Candidates(_List):
    serializer_class = shapes.CspCandidateSerializer

    @extend_schema(
        parameters=[shapes.CspCandidateQuerySerializer, _FILTERS.query],
        responses=shapes.CspCandidateSerializer(many=True),
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """Each with its class and the reason for it."""
        with consistent_read():
            plan = find_plan(user_of(request), pk)
            ids, found = (
                validated(shapes.CspCandidateQuerySerializer, request).get("id"),
                _FILTERS.narrow(request, plan.candidates.defer("basis")),
            )
            page = self.page(found.filter(pk__in=ids) if ids else found)
        return self.get_paginated_response(reading.described(plan, page))

    @writes(shapes.CspCandidateRecordsSerializer, {"records": [_PUMP]}, status=201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds candidates, all or none."""
        plan, sent = _sent(shapes.CspCandidateRecordsSerializer, request, pk)
        writer = candidates.add_candidates(user_of(request), plan, **sent, once=idempotency(request))
        return written(writer, 201, ids=writer.change.records if writer.change else [])


class Merge(APIView):
    @writes(shapes.CspCandidateRecordsSerializer, {"records": [{"part_number": "FP-100", "unit_price": "125만"}]})
    def post(self, request: Request, pk: UUID) -> Response:
        """As an import: updates the candidate of each part number or name, and adds those that are new."""
        plan, sent = _sent(shapes.CspCandidateRecordsSerializer, request, pk)
        return written(candidates.import_candidates(user_of(request), plan, sent["records"], once=idempotency(request)))


class Edits(APIView):
    @writes(
        RecordEditsSerializer, {"edits": [{"id": _ID, "field": "unit_price", "value": "1.200,50", "expected": None}]}
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Edits cells, all or none."""
        plan, sent = _sent(RecordEditsSerializer, request, pk)
        return written(candidates.edit_candidates(user_of(request), plan, sent["edits"], once=idempotency(request)))


class Deletion(APIView):
    @writes(shapes.CspCandidateIdsSerializer, {"ids": [_ID]})
    def post(self, request: Request, pk: UUID) -> Response:
        """Deletes candidates and their lines in the stages, in one change that can be undone."""
        plan, sent = _sent(shapes.CspCandidateIdsSerializer, request, pk)
        return written(candidates.delete_candidates(user_of(request), plan, **sent, once=idempotency(request)))


class Undo(APIView):
    @writes(shapes.CspChangeNumberSerializer, {"change": 42})
    def post(self, request: Request, pk: UUID) -> Response:
        """Inverts a change of yours to the candidates, an import too."""
        plan, sent = _sent(shapes.CspChangeNumberSerializer, request, pk)
        return written(candidates.undo(user_of(request), plan, sent["change"], once=idempotency(request)))


class Items(_List):
    serializer_class = shapes.CspProjectItemSerializer

    @extend_schema(responses=shapes.CspProjectItemSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """The project's items that are not candidates yet, with the figures that they would bring."""
        with consistent_read():
            return self.get_paginated_response(self.page(reading.items_to_add(find_plan(user_of(request), pk))))

    @writes(shapes.CspItemChoiceSerializer, {"items": [_ID]})
    def post(self, request: Request, pk: UUID) -> Response:
        """Makes candidates of these items. Without `items`: of every item that has none under it."""
        plan, sent = _sent(shapes.CspItemChoiceSerializer, request, pk)
        return written(candidates.add_items(user_of(request), plan, **sent, once=idempotency(request)))


class Actions(_List):
    serializer_class = shapes.CspMaintenanceActionSerializer

    @extend_schema(
        parameters=[shapes.CspActionSearchSerializer], responses=shapes.CspMaintenanceActionSerializer(many=True)
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The actions that state a replacement interval or are tied to a candidate; or any that `search` finds."""
        plan = find_plan(user_of(request), pk)
        found = reading.maintenance_actions(plan, **validated(shapes.CspActionSearchSerializer, request))
        return self.get_paginated_response(self.page(found))

    @writes(shapes.CspTiesSerializer, {"ties": [{"action": _ID}]})
    def post(self, request: Request, pk: UUID) -> Response:
        """Gives candidates the intervals of actions. The plan is out of date when such an action changes."""
        plan, sent = _sent(shapes.CspTiesSerializer, request, pk)
        return written(following.tie_actions(user_of(request), plan, **sent, once=idempotency(request)))


class Differences(_List):
    serializer_class = shapes.CspPlanDifferenceSerializer

    @extend_schema(responses=shapes.CspPlanDifferenceSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """What has changed in the project since the plan took it in."""
        with consistent_read():
            page = self.page(differences(find_plan(user_of(request), pk)))
        return self.get_paginated_response([plain(vars(each)) | {"key": each.key} for each in page])

    @writes(shapes.CspSettlementSerializer, {"keys": ["3f1c0b7a9d2e4c6b8a10"]})
    def post(self, request: Request, pk: UUID) -> Response:
        """Accepts differences, or keeps the plan's figures. Refused if one is no longer as you saw it."""
        plan, sent = _sent(shapes.CspSettlementSerializer, request, pk)
        return written(following.settle(user_of(request), plan, **sent, once=idempotency(request)))


@extend_schema_view(get=extend_schema(operation_id="csp_plans_candidates_download"))
class CandidatesFile(Download):
    """The candidates, in the form that the import reads back."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Plan]:
        plan = find_plan(user_of(request), pk)
        return plan.project, plan

    def table(self, plan: Plan, /) -> Table:
        return exporting.candidates_table(plan)


@extend_schema_view(get=extend_schema(operation_id="csp_plans_differences_download"))
class DifferencesFile(CandidatesFile):
    """What has changed in the project since the plan took it in."""

    def table(self, plan: Plan, /) -> Table:
        return exporting.differences_table(plan)


_ROUTES: dict[str, type[APIView]] = {
    "candidates/": Candidates,
    "candidates/merge/": Merge,
    "candidates/edits/": Edits,
    "candidates/delete/": Deletion,
    "candidates/undo/": Undo,
    "candidates/items/": Items,
    "candidates/actions/": Actions,
    "candidates.<slug:extension>": CandidatesFile,
    "differences/": Differences,
    "differences.<slug:extension>": DifferencesFile,
}
routes = [path(f"csp-plans/<uuid:pk>/{end}", view.as_view()) for end, view in _ROUTES.items()]
