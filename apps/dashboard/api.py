from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404
from django.utils.translation import gettext as _
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.report.api import ReportExportSerializer
from apps.jobs.api import StartedSerializer
from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.jobs.services import start
from apps.projects import access, files
from apps.projects.api import File
from apps.projects.downloads import Download
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role, StoredFile
from apps.reports.serializers import ReportSerializer, as_json
from apps.tables.writing import Column, Table, write_csv
from apps.web.api import Pagination, validated

from . import portfolio, shapes
from .blocks import report_of
from .figures import read_figures, read_many
from .lists import FoundRows, RiskChoiceSerializer, RowChoiceSerializer, find_risks
from .rows import list_rows
from .tables import row_table
from .wording import SELECTIONS

EXPORT_JOB = "dashboard.export"
#: In a file that is written while the caller waits.
MOST_ROWS = 20_000
_EXTENSION = OpenApiParameter("extension", location=OpenApiParameter.PATH, enum=["xlsx", "csv"])
_FILE: dict[Any, Any] = {(200, "*/*"): OpenApiTypes.BINARY}


class DashboardPageSerializer(serializers.Serializer):
    limit = serializers.IntegerField(min_value=1, max_value=Pagination.max_limit, default=Pagination.default_limit)
    offset = serializers.IntegerField(min_value=0, max_value=10**9, default=0)


class PortfolioChoiceSerializer(DashboardPageSerializer):
    archived = serializers.BooleanField(default=False, help_text="Archived projects in place of the others.")


def _pages_of(shape: type) -> dict[int, Any]:
    return {200: Pagination().get_paginated_response_schema({"type": "array", "items": resolve_type_hint(shape)})}


def _paged(request: Request, found: Any) -> Response:
    pagination = Pagination()
    return pagination.get_paginated_response(pagination.paginate_queryset(found, request))


class Dashboard(APIView):
    @extend_schema(responses={200: resolve_type_hint(shapes.Figures)})
    def get(self, request: Request, pk: UUID) -> Response:
        """Every figure of the dashboard, with the history of the totals, at one revision and in no language."""
        return Response(read_figures(access.find_project(user_of(request), pk)))


class DashboardReport(APIView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The dashboard as blocks. Their keys are the same in every language."""
        return Response(as_json(report_of(read_figures(access.find_project(user_of(request), pk)))))


class DashboardExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the dashboard to a file. The job's result is `{url, warnings}`; it lasts a day."""
        user = user_of(request)
        project = access.find_project(user, pk)
        job = start(user, project, EXPORT_JOB, dict(validated(ReportExportSerializer, request)), role=Role.VIEWER)
        return Response({"job": job.pk}, status=202)


def export(job: Job, progress: Progress) -> dict[str, Any]:
    report = report_of(read_figures(access.find_project(job.user, job.project_id)))
    return offer_report(job, report, f"{report.title[:120]} - {report.subtitle}", progress)


class DashboardRows(APIView):
    @extend_schema(parameters=[RowChoiceSerializer, DashboardPageSerializer], responses=_pages_of(shapes.RatedRow))
    def get(self, request: Request, pk: UUID) -> Response:
        """The rows behind a figure, across worksheets, by AP and then RPN."""
        with consistent_read():
            project = access.find_project(user_of(request), pk)
            found = FoundRows(project, **validated(RowChoiceSerializer, request))
            return _paged(request, found.expect(**validated(DashboardPageSerializer, request)))


class DashboardRowsFile(Download):
    @extend_schema(parameters=[_EXTENSION, RowChoiceSerializer], responses=_FILE)
    def get(self, request: Request, pk: UUID, extension: str, **path: Any) -> FileResponse:
        """The rows behind a figure as a spreadsheet. More than 20,000 are refused."""
        return super().get(request, pk, extension)

    def table(self, project: Project) -> Table:
        found = FoundRows(project, **validated(RowChoiceSerializer, self.request))
        count, rows = list_rows(found.tables, found.show, MOST_ROWS)
        if count > MOST_ROWS:
            advice = _("A list of more than %(count)s rows cannot be saved here. Choose a worksheet, or export it.")
            raise serializers.ValidationError({"show": [advice % {"count": f"{MOST_ROWS:,}"}]})
        shown = row_table(rows, key="rows")
        columns = [
            Column(each.label, width=28) if each.kind == "text" else Column(each.full_label, "centred", 10)
            for each in shown.columns
        ]
        facts = [(_("Project"), project.name), (_("Rows"), str(SELECTIONS[found.show]))]
        return Table(_("Rows"), columns, shown.rows, count, facts)


class DashboardRisks(APIView):
    @extend_schema(
        parameters=[RiskChoiceSerializer, DashboardPageSerializer], responses=_pages_of(shapes.ProductionRisk)
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The production rows behind a cell of the matrix, or at a level of risk, the worst first."""
        with consistent_read():
            project = access.find_project(user_of(request), pk)
            validated(DashboardPageSerializer, request)
            return _paged(request, find_risks(project, validated(RiskChoiceSerializer, request)))


class Portfolio(APIView):
    @extend_schema(parameters=[PortfolioChoiceSerializer], responses=_pages_of(shapes.Figures))
    def get(self, request: Request) -> Response:
        """The figures of each of your projects, by name."""
        archived = validated(PortfolioChoiceSerializer, request)["archived"]
        pagination = Pagination()
        page: Any = pagination.paginate_queryset(portfolio.projects_of(user_of(request), archived=archived), request)
        return pagination.get_paginated_response(read_many([each.pk for each in page]))


class PortfolioFile(APIView):
    content_negotiation_class = File.content_negotiation_class

    @extend_schema(parameters=[_EXTENSION], responses=_FILE)
    def get(self, request: Request, extension: str) -> FileResponse:
        """The portfolio's table as a spreadsheet."""
        from apps.tables.writing_xlsx import write_xlsx  # XlsxWriter is slow to import

        if (write := {"xlsx": write_xlsx, "csv": write_csv}.get(extension)) is None:
            raise Http404(_("This table can be exported as xlsx or csv."))
        table = portfolio.as_table(portfolio.read_lines(user_of(request)))
        return files.download(StoredFile(name=f"{table.name}.{extension}", content=write(table)))
