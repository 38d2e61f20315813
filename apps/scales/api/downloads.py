"""Scales, AP tables and comparisons as files."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access, files
from apps.projects.api import File
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, StoredFile
from apps.tables.writing import Table, write_csv
from apps.web.api import validated

from .. import comparing, criteria, exporting, tables
from .shapes import TablePairSerializer


class _Download(APIView):
    content_negotiation_class = File.content_negotiation_class

    def table(self, project: Project, **path: Any) -> Table:
        raise NotImplementedError

    @extend_schema(
        parameters=[OpenApiParameter("extension", location=OpenApiParameter.PATH, enum=["xlsx", "csv"])],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, pk: UUID, extension: str, **path: Any) -> FileResponse:
        from apps.tables.writing_xlsx import write_xlsx  # XlsxWriter is slow to import

        write = {"xlsx": write_xlsx, "csv": write_csv}.get(extension)
        if write is None:
            raise Http404(_("This table can be exported as xlsx or csv."))
        with consistent_read():
            project = access.find_project(user_of(request), pk)
            table = self.table(project, **path)
        table = replace(table, marking=(_("Confidentiality marking"), project.marking))
        return files.download(StoredFile(name=files.safe_name(f"{table.name}.{extension}"), content=write(table)))


class ScaleFile(_Download):
    """The criteria of S, O and D in both languages. The import kind `scale` reads the file back."""

    def table(self, project: Project, **path: Any) -> Table:
        top = criteria.check_top(path["top"])
        return exporting.scale_table(top, criteria.shown_cells(top, criteria.own_cells(project.pk, top)))


class ApTableFile(_Download):
    """An AP table's bands. The import kind `ap_table` reads the file back."""

    def table(self, project: Project, **path: Any) -> Table:
        return exporting.bands_table(tables.find_table(project, path["key"])[0])


@extend_schema_view(get=extend_schema(parameters=[TablePairSerializer]))
class DisagreementFile(_Download):
    """The rows on which two AP tables disagree."""

    def table(self, project: Project, **path: Any) -> Table:
        return exporting.disagreement_table(comparing.compare(project, **validated(TablePairSerializer, self.request)))
