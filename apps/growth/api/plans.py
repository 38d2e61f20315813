"""REST routes of the plans and their reports."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.db import models
from django.urls import path
from drf_spectacular.utils import OpenApiExample, PolymorphicProxySerializer, extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.report.api import ReportExportSerializer
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.downloads import Download
from apps.projects.models import Project, Role
from apps.projects.serializers import WrittenSerializer
from apps.reports.serializers import ReportSerializer, as_json
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, Number, validated
from apps.web.filtering import filtered

from ..models import Plan
from ..pages import find_plan
from ..phase_files import phases_table, targets_table
from ..reports.whole import read_report
from ..services import plans
from .planning import PAPER, PlannedContinuousSerializer, PlannedDiscreteSerializer, evaluation, phases_field


class GrowthPlanSerializer(serializers.ModelSerializer):
    """A `discrete` plan has reliabilities and `trials`; a `continuous` one has MTBFs and a `duration`, in hours."""

    serializer_field_mapping = {**serializers.ModelSerializer.serializer_field_mapping, models.FloatField: Number}
    phases = phases_field()
    growth_potential = serializers.FloatField(source="curve.growth_potential", read_only=True)

    class Meta:
        model = Plan
        fields = ["id", "project", *plans.FIELDS, "growth_potential"]
        read_only_fields = ["project"]


class GrowthPlanEditSerializer(GrowthPlanSerializer):
    expected = serializers.DictField(
        required=False, help_text="By field, the values that you saw. Without one, any value is overwritten."
    )

    class Meta(GrowthPlanSerializer.Meta):
        fields = [*plans.FIELDS, "expected"]


class GrowthPlanCopySerializer(serializers.Serializer):
    name = serializers.CharField(max_length=200, required=False)


class GrowthPlanRestoreSerializer(serializers.Serializer):
    change = serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text="The number of the deletion.")


def _writes(request: Any, answer: Any, example: dict[str, Any] | None = None, status: int = 200) -> Any:
    examples = [OpenApiExample("Example", example, request_only=True)] if example else []
    responses = {status: answer, 409: ConflictSerializer}
    return extend_schema(request=request, responses=responses, parameters=[IDEMPOTENCY_KEY], examples=examples)


@filtered("name")
class Plans(generics.ListAPIView):
    """A project's growth plans, the oldest first."""

    serializer_class = GrowthPlanSerializer
    queryset = Plan.objects.none()

    def get_queryset(self) -> models.QuerySet[Plan]:
        return Plan.objects.filter(project=access.find_project(user_of(self.request), self.kwargs["pk"]))

    @_writes(GrowthPlanSerializer, GrowthPlanSerializer, {"name": "Flight tests", **PAPER}, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """A goal that is not below the growth potential is refused, with the least inputs that would allow it."""
        project = access.find_project(user_of(request), pk)
        sent = validated(GrowthPlanSerializer, request)
        plan = plans.create_plan(user_of(request), project, once=idempotency(request), **sent)
        return Response(GrowthPlanSerializer(plan).data, status=201)


class OnePlan(APIView):
    @extend_schema(responses=GrowthPlanSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return Response(GrowthPlanSerializer(find_plan(user_of(request), pk)).data)

    @_writes(GrowthPlanEditSerializer, GrowthPlanSerializer, {"trials": 20, "expected": {"trials": 15}})
    def patch(self, request: Request, pk: UUID) -> Response:
        """Changes the fields that are sent, all or none. `phases` is replaced as a whole."""
        plan, sent = find_plan(user_of(request), pk), validated(GrowthPlanEditSerializer, request, partial=True)
        expected = sent.pop("expected", {})
        plan = plans.update_plan(user_of(request), plan, sent, expected, once=idempotency(request))
        return Response(GrowthPlanSerializer(plan).data)

    @extend_schema(responses={200: WrittenSerializer, 409: ConflictSerializer})
    def delete(self, request: Request, pk: UUID) -> Response:
        """Its test results go with it. The change's number restores both."""
        return written(plans.delete_plan(user_of(request), find_plan(user_of(request), pk)))


class Copy(APIView):
    @_writes(GrowthPlanCopySerializer, GrowthPlanSerializer, {"name": "With 20 trials"}, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """A new plan with the same inputs and phases, and no test results."""
        plan = find_plan(user_of(request), pk)
        sent = validated(GrowthPlanCopySerializer, request)
        made = plans.copy_plan(user_of(request), plan, **sent, once=idempotency(request))
        return Response(GrowthPlanSerializer(made).data, status=201)


class Restore(APIView):
    @_writes(GrowthPlanRestoreSerializer, WrittenSerializer, {"change": 42})
    def post(self, request: Request, pk: UUID) -> Response:
        """Brings back a deleted plan, with its test results."""
        project = access.find_project(user_of(request), pk)
        number = validated(GrowthPlanRestoreSerializer, request)["change"]
        return written(plans.restore_plan(user_of(request), project, number, once=idempotency(request)))


class Evaluation(APIView):
    @extend_schema(
        responses=PolymorphicProxySerializer(
            "GrowthEvaluation", [PlannedDiscreteSerializer, PlannedContinuousSerializer], None
        )
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The curve, interim targets, steps and warnings of the plan as it stands."""
        return Response(evaluation(find_plan(user_of(request), pk)))


class Report(APIView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return Response(as_json(read_report(user_of(request), pk)[1]))


class ReportExports(APIView):
    @extend_schema(
        request=ReportExportSerializer,
        responses={202: StartedSerializer},
        examples=[OpenApiExample("As a PDF", {"format": "pdf"}, request_only=True)],
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the report to a file. The job's result is `{url, warnings}`; it lasts a day."""
        plan = find_plan(user_of(request), pk)
        asked = {**validated(ReportExportSerializer, request), "plan": str(pk)}
        job = start(user_of(request), plan.project, "growth.export", asked, role=Role.VIEWER)
        return Response({"job": job.pk}, status=202)


def _download(table_of: Callable[[Plan], Table]) -> type[APIView]:
    @extend_schema_view(get=extend_schema(operation_id=f"growth_plans_{table_of.__name__}_download"))
    class PlanDownload(Download):
        def find(self, request: Request, pk: UUID) -> tuple[Project, Plan]:
            plan = find_plan(user_of(request), pk)
            return plan.project, plan

        def table(self, plan: Plan, /) -> Table:
            return table_of(plan)

    return PlanDownload


_OF_A_PLAN: dict[str, type[APIView]] = {
    "": OnePlan,
    "copy/": Copy,
    "evaluation/": Evaluation,
    "phases.<slug:extension>": _download(phases_table),
    "targets.<slug:extension>": _download(targets_table),
    "report/": Report,
    "report/exports/": ReportExports,
}
routes = [
    path("projects/<uuid:pk>/growth-plans/", Plans.as_view()),
    path("projects/<uuid:pk>/growth-plans/restore/", Restore.as_view()),
    *(path(f"growth-plans/<uuid:pk>/{end}", view.as_view()) for end, view in _OF_A_PLAN.items()),
]
