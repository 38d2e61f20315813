"""The report's page and its REST routes."""

from dataclasses import replace
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.report.api import ReportExportSerializer
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects.models import Role
from apps.reports.blocks import Block, Heading, Table
from apps.reports.html import render_html
from apps.reports.serializers import ReportSerializer, as_json
from apps.web.api import validated

from ..pages import find_plan, render_in_plan
from .whole import read_report

MOST_ROWS_ON_SCREEN = 200


def _shortened(block: Block) -> Block:
    if not isinstance(block, Table) or len(block.rows) <= MOST_ROWS_ON_SCREEN:
        return block
    return replace(
        block,
        rows=block.rows[:MOST_ROWS_ON_SCREEN],
        links=block.links[:MOST_ROWS_ON_SCREEN],
        omitted=block.omitted + len(block.rows) - MOST_ROWS_ON_SCREEN,
        selection=_("The screen shows the first rows. The Excel and PDF files go on."),
    )


def report(request: HttpRequest, pk: UUID) -> HttpResponse:
    plan, whole = read_report(user_of(request), pk)
    headings = [each for each in whole.blocks if isinstance(each, Heading)]
    shown = render_html(replace(whole, blocks=[_shortened(each) for each in whole.blocks]))
    return render_in_plan(request, plan, "csp/report.html", "report", report=shown, headings=headings)


class Report(APIView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The whole report of a spares plan, as blocks."""
        return Response(as_json(read_report(user_of(request), pk)[1]))


class ReportExports(APIView):
    @extend_schema(
        request=ReportExportSerializer,
        responses={202: StartedSerializer},
        examples=[OpenApiExample("As a workbook", {"format": "xlsx"}, request_only=True)],
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the report to a file. The job's result is `{url, warnings}`; it lasts a day."""
        user = user_of(request)
        project = find_plan(user, pk).project
        asked = validated(ReportExportSerializer, request) | {"plan": str(pk)}
        return Response({"job": start(user, project, "csp.report.export", asked, role=Role.VIEWER).pk}, status=202)


pages = [path("csp-plans/<uuid:pk>/report/", report, name="csp-report")]
routes = [
    path("csp-plans/<uuid:pk>/report/", Report.as_view()),
    path("csp-plans/<uuid:pk>/report/exports/", ReportExports.as_view()),
]
