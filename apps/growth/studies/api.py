"""Studies and scenarios by REST."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any
from uuid import UUID

import orjson
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema, inline_serializer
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
from apps.projects.edits import RecordEditsSerializer
from apps.projects.ledger import Writer, consistent_read
from apps.projects.models import Project, Role
from apps.projects.serializers import WrittenSerializer
from apps.reports.serializers import serializer_for
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, encoded, validated

from ..models import Plan, Scenario, Study
from ..pages import find_plan
from ..services import scenarios, studies
from . import serializers as shapes
from .comparing import ComparedScenario, compare
from .inputs import NUMBERS


def _find_study(request: Request, pk: UUID) -> Study:
    return access.find(Study.objects.select_related("plan__project"), user_of(request), pk)


def _to_edit(request: Request, pk: UUID) -> Plan:
    plan = find_plan(user_of(request), pk)
    access.require(user_of(request), plan.project_id, Role.EDITOR)
    return plan


def _writes(request: Any, summary: str | None = None, status: int = 200) -> Any:
    responses = {status: WrittenSerializer, 409: ConflictSerializer}
    return extend_schema(request=request, parameters=[IDEMPOTENCY_KEY], responses=responses, description=summary)


def _write(shape: type[serializers.Serializer], service: Callable[..., Writer], summary: str) -> type[APIView]:
    """A route that hands the lone field of its body to a service."""

    class Write(APIView):
        @_writes(shape, summary)
        def post(self, request: Request, pk: UUID) -> Response:
            plan, [value] = _to_edit(request, pk), validated(shape, request).values()
            return written(service(user_of(request), plan, value, once=idempotency(request)))

    return Write


RestoreStudy = _write(shapes.StudyUndoSerializer, studies.restore_study, "Brings back a deleted study.")
EditScenarios = _write(RecordEditsSerializer, scenarios.edit, "Edits scenarios, all or none.")
DeleteScenarios = _write(shapes.GrowthScenarioIdsSerializer, scenarios.delete, "Deletes scenarios.")
UndoScenarios = _write(shapes.StudyUndoSerializer, scenarios.undo, "Takes back a change to the scenarios.")


class Studies(generics.ListAPIView):
    """A plan's sensitivity studies, the latest first, without their results."""

    serializer_class = shapes.StudySummarySerializer
    queryset = Study.objects.none()

    def get_queryset(self) -> QuerySet[Study]:
        return find_plan(user_of(self.request), self.kwargs["pk"]).studies.defer("results")

    @extend_schema(request=shapes.StudySettingsSerializer, responses={202: StartedSerializer, 409: ConflictSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Computes and stores the plan's curve and sensitivity study. The job's result is `{study, url}`."""
        plan = _to_edit(request, pk)
        job = studies.start_study(user_of(request), plan, validated(shapes.StudySettingsSerializer, request))
        return Response({"job": job.pk}, status=202)


class StudyDetail(APIView):
    """A stored study with its results."""

    serializer_class = shapes.StudySerializer

    def get(self, request: Request, pk: UUID) -> Response:
        return Response(shapes.StudySerializer(_find_study(request, pk)).data)

    @_writes(None)
    def delete(self, request: Request, pk: UUID) -> Response:
        """Post the change's number to the plan's `studies/restore/` to bring it back."""
        return written(studies.delete_study(user_of(request), _find_study(request, pk), once=idempotency(request)))


class StudyExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the study to a file. The job's result is `{url, warnings}`; it lasts a day."""
        project = _find_study(request, pk).plan.project
        asked = {**validated(ReportExportSerializer, request), "study": str(pk)}
        job = start(user_of(request), project, "growth.study.export", asked, role=Role.VIEWER)
        return Response({"job": job.pk}, status=202)


class StudyCurves(Download):
    """Every point of the study's curves."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Plan]:
        self.study = _find_study(request, pk)
        return self.study.plan.project, self.study.plan

    def table(self, plan: Plan, /) -> Table:
        from .files import curve_table  # it loads the spreadsheet readers

        table = curve_table(self.study)
        return replace(table, facts=[(str(Plan._meta.verbose_name).capitalize(), plan.name), *table.facts])


class Scenarios(generics.ListAPIView):
    """Other inputs for the plan, to compare it with."""

    serializer_class = shapes.GrowthScenarioSerializer
    queryset = Scenario.objects.none()

    def get_queryset(self) -> QuerySet[Scenario]:
        return find_plan(user_of(self.request), self.kwargs["pk"]).scenarios.all()

    @_writes(shapes.NewGrowthScenariosSerializer, status=201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds scenarios, all or none."""
        plan, records = _to_edit(request, pk), validated(shapes.NewGrowthScenariosSerializer, request)["records"]
        return written(scenarios.add(user_of(request), plan, records, once=idempotency(request)), 201)


class Comparison(APIView):
    @extend_schema(
        responses=inline_serializer(
            "GrowthComparison",
            {"revision": serializers.IntegerField(), "compared": serializer_for(ComparedScenario)(many=True)},
        )
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The plan, then each scenario, with its curve and figures."""
        with consistent_read():
            plan = find_plan(user_of(request), pk)
            return Response({"revision": plan.project.revision, "compared": list(map(asdict, compare(plan)))})


class ScenarioFile(Download):
    """The scenarios, in a file that can be imported again."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Plan]:
        plan = find_plan(user_of(request), pk)
        return plan.project, plan

    def table(self, plan: Plan, /) -> Table:
        from .files import scenario_table  # it loads the spreadsheet readers

        return scenario_table(plan)


class SweepCalculator(APIView):
    @extend_schema(request=shapes.PM2SweepInputSerializer, responses=shapes.PM2SweepSerializer)
    def post(self, request: Request) -> HttpResponse:
        """Plans every combination of the inputs and stores nothing. One that is infeasible is marked, with nulls."""
        import numpy as np  # slow to import

        from ..methods.sweeping import OBSTACLES, sweep

        asked = validated(shapes.PM2SweepInputSerializer, request)
        swept = sweep(asked["model"] == "discrete", *np.ix_(*(asked[name] for name in NUMBERS)))
        found = {
            "obstacle": [OBSTACLES[each] for each in swept.obstacles.tolist()],
            "growth_potential": swept.growth_potential,
            "shape": swept.shape,
            "values": swept.at(asked["at"]),
        }
        return encoded(orjson.dumps(found, option=orjson.OPT_SERIALIZE_NUMPY))  # which writes NaN as null
