"""REST routes of the plans."""

from typing import Any
from uuid import UUID

from django.db import models
from django.urls import path
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.production.calculators import Number
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.ledger import consistent_read
from apps.projects.records import plain
from apps.projects.serializers import WrittenSerializer
from apps.web.api import ConflictSerializer, validated
from apps.web.filtering import filtered

from ..candidates.serializers import CspChangeNumberSerializer
from ..models import Plan
from ..pages import find_plan
from ..services import plans
from ..staleness import version_of
from .summary import summarise

_EXAMPLE = {"name": "Initial spares", "systems": 40, "annual_hours": 300, "equipment_cost": "₩120,000,000,000"}


class _Exact(serializers.CharField):
    """A decimal as text, without the zeros that the database pads it with."""

    def to_representation(self, value: Any) -> str:
        return plain(value)


class CspPlanSerializer(serializers.ModelSerializer):
    """The shares are per cent of `equipment_cost`, which is that of the whole fleet."""

    serializer_field_mapping = {**serializers.ModelSerializer.serializer_field_mapping, models.FloatField: Number}
    equipment_cost = _Exact(max_length=100)
    total_share = _Exact(max_length=20, required=False)
    delivery_share = _Exact(max_length=20, required=False)
    error_share = _Exact(max_length=20, required=False)
    severity_classes = serializers.ListField(
        child=serializers.CharField(), max_length=4, required=False, help_text="Of I to IV. Empty means all."
    )

    class Meta:
        model = Plan
        fields = ["id", "project", *plans.FIELDS]
        read_only_fields = ["project"]


class CspPlanEditSerializer(CspPlanSerializer):
    expected = serializers.DictField(
        required=False, help_text="By field, the values that you saw. Without one, any value is overwritten."
    )

    class Meta(CspPlanSerializer.Meta):
        fields = [*plans.FIELDS, "expected"]


class CspPlanCopySerializer(serializers.Serializer):
    name = serializers.CharField(max_length=200, required=False)


class CspBudgetUseSerializer(serializers.Serializer):
    key = serializers.CharField()
    state = serializers.CharField()
    cap = _Exact()
    total = _Exact()
    over_cap = serializers.BooleanField()


class CspConcernSerializer(serializers.Serializer):
    code = serializers.CharField()
    text = serializers.CharField()
    url = serializers.CharField()
    serious = serializers.BooleanField()


class CspPlanSummarySerializer(serializers.Serializer):
    contract_sum = _Exact()
    spent = _Exact(help_text="By stages 2 and 3, on the items that have a price.")
    stages = CspBudgetUseSerializer(many=True)
    classes = serializers.DictField(child=serializers.IntegerField(), help_text="Counts of candidates.")
    concerns = CspConcernSerializer(many=True)
    differences = serializers.IntegerField(help_text="The plan is out of date while there are any.")
    differences_version = serializers.CharField()


def writes(shape: Any, example: dict[str, Any], answer: Any = WrittenSerializer, status: int = 200) -> Any:
    return extend_schema(
        request=shape,
        responses={status: answer, 409: ConflictSerializer},
        parameters=[IDEMPOTENCY_KEY],
        examples=[OpenApiExample("Example", example, request_only=True)],
    )


@filtered("name")
class Plans(generics.ListAPIView):
    """A project's spares plans, the oldest first."""

    serializer_class = CspPlanSerializer
    queryset = Plan.objects.none()

    def get_queryset(self) -> models.QuerySet[Plan]:
        return Plan.objects.filter(project=access.find_project(user_of(self.request), self.kwargs["pk"]))

    @writes(CspPlanSerializer, _EXAMPLE, CspPlanSerializer, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Makes a plan with its four stages."""
        project = access.find_project(user_of(request), pk)
        sent = validated(CspPlanSerializer, request)
        plan = plans.create_plan(user_of(request), project, once=idempotency(request), **sent)
        return Response(CspPlanSerializer(plan).data, status=201)


class OnePlan(APIView):
    @extend_schema(responses=CspPlanSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return Response(CspPlanSerializer(find_plan(user_of(request), pk)).data)

    @writes(CspPlanEditSerializer, {"systems": 48, "expected": {"systems": 40}}, CspPlanSerializer)
    def patch(self, request: Request, pk: UUID) -> Response:
        """Changes the fields that are sent, all or none. A decided stage keeps its figures."""
        plan, sent = find_plan(user_of(request), pk), validated(CspPlanEditSerializer, request, partial=True)
        expected = sent.pop("expected", {})
        plan = plans.update_plan(user_of(request), plan, sent, expected, once=idempotency(request))
        return Response(CspPlanSerializer(plan).data)

    @extend_schema(responses={200: WrittenSerializer, 409: ConflictSerializer})
    def delete(self, request: Request, pk: UUID) -> Response:
        """The change's number restores it with all its records. One with a decided stage needs an owner."""
        return written(plans.delete_plan(user_of(request), find_plan(user_of(request), pk)))


class Copy(APIView):
    @writes(CspPlanCopySerializer, {"name": "Second lot"}, CspPlanSerializer, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """A new plan with the same inputs and candidates, and empty stages."""
        plan = find_plan(user_of(request), pk)
        sent = validated(CspPlanCopySerializer, request)
        made = plans.copy_plan(user_of(request), plan, **sent, once=idempotency(request))
        return Response(CspPlanSerializer(made).data, status=201)


class Restore(APIView):
    @writes(CspChangeNumberSerializer, {"change": 42})
    def post(self, request: Request, pk: UUID) -> Response:
        """Brings back the plan that this change deleted."""
        project = access.find_project(user_of(request), pk)
        number = validated(CspChangeNumberSerializer, request)["change"]
        return written(plans.restore_plan(user_of(request), project, number, once=idempotency(request)))


class PlanSummary(APIView):
    @extend_schema(responses=CspPlanSummarySerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The use of the budget, and what is missing or out of date."""
        with consistent_read():
            found = summarise(find_plan(user_of(request), pk))
        stale = {"differences": len(found.differences), "differences_version": version_of(found.differences)}
        return Response(CspPlanSummarySerializer(vars(found) | stale).data)


routes = [
    path("projects/<uuid:pk>/csp-plans/", Plans.as_view()),
    path("projects/<uuid:pk>/csp-plans/restore/", Restore.as_view()),
    path("csp-plans/<uuid:pk>/", OnePlan.as_view()),
    path("csp-plans/<uuid:pk>/copy/", Copy.as_view()),
    path("csp-plans/<uuid:pk>/summary/", PlanSummary.as_view()),
]
