"""The weights of a worksheet."""

from dataclasses import replace
from uuid import UUID

from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.report.api import ReportExportSerializer
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.reports.serializers import ReportSerializer, as_json
from apps.web.api import validated

from .. import sensitivity, weighting
from ..reports.files import EXPORT_JOB
from ..reports.ranking import ranking_report
from . import shapes


def _ranking(request: Request, pk: UUID) -> sensitivity.Ranking:
    with consistent_read():
        ranking = sensitivity.read_ranking(find_worksheet(user_of(request), pk))
    if ranking is None:
        raise Http404(_("Apply a survey's weights to this worksheet first."))
    return ranking


class Weights(APIView):
    serializer_class = shapes.WeightingSerializer

    @extend_schema(responses=shapes.RankingSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """Every row's weighted RPN and rank beside the classic ones, with the latest sensitivity analysis."""
        ranking = _ranking(request, pk)
        # The rows are JSON values already, and a serializer would take longer over them than the query.
        return Response({**shapes.RankingSerializer(replace(ranking, rows=[])).data, "rows": ranking.rows})

    def put(self, request: Request, pk: UUID) -> Response:
        """Applies the weights of a closed survey on S, O and D."""
        user = user_of(request)
        worksheet, sent = find_worksheet(user, pk), validated(self.serializer_class, request)
        applied = weighting.apply_weights(user, worksheet, sent["survey_id"], rounded=sent.get("rounded", False))
        return Response(self.serializer_class(applied).data)

    def delete(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        weighting.remove_weights(user, find_worksheet(user, pk))
        return Response(status=204)


class Resampling(APIView):
    @extend_schema(request=shapes.ResamplingSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Starts the sensitivity analysis. Its result replaces the last one."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        job = sensitivity.start_sensitivity(user, worksheet, **validated(shapes.ResamplingSerializer, request))
        return Response({"job": job.pk}, status=202)


class RankingReport(APIView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The ranking as a report's blocks, with its first 100 rows."""
        return Response(as_json(ranking_report(_ranking(request, pk))))


class RankingExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes every row, and the survey, to a file. The job's result is `{url, warnings}`; it lasts a day."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        asked = {"worksheet": str(pk), **validated(ReportExportSerializer, request)}
        return Response({"job": start(user, worksheet.project, EXPORT_JOB, asked, role=Role.VIEWER).pk}, status=202)
