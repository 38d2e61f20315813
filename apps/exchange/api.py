from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, parsers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.services.worksheets import find_worksheet
from apps.jobs import services as jobs
from apps.jobs.api import StartedSerializer
from apps.jobs.models import Job
from apps.projects import access, files
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.reports.pdf.limits import check_rows
from apps.web.api import ConflictSerializer, validated

from . import serializers as shapes
from .importing import parts, services
from .models import Import

#: Room for the other fields of an upload, and its boundaries.
_ENVELOPE = 64 * 1024
_LONGEST_SHOWN = 500
_STARTED = {202: StartedSerializer, 409: ConflictSerializer}


def _started(job: Job) -> Response:
    return Response({"job": job.pk}, status=202)


class Imports(generics.ListAPIView):
    """A project's imports, newest first."""

    serializer_class = shapes.ImportSerializer
    queryset = Import.objects.none()
    parser_classes = [parsers.MultiPartParser]

    def get_queryset(self) -> QuerySet[Import]:
        return services.current().filter(project=access.find_project(user_of(self.request), self.kwargs["pk"]))

    @extend_schema(
        request=shapes.UploadSerializer, responses={202: shapes.UploadStartedSerializer, 409: ConflictSerializer}
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Uploads a file; needs the editor's role.

        With `accept` the job's result is `{worksheets, import, warnings}`. Without it the file is only read, and the
        result is `{import, preview, page, problem}`.
        """
        user = user_of(request)
        project = access.find_project(user, pk)
        services.require_editor(user, project)
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > files.MAX_UPLOAD_BYTES + _ENVELOPE:
            raise ValidationError({"file": files.too_large()})
        record = services.upload(user, project, **validated(shapes.UploadSerializer, request))
        return Response({"job": record.job_id, "import": record.pk}, status=202)


class ImportDetail(APIView):
    serializer_class = shapes.ImportDetailSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        """An import with its preview: how each sheet is read, the questions, and the first findings of each kind."""
        with consistent_read():
            return Response(self.serializer_class(services.find_import(user_of(request), pk)).data)

    @extend_schema(responses={204: None, 409: ConflictSerializer})
    def delete(self, request: Request, pk: UUID) -> Response:
        """Discards an import that has not been accepted, with its file."""
        user = user_of(request)
        services.discard(user, services.find_import(user, pk))
        return Response(status=204)


class ImportRows(APIView):
    """A page of a sheet as it stands in the file, and the records read from it. Long text is cut short."""

    @extend_schema(parameters=[shapes.PageQuerySerializer], responses=shapes.PreviewPageSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        record = services.find_import(user_of(request), pk)
        page = parts.read(record, parts.rows_key(**validated(shapes.PageQuerySerializer, request)))
        page["original"] = [list(map(_shown, row)) for row in page["original"]]
        for row in page["read"]:
            row["values"] = list(map(_shown, row["values"]))
        return Response(page)


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    text = f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)
    return text[:_LONGEST_SHOWN] + "…" if len(text) > _LONGEST_SHOWN else text.removesuffix("T00:00:00")


class ImportFindings(APIView):
    """All the findings of one kind."""

    @extend_schema(parameters=[shapes.FindingsQuerySerializer], responses=shapes.ImportFindingsSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        record = services.find_import(user_of(request), pk)
        query = validated(shapes.FindingsQuerySerializer, request)
        found = parts.read(record, parts.findings_key(query["sheet"], query["group"]))
        return Response({"count": len(found), "results": found[query["offset"] :][: query["limit"]]})


class ReadImport(APIView):
    """Reads the file again with these choices, which replace the earlier ones."""

    @extend_schema(request=shapes.ChoicesSerializer, responses=_STARTED)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        record = services.find_import(user, pk)
        return _started(services.read_again(user, record, validated(shapes.ChoicesSerializer, request)))


class ForgetMapping(APIView):
    """Forgets the remembered mapping that this import used, and reads the file again without it."""

    @extend_schema(request=None, responses=_STARTED)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        return _started(services.forget_mapping(user, services.find_import(user, pk)))


class AcceptImport(APIView):
    """Imports the file as its preview shows, whole or not at all. Asking twice gives the same job."""

    @extend_schema(request=shapes.AcceptSerializer, responses=_STARTED)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        record = services.find_import(user, pk)
        return _started(services.accept(user, record, **validated(shapes.AcceptSerializer, request)))


class Exports(APIView):
    """Writes a worksheet to a file, for any member. The job's result is `{url, name}`; the file is kept for a day."""

    @extend_schema(request=shapes.ExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        parameters = {"worksheet": str(pk), **validated(shapes.ExportSerializer, request)}
        if parameters["format"] == "pdf":
            check_rows(worksheet.rows.count())
        return _started(jobs.start(user, worksheet.project, "worksheet.export", parameters, role=Role.VIEWER))
