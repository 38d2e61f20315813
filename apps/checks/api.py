from uuid import UUID

from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.failures.api.downloads import TableDownload
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.ledger import consistent_read
from apps.projects.models import Project
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated

from . import serializers as shapes
from . import services
from .exporting import findings_table
from .models import Waiver
from .results import result_of, result_unless_busy
from .wording import RULES

_WRITTEN = {200: WrittenSerializer, 409: ConflictSerializer}


class Findings(APIView):
    @extend_schema(parameters=[shapes.FindingQuerySerializer], responses=shapes.FindingListSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """What the checks find in a worksheet, by rule and then by row."""
        worksheet, query = find_worksheet(user_of(request), pk), validated(shapes.FindingQuerySerializer, request)
        result = result_of(worksheet, query.get("since"))
        return Response(shapes.listing(result.findings, result.revision, query))


class ProjectFindings(APIView):
    @extend_schema(parameters=[shapes.FindingQuerySerializer], responses=shapes.FindingListSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """Essential cells of the matrix, and requirements, that have no failure mode."""
        with consistent_read():
            project = access.find_project(user_of(request), pk)
            query = validated(shapes.FindingQuerySerializer, request)
            return Response(shapes.listing(services.project_findings(project, waived=True), project.revision, query))


class Marks(APIView):
    @extend_schema(
        parameters=[shapes.MarksQuerySerializer],
        responses={
            200: shapes.FindingMarksSerializer,
            204: OpenApiResponse(description="Another request is checking the worksheet. Ask again shortly."),
        },
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The cells that have a finding, for a page that follows edits."""
        worksheet, query = find_worksheet(user_of(request), pk), validated(shapes.MarksQuerySerializer, request)
        result = result_unless_busy(worksheet, query.get("since"))
        if result is None:
            return Response(status=204)
        cells, stamp = result.marks["cells"], result.marks["stamp"]
        marks = [{"title": str(RULES[rule].title), "field": field, "rows": cells[rule, field]} for rule, field in cells]
        state = {"revision": result.revision, "open": result.marks["open"], "linked": result.linked, "stamp": stamp}
        return Response(state | {"marks": None if stamp == query.get("stamp") else marks})


class Waivers(APIView):
    """Waives a finding with a reason, or renews a waiver that has lapsed."""

    def subject(self, user: User, pk: UUID) -> Worksheet | Project:
        return find_worksheet(user, pk)

    @extend_schema(request=shapes.NewWaiverSerializer, parameters=[IDEMPOTENCY_KEY], responses=_WRITTEN)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        subject, values = self.subject(user, pk), validated(shapes.NewWaiverSerializer, request)
        return written(services.waive(user, subject, **values, once=idempotency(request)))


class ProjectWaivers(Waivers):
    """Waives a finding about the project with a reason, or renews a waiver that has lapsed."""

    def subject(self, user: User, pk: UUID) -> Project:
        return access.find_project(user, pk)


class WaiverDetail(APIView):
    @extend_schema(responses=_WRITTEN)
    def delete(self, request: Request, pk: UUID) -> Response:
        """Takes a waiver back, so that its finding stands again."""
        user = user_of(request)
        return written(services.take_back(user, access.find(Waiver.objects.all(), user, pk)))


class Export(TableDownload):
    """The findings of the worksheet and then of its project, waived ones too, as a spreadsheet."""

    def table(self, worksheet: Worksheet) -> Table:
        own = services.findings(worksheet, waived=True)
        return findings_table(own + services.project_findings(worksheet.project, waived=True))
