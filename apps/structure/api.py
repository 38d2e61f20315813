from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.functions.api import editing, writes
from apps.functions.choices import Mark
from apps.functions.models import Link
from apps.projects import access
from apps.projects.api import idempotency, written
from apps.projects.downloads import Download
from apps.projects.ledger import consistent_read
from apps.projects.models import Project
from apps.tables.writing import Table
from apps.web.api import validated

from . import coverage, drafts, exporting
from . import serializers as shapes


class Matrix(APIView):
    """The relationship matrix with each cell's coverage."""

    @extend_schema(responses=shapes.RelationshipMatrixSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            return Response(coverage.matrix(access.find_project(user_of(request), pk)))


class CellModes(APIView):
    """The first 200 failure modes on a cell of the matrix."""

    @extend_schema(responses=shapes.CellModeSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        return Response(coverage.modes_on(access.find(Link.objects.all(), user_of(request), pk)))


def _wanted(draft: dict[str, Any], query: dict[str, Any]) -> bool:
    names = " ".join(draft[key] for key in ("item", "parent", "part_number", "text")).casefold()
    return (
        (draft["state"] == "dismissed") == query["dismissed"]
        and not (query["uncovered"] and draft["modes"])
        and not (query["essential"] and draft["mark"] != Mark.ESSENTIAL)
        and query.get("link", draft["link"]) == draft["link"]
        and all(word in names for word in query["search"].casefold().split())
    )


class Drafts(APIView):
    """The failure modes that marked cells may lack: loss, degraded, intermittent and unintended. Stores nothing."""

    @extend_schema(parameters=[shapes.DraftQuerySerializer], responses=shapes.ModeDraftsSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            access.find_project(user_of(request), pk)
            query = validated(shapes.DraftQuerySerializer, request)
            found = [draft for draft in drafts.drafts_of(pk) if _wanted(draft, query)]
        return Response({"count": len(found), "results": found[query["offset"] :][: query["limit"]]})


class AcceptDrafts(APIView):
    """Adds a row for each draft. The change's `scope` is the worksheet, whose `undo/` takes it back."""

    @writes(shapes.AcceptDraftsSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user, project = editing(request, pk)
        body = validated(shapes.AcceptDraftsSerializer, request)
        return written(drafts.accept(user, project, **body, once=idempotency(request)))


class DismissDrafts(APIView):
    """`dismiss/` keeps drafts from being offered again, and `restore/` takes that back."""

    service: Any = None

    @writes(shapes.DraftKeysSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user, project = editing(request, pk)
        chosen = validated(shapes.DraftKeysSerializer, request)["drafts"]
        return written(self.service(user, project, chosen, once=idempotency(request)))


class Export(Download):
    """A file that importing reads back."""

    subject = ""

    def table(self, project: Project) -> Table:
        return exporting.TABLES[self.subject](project.pk)
