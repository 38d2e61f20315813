from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects.models import Role
from apps.reports.files import FORMATS
from apps.reports.pdf.limits import check_rows
from apps.reports.serializers import ReportSerializer, as_json
from apps.web.api import validated

from ..services.worksheets import find_worksheet
from .live import DEFAULT_LIMIT, EXPORT_JOB, MAX_LIMIT, read_report


class ReportQuerySerializer(serializers.Serializer):
    limit = serializers.IntegerField(
        min_value=1, max_value=MAX_LIMIT, default=DEFAULT_LIMIT, help_text="The most rows in each table."
    )


class ReportExportSerializer(serializers.Serializer):
    format = serializers.ChoiceField(FORMATS, default=FORMATS[0])


class WorksheetReport(APIView):
    @extend_schema(parameters=[ReportQuerySerializer], responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The report as blocks. Their keys are the same in every language."""
        limit = validated(ReportQuerySerializer, request)["limit"]
        return Response(as_json(read_report(user_of(request), pk, limit)[1]))


class ReportExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the report, with every row, to a file. The job's result is `{url, warnings}`; it lasts a day."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        parameters = {"worksheet": str(worksheet.pk), **validated(ReportExportSerializer, request)}
        check_rows(worksheet.rows.count(), parameters["format"])
        return Response(
            {"job": start(user, worksheet.project, EXPORT_JOB, parameters, role=Role.VIEWER).pk}, status=202
        )
