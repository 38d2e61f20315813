"""Routes that give a small table as a file, without a job."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.tables.writing import Table, write_csv

from . import access, files
from .api import File
from .ledger import consistent_read
from .models import Project, StoredFile


class Download(APIView, ABC):
    """The table belongs to the project that the address names, unless `find` says otherwise."""

    content_negotiation_class = File.content_negotiation_class

    def find(self, request: Request, pk: UUID) -> tuple[Project, Any]:
        """The project, and the record in it whose table this is."""
        project = access.find_project(user_of(request), pk)
        return project, project

    @abstractmethod
    def table(self, record: Any, /) -> Table: ...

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
            project, record = self.find(request, pk)
            table = self.table(record)
        facts = table.facts or [(str(record._meta.verbose_name).capitalize(), record.name)]
        table = replace(table, facts=facts, marking=(_("Confidentiality marking"), project.marking))
        name = files.safe_name(f"{record.name} - {table.name}.{extension}")
        return files.download(StoredFile(name=name, content=write(table)))
