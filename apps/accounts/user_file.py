"""The accounts as a spreadsheet, for a review of who has access."""

import io

from django.http import FileResponse, Http404
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from apps.tables.writing import Column, Table, write_csv

from . import administration
from .authentication import user_of
from .models import User


class UsersFile(APIView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple:
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(
        operation_id="users_file_retrieve",
        parameters=[OpenApiParameter("extension", location=OpenApiParameter.PATH, enum=["xlsx", "csv"])],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, extension: str) -> FileResponse:
        """Every account as a spreadsheet. For administrators."""
        from apps.tables.writing_xlsx import write_xlsx  # XlsxWriter is slow to import

        users = administration.users(user_of(request))
        write = {"xlsx": write_xlsx, "csv": write_csv}.get(extension)
        if write is None:
            raise Http404(_("This table can be exported as xlsx or csv."))
        content = io.BytesIO(write(_table(list(users))))
        headers = {"Cache-Control": "private"}
        return FileResponse(content, as_attachment=True, filename=f"users.{extension}", headers=headers)


def _table(users: list[User]) -> Table:
    marks = (_("Administrator"), _("Deactivated"), _("Password"), _("Single sign-on"))
    columns = [
        *(Column(label, width=26) for label in (_("Username"), _("Name"), _("Email"))),
        *(Column(label, "centred", 14) for label in marks),
        Column(_("API tokens"), "number", 12),
        *(Column(label, "date", 14) for label in (_("Created"), _("Last sign-in"))),
    ]
    rows = [
        [
            *(user.username, user.name, user.email),
            *(
                "●" if holds else None
                for holds in (user.is_superuser, not user.is_active, user.has_usable_password(), user.identities.all())
            ),
            vars(user)["token_count"],
            *(timezone.localdate(at) if at else None for at in (user.date_joined, user.last_login)),
        ]
        for user in users
    ]
    return Table(_("Users"), columns, rows, len(rows))
