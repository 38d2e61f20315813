from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.exchange.serializers import ExportSerializer
from apps.failures.frozen import describe
from apps.failures.models import Worksheet
from apps.failures.report.api import ReportExportSerializer, ReportQuerySerializer
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects import files
from apps.projects.api import IDEMPOTENCY_KEY, File, idempotency
from apps.projects.models import Role, StoredFile
from apps.reports.pdf.limits import check_rows
from apps.reports.serializers import ReportSerializer, as_json
from apps.web.api import ConflictSerializer, validated
from apps.web.filtering import among, filtered

from . import serializers as shapes
from . import services
from .comparing import find_side, read_comparison
from .documents import revision_report
from .models import Revision, RevisionState

_DECIDED = {200: shapes.RevisionSerializer, 409: ConflictSerializer}
_STARTED = {202: StartedSerializer}


def _find(request: Request, pk: UUID) -> Revision:
    return services.find_revision(user_of(request), pk)


def _shown(request: Request, pk: UUID, status: int = 200) -> Response:
    return Response(shapes.RevisionSerializer(_find(request, pk)).data, status=status)


def _span(query: dict[str, Any]) -> slice:
    return slice(query["offset"], query["offset"] + query["limit"])


def _paging(request: Request, span: slice, count: int) -> dict[str, Any]:
    following = replace_query_param(request.build_absolute_uri(), "offset", span.stop)
    return {"count": count, "next": following if span.stop < count else None}


def _start(request: Request, worksheet: Worksheet, kind: str, /, **parameters: Any) -> Response:
    return Response({"job": start(user_of(request), worksheet.project, kind, parameters, role=Role.VIEWER).pk}, 202)


def _export(request: Request, pk: UUID, kind: str, shape: type[Serializer]) -> Response:
    revision = _find(request, pk)
    asked = validated(shape, request)
    check_rows(revision.summary["rows"], asked["format"])
    return _start(request, revision.worksheet, kind, revision=str(pk), **asked)


@filtered("note", state=among(RevisionState.values))
class Revisions(generics.ListAPIView):
    """A worksheet's numbered revisions, newest first. An editor submits the worksheet, as it stands, as the next."""

    serializer_class = shapes.RevisionSerializer
    queryset = Revision.objects.none()

    def get_queryset(self) -> QuerySet[Revision]:
        return find_worksheet(user_of(self.request), self.kwargs["pk"]).revisions.prefetch_related("reviews")

    @extend_schema(
        request=shapes.SubmissionSerializer,
        parameters=[IDEMPOTENCY_KEY],
        responses={201: shapes.RevisionSerializer, 409: ConflictSerializer},
    )
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        sent = validated(shapes.SubmissionSerializer, request)
        return _shown(request, services.submit(user, worksheet, **sent, once=idempotency(request)).pk, 201)


class RevisionDetail(APIView):
    """A revision's state, reviews and totals."""

    @extend_schema(responses=shapes.RevisionSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return _shown(request, pk)


class Approve(APIView):
    """For a named reviewer. The last approval releases the revision."""

    @extend_schema(request=shapes.VerdictSerializer, responses=_DECIDED)
    def post(self, request: Request, pk: UUID) -> Response:
        services.approve(user_of(request), _find(request, pk), **validated(shapes.VerdictSerializer, request))
        return _shown(request, pk)


class Reject(APIView):
    """For a named reviewer, with the reason as `comment`. One rejection ends the review."""

    @extend_schema(request=shapes.VerdictSerializer, responses=_DECIDED)
    def post(self, request: Request, pk: UUID) -> Response:
        services.reject(user_of(request), _find(request, pk), **validated(shapes.VerdictSerializer, request))
        return _shown(request, pk)


class Withdraw(APIView):
    """Ends a review undecided. For the submitter or an owner."""

    @extend_schema(request=None, responses=_DECIDED)
    def post(self, request: Request, pk: UUID) -> Response:
        services.withdraw(user_of(request), _find(request, pk))
        return _shown(request, pk)


class Reassign(APIView):
    """Replaces a reviewer who can no longer decide. For the submitter or an owner."""

    @extend_schema(request=shapes.ReassignmentSerializer, responses=_DECIDED)
    def post(self, request: Request, pk: UUID) -> Response:
        revision = _find(request, pk)
        services.replace_reviewer(user_of(request), revision, **validated(shapes.ReassignmentSerializer, request))
        return _shown(request, pk)


class FrozenWorksheet(APIView):
    """What was frozen with the rows: names, title block, custom columns, scales and AP table."""

    @extend_schema(responses=shapes.FrozenWorksheetSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return Response(describe(_find(request, pk).read(slice(0))))


class FrozenRows(APIView):
    """The rows as they were submitted."""

    @extend_schema(parameters=[shapes.RevisionPagingSerializer], responses=shapes.RevisionRowsSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        revision = _find(request, pk)
        span = _span(validated(shapes.RevisionPagingSerializer, request))
        frozen = revision.read(span)
        return Response({**_paging(request, span, frozen.summary.rows), "results": frozen.rows})


class FrozenFile(File):
    """The revision as it is stored: gzip of JSON Lines, whose SHA-256 when unpacked is its `digest`."""

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: UUID) -> FileResponse:
        revision = _find(request, pk)
        return files.download(StoredFile(name=f"revision-{revision.number}.jsonl.gz", content=revision.packed()))


class RevisionExports(APIView):
    """Writes the frozen rows to a file. The job's result is `{url, name}`; the file is kept for a day."""

    @extend_schema(request=ExportSerializer, responses=_STARTED)
    def post(self, request: Request, pk: UUID) -> Response:
        return _export(request, pk, "revision.export", ExportSerializer)


class RevisionReport(APIView):
    """The worksheet report of the frozen rows, with the revision's state and approvals."""

    @extend_schema(parameters=[ReportQuerySerializer], responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return Response(as_json(revision_report(_find(request, pk), **validated(ReportQuerySerializer, request))))


class RevisionReportExports(APIView):
    """Writes the revision's report, with every row, to a file. The job's result is `{url, name}`."""

    @extend_schema(request=ReportExportSerializer, responses=_STARTED)
    def post(self, request: Request, pk: UUID) -> Response:
        return _export(request, pk, "revision.report", ReportExportSerializer)


class Comparison(APIView):
    """What differs between two revisions, or one and today. Rows and actions are matched by id; rows are paged."""

    @extend_schema(parameters=[shapes.ComparisonQuerySerializer], responses=shapes.ComparisonSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        worksheet = find_worksheet(user_of(request), pk)
        query = validated(shapes.ComparisonQuerySerializer, request)
        sides = {side: find_side(worksheet, query[side], side) for side in ("old", "new")}
        found = read_comparison(worksheet, *sides.values())
        rows, span = found.rows_of(query.get("kind")), _span(query)
        answer = {name: getattr(found, name) for name in ("counts", "settings", "title_block", "columns")}
        for side, revision in sides.items():
            answer[side] = {"number": revision and revision.number, **describe(getattr(found, side))}
        answer |= {**_paging(request, span, len(rows)), "results": rows[span]}
        return Response(shapes.ComparisonSerializer(answer).data)


class ComparisonExports(APIView):
    """Writes a comparison to a file, a line for each cell that differs. The job's result is `{url, name}`."""

    @extend_schema(request=shapes.ComparisonExportSerializer, responses=_STARTED)
    def post(self, request: Request, pk: UUID) -> Response:
        worksheet = find_worksheet(user_of(request), pk)
        asked = validated(shapes.ComparisonExportSerializer, request)
        for side in ("old", "new"):
            find_side(worksheet, asked[side], side)
        return _start(request, worksheet, "revision.comparison", **asked, worksheet=str(pk))
