from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.projects.records import plain
from apps.web.api import validated

from . import reading
from . import serializers as shapes


class History(APIView):
    @extend_schema(
        operation_id="worksheets_history_list",
        parameters=[shapes.HistoryQuerySerializer],
        responses=shapes.HistoryPageSerializer,
    )
    def get(self, request: Request, pk: UUID) -> Response:
        """The history of the worksheet, of one row or of one cell, newest first."""
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            query = validated(shapes.HistoryQuerySerializer, request)
            if "row" in query:
                paging = {"limit": query["limit"], "before": query.get("before")}
                page = reading.row_history(worksheet, query["row"], query.get("field"), **paging)
            else:
                page = reading.worksheet_history(worksheet, **query)
        following = page.before and replace_query_param(request.build_absolute_uri(), "before", page.before)
        answer = {"revision": worksheet.project.revision, "next": following, "results": page.entries}
        return Response(shapes.HistoryPageSerializer(answer).data)


class HistoryChange(APIView):
    @extend_schema(parameters=[shapes.HistoryRowsQuerySerializer], responses=shapes.HistoryChangeSerializer)
    def get(self, request: Request, pk: UUID, number: int) -> Response:
        """One change, with every row that it reached, a page at a time."""
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            query = validated(shapes.HistoryRowsQuerySerializer, request)
            entry, count = reading.one_change(worksheet, number, **query)
        following = replace_query_param(request.build_absolute_uri(), "offset", query["offset"] + query["limit"])
        answer = {"count": count, "next": following if entry.more else None, "change": entry}
        return Response(shapes.HistoryChangeSerializer(answer).data)


class HistoryExports(APIView):
    @extend_schema(request=shapes.HistoryExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the history to a file. The job's result is `{url}`, which lasts a day."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        parameters = plain({"worksheet": worksheet.pk, **validated(shapes.HistoryExportSerializer, request)})
        job = start(user, worksheet.project, "history.export", parameters, role=Role.VIEWER)
        return Response({"job": job.pk}, status=202)
