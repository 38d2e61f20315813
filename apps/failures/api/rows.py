"""Routes that read and change rows."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.ledger import Writer, consistent_read
from apps.projects.serializers import WrittenSerializer
from apps.web.api import ConflictSerializer, encoded, validated

from .. import rows
from .. import serializers as shapes
from ..models import Row
from ..services import editing, structure, undoing
from ..services.worksheets import find_worksheet
from ..snapshot import snapshot
from .row_filters import RowFilterSerializer, first_ids, narrows

MAX_PAGE = 100_000


def write_schema(request: Any, answer: Any = WrittenSerializer, status: int = 200) -> Any:
    """Describes a route that makes one change to a worksheet."""
    responses = {status: answer, 409: ConflictSerializer}
    return extend_schema(request=request, parameters=[IDEMPOTENCY_KEY], responses=responses)


def _new_rows(writer: Writer) -> list[str]:
    operations = writer.change.as_dict()["operations"] if writer.change else []
    made = (each for each in operations if each["type"] == "row" and each["old"] is None)
    return [each["id"] for each in sorted(made, key=lambda each: each["new"]["position"])]


class Rows(APIView):
    @extend_schema(parameters=[RowFilterSerializer], responses=shapes.RowPageSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The rows in order, with their derived figures. `q` looks from the item to the controls."""
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            query = validated(RowFilterSerializer, request)
            limit = min(query["limit"], MAX_PAGE)
            ids = first_ids(worksheet, _from(rows.ordered(worksheet), query.get("after")), query, limit + 1)
            more = len(ids) > limit
            page = rows.read_rows(worksheet, ids[:limit] if more or narrows(query) else None)
        cursor = f"{page[-1]['position']}.{page[-1]['id']}" if more else None
        following = cursor and replace_query_param(request.build_absolute_uri(), "after", cursor)
        return Response({"revision": worksheet.project.revision, "next": following, "results": page})

    @write_schema(shapes.AdditionSerializer, shapes.AddedSerializer, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds rows. A row whose item, function and failure mode are already in the worksheet joins that mode."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        addition: Any = validated(shapes.AdditionSerializer, request)
        try:
            writer = editing.edit_worksheet(user, worksheet, [], add=addition, once=idempotency(request))
        except ValidationError as error:  # here the addition is the whole request
            detail: Any = error.detail
            raise ValidationError(detail.get("add", detail)) from error
        return written(writer, 201, rows=_new_rows(writer))


def _from(ordered: QuerySet[Row], cursor: str | None) -> QuerySet[Row]:
    if cursor is None:
        return ordered
    position, _dot, pk = cursor.partition(".")
    try:
        return ordered.filter(Q(position__gt=position) | Q(pk__gt=UUID(pk)), position__gte=position)
    except ValueError:
        raise ValidationError({"after": [_("Use the address that next gives.")]}) from None


class Summary(APIView):
    """The totals before and after action."""

    @extend_schema(responses=shapes.SummarySerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            summary = rows.read_summary(worksheet)
        table = {"ap_table": worksheet.table and worksheet.table.key, "ap_withheld": worksheet.ap_withheld}
        return Response({"revision": worksheet.project.revision, **asdict(summary), **table})


class Records(APIView):
    """The worksheet's records at one revision. Applying the project's later changes to them keeps them current."""

    @extend_schema(parameters=[shapes.SnapshotQuerySerializer], responses=shapes.SnapshotSerializer)
    def get(self, request: Request, pk: UUID) -> HttpResponse:
        worksheet = find_worksheet(user_of(request), pk)
        return encoded(snapshot(worksheet, **validated(shapes.SnapshotQuerySerializer, request)))


class Edits(APIView):
    """Edits cells, all or none. If a cell no longer holds its `expected` value, the answer is 409 with both values."""

    @write_schema(shapes.EditsSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        sent = validated(shapes.EditsSerializer, request)
        return written(editing.edit_worksheet(user, worksheet, **sent, once=idempotency(request)))


class MoveRows(APIView):
    """Moves rows, keeping their order among themselves."""

    @write_schema(shapes.MoveSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        sent = validated(shapes.MoveSerializer, request)
        return written(structure.move_rows(user, worksheet, sent.pop("rows"), **sent, once=idempotency(request)))


class DuplicateRows(APIView):
    """Copies rows to just after the last of them."""

    @write_schema(shapes.DuplicateSerializer, shapes.AddedSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        sent = validated(shapes.DuplicateSerializer, request)
        writer = structure.duplicate_rows(user, worksheet, sent["rows"], sent["level"], once=idempotency(request))
        return written(writer, rows=_new_rows(writer))


class DeleteRows(APIView):
    """Deletes rows with their actions, and the modes, effects and causes that only they show. `undo/` restores them."""

    @write_schema(shapes.DeleteSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        sent = validated(shapes.DeleteSerializer, request)
        once = idempotency(request)
        return written(structure.delete_rows(user, worksheet, sent["rows"], seen=sent.get("revision"), once=once))


class Undo(APIView):
    """Inverts a change, unless that would overwrite a later one. Undoing the undo is the redo."""

    @write_schema(shapes.UndoSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        number = validated(shapes.UndoSerializer, request)["change"]
        return written(undoing.undo(user, worksheet, number, once=idempotency(request)))
