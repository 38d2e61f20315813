"""The base of routes that give a small table of a worksheet as a file, without a job."""

from dataclasses import replace
from uuid import UUID

from django.http import FileResponse, Http404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import files
from apps.projects.api import File
from apps.projects.ledger import consistent_read
from apps.projects.models import StoredFile
from apps.tables.writing import Table, write_csv

from ..models import Worksheet
from ..services.worksheets import find_worksheet


class TableDownload(APIView):
    content_negotiation_class = File.content_negotiation_class

    def table(self, worksheet: Worksheet) -> Table:
        raise NotImplementedError

    @extend_schema(
        parameters=[OpenApiParameter("extension", location=OpenApiParameter.PATH, enum=["xlsx", "csv"])],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, pk: UUID, extension: str) -> FileResponse:
        from apps.tables.writing_xlsx import write_xlsx  # XlsxWriter is slow to import

        write = {"xlsx": write_xlsx, "csv": write_csv}.get(extension)
        if write is None:
            raise Http404(_("This table can be exported as xlsx or csv."))
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            table = self.table(worksheet)
        facts = [(_("Worksheet"), worksheet.name)]
        table = replace(table, facts=facts, marking=(_("Confidentiality marking"), worksheet.project.marking))
        name = files.safe_name(f"{worksheet.name} - {table.name}.{extension}")
        return files.download(StoredFile(name=name, content=write(table)))
