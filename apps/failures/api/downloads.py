from uuid import UUID

from rest_framework.request import Request

from apps.accounts.authentication import user_of
from apps.projects.downloads import Download
from apps.projects.models import Project

from ..models import Worksheet
from ..services.worksheets import find_worksheet


class TableDownload(Download):
    """A small table of a worksheet as a file."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Worksheet]:
        worksheet = find_worksheet(user_of(request), pk)
        return worksheet.project, worksheet
