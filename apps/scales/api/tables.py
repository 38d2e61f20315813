from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.methods.priority import TABLES, PriorityTable
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.web.api import ConflictSerializer, Pagination, validated
from apps.web.errors import Conflict

from .. import comparing, tables
from ..checking import remarks
from ..models import ApTable
from . import shapes

PAGING = [OpenApiParameter("limit", int), OpenApiParameter("offset", int)]


def described(table: PriorityTable, record: ApTable | None, users: dict[str, list[str]]) -> dict[str, Any]:
    return asdict(table) | {
        "version": record.version if record else None,
        "used_by": users.get(table.key, []),
        "warnings": list(map(asdict, remarks(table.bands, table.scale))),
    }


class ApTables(APIView):
    """The built-in AP tables and the project's own. A new one is refused if it has gaps or overlaps."""

    @extend_schema(operation_id="projects_ap_tables_list", responses=shapes.ApTableSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        project = access.find_project(user_of(request), pk)
        users = tables.users_by_key(project)
        own = (described(each.table, each, users) for each in project.own_ap_tables.order_by("id"))
        return Response([*(described(table, None, users) for table in TABLES.values()), *own])

    @extend_schema(request=shapes.NewApTableSerializer, responses={201: shapes.ApTableSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        project, sent = access.find_project(user, pk), validated(shapes.NewApTableSerializer, request)
        record = (tables.copy_table if "copy_of" in sent else tables.create_table)(user, project, **sent)
        return Response(described(record.table, record, {}), status=201)


class ApTableDetail(APIView):
    """One AP table. A built-in one cannot be changed, and one in use cannot be deleted."""

    @extend_schema(responses=shapes.ApTableSerializer)
    def get(self, request: Request, pk: UUID, key: str) -> Response:
        project = access.find_project(user_of(request), pk)
        return Response(described(*tables.find_table(project, key), tables.users_by_key(project)))

    @extend_schema(
        request=shapes.ApTableEditSerializer, responses={200: shapes.ApTableSerializer, 409: ConflictSerializer}
    )
    def put(self, request: Request, pk: UUID, key: str) -> Response:
        project, record = self._own(request, pk, key)
        record = tables.update_table(user_of(request), record, **validated(shapes.ApTableEditSerializer, request))
        return Response(described(record.table, record, tables.users_by_key(project)))

    @extend_schema(responses={204: None, 409: ConflictSerializer})
    def delete(self, request: Request, pk: UUID, key: str) -> Response:
        tables.delete_table(user_of(request), self._own(request, pk, key)[1])
        return Response(status=204)

    def _own(self, request: Request, pk: UUID, key: str) -> tuple[Project, ApTable]:
        project = access.find_project(user_of(request), pk)
        access.require(user_of(request), pk, Role.EDITOR)
        _table, record = tables.find_table(project, key)
        if record is None:
            raise Conflict(_("A built-in table cannot be changed. Copy it, and change the copy."))
        return project, record


class ApTableCheck(APIView):
    """The gaps and overlaps of some bands or, with none, where a worse rating gets a lower AP. Stores nothing."""

    @extend_schema(request=shapes.ApTableDraftSerializer, responses=shapes.ApTableCheckSerializer)
    def post(self, request: Request) -> Response:
        sent = validated(shapes.ApTableDraftSerializer, request)
        found = remarks(sent.get("bands", ()), sent["scale"])
        errors, warnings = ([asdict(each) for each in found if each.refused == refused] for refused in (True, False))
        return Response({"errors": errors, "warnings": warnings})


class Disagreement(APIView):
    """The rows on which two AP tables disagree, with counts."""

    @extend_schema(parameters=[shapes.TablePairSerializer, *PAGING], responses=shapes.DisagreementSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            project = access.find_project(user_of(request), pk)
            found = comparing.compare(project, **validated(shapes.TablePairSerializer, request))
        pages = Pagination()
        rows = pages.paginate_queryset(found.rows, request)
        return Response(found.counts() | {"next": pages.get_next_link(), "results": rows})
