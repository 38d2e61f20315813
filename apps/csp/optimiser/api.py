"""Runs of the optimiser by REST."""

from itertools import zip_longest
from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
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
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated

from ..models import Run, RunKind
from ..pages import find_plan
from ..services import runs
from ..stages.reading import Reader
from . import files
from . import serializers as shapes
from .inputs import opened, read_inputs

_STARTED = {202: StartedSerializer, 409: ConflictSerializer}


def _find_run(request: Request, pk: UUID) -> Run:
    return access.find(Run.objects.select_related("plan__project"), user_of(request), pk)


def _writes(request: Any) -> Any:
    responses = {200: WrittenSerializer, 409: ConflictSerializer}
    return extend_schema(request=request, parameters=[IDEMPOTENCY_KEY], responses=responses)


def _start(request: Request, pk: UUID, kind: str, shape: type[serializers.Serializer]) -> Response:
    plan = find_plan(user_of(request), pk)
    access.require(user_of(request), plan.project_id, Role.EDITOR)
    return Response({"job": runs.start_run(user_of(request), plan, kind, validated(shape, request)).pk}, status=202)


class Runs(generics.GenericAPIView):
    serializer_class = shapes.RunSummarySerializer
    queryset = Run.objects.none()

    @extend_schema(responses=shapes.RunSummarySerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """A plan's runs of both kinds, the latest first, without their results."""
        with consistent_read():
            plan = find_plan(user_of(request), pk)
            page, now = self.paginate_queryset(plan.runs.all()), read_inputs(Reader(plan))
        return self.get_paginated_response(shapes.RunSummarySerializer(page, many=True, context={"now": now}).data)

    @extend_schema(request=shapes.StockRunSerializer, responses=_STARTED)
    def post(self, request: Request, pk: UUID) -> Response:
        """Computes and stores the best stock and the cost-availability curve. The job's result is `{run, url}`."""
        return _start(request, pk, RunKind.STOCK, shapes.StockRunSerializer)


class SensitivityRuns(APIView):
    @extend_schema(request=shapes.SensitivityRunSerializer, responses=_STARTED)
    def post(self, request: Request, pk: UUID) -> Response:
        """Sweeps the budget's shares and the failure rates. The job's result is `{run, url}`."""
        return _start(request, pk, RunKind.SENSITIVITY, shapes.SensitivityRunSerializer)


class RestoreRun(APIView):
    @_writes(shapes.RestoreRunSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Brings back a deleted run."""
        plan = find_plan(user_of(request), pk)
        number = validated(shapes.RestoreRunSerializer, request)["change"]
        return written(runs.restore_run(user_of(request), plan, number, once=idempotency(request)))


class RunDetail(APIView):
    @extend_schema(responses=shapes.RunSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """A stored run with its results."""
        with consistent_read():
            run = _find_run(request, pk)
            return Response(shapes.RunSerializer(run, context={"now": read_inputs(Reader(run.plan))}).data)

    @_writes(None)
    def delete(self, request: Request, pk: UUID) -> Response:
        """Post the change's number to the plan's `runs/restore/` to bring it back."""
        return written(runs.delete_run(user_of(request), _find_run(request, pk), once=idempotency(request)))


class RunItems(generics.ListAPIView):
    """Each candidate as the run saw it, and what the run buys of it."""

    serializer_class = shapes.RunItemSerializer
    queryset = Run.objects.none()

    def get_queryset(self) -> Any:
        inputs, lines = opened(_find_run(self.request, self.kwargs["pk"]))
        return [{"candidate": part, "stock": line} for part, line in zip_longest(inputs.parts, lines)]


class AdoptRun(APIView):
    @_writes(shapes.AdoptRunSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Replaces a draft stage 1 list with the run's stock. A run that is out of date is refused."""
        run, asked = _find_run(request, pk), validated(shapes.AdoptRunSerializer, request)
        return written(
            runs.adopt(user_of(request), run, asked["stage"], asked.get("version"), once=idempotency(request))
        )


class RunExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the run's report to a file. The job's result is `{url, warnings}`; it lasts a day."""
        project = _find_run(request, pk).plan.project
        asked = {**validated(ReportExportSerializer, request), "run": str(pk)}
        return Response({"job": start(user_of(request), project, "csp.run.export", asked, role=Role.VIEWER).pk}, 202)


class RunTable(Download):
    """A line for every candidate, or for every cell of a sensitivity run."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Any]:
        self.run = _find_run(request, pk)
        return self.run.plan.project, self.run.plan

    def table(self, plan: Any, /) -> Table:
        return files.run_table(self.run)


class RunCurve(RunTable):
    """The points of the cost-availability curve, and of the Cr ranking's."""

    def table(self, plan: Any, /) -> Table:
        return files.curve_table(self.run)
