from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.api.downloads import TableDownload
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.ledger import Writer
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated

from . import serializers as shapes
from . import services
from .export import comments_table
from .models import Comment, Thread

_CREATED = {201: shapes.WrittenThreadSerializer, 409: ConflictSerializer}
_CHANGED = {200: shapes.WrittenThreadSerializer, 409: ConflictSerializer}


def _thread(request: Request, pk: UUID) -> Thread:
    return access.find(Thread.objects.all(), user_of(request), pk, via="worksheet__project")


def _comment(request: Request, pk: UUID) -> Comment:
    return access.find(Comment.objects.all(), user_of(request), pk, via="thread__worksheet__project")


def _answer(writer: Writer, pk: UUID, status: int = 200) -> Response:
    thread = services.read_threads().filter(pk=pk).first()
    return written(writer, status, thread=shapes.ThreadSerializer(thread).data if thread else None)


@extend_schema_view(get=extend_schema(parameters=[shapes.ThreadQuerySerializer]))
class Threads(generics.ListAPIView):
    """A worksheet's comment threads, oldest first. Reviewers and up can start one."""

    serializer_class = shapes.ThreadSerializer
    queryset = Thread.objects.none()

    def get_queryset(self) -> QuerySet[Thread]:
        worksheet = find_worksheet(user_of(self.request), self.kwargs["pk"])
        query = validated(shapes.ThreadQuerySerializer, self.request)
        filters = {
            "state": lambda state: {"resolved_at__isnull": state == "open"},
            "row": lambda row: {"row": row},
            "field": lambda field: {"field": field},
            "author": lambda user: {"comments__author": user},
            "mentions": lambda user: {"comments__mentions__contains": [{"user": str(user)}]},
            "search": lambda text: {"comments__text__icontains": text},
        }
        threads = services.read_threads().filter(worksheet=worksheet)
        for name, value in query.items():
            threads = threads.filter(**filters[name](value)) if value else threads
        return threads.distinct()

    @extend_schema(request=shapes.NewThreadSerializer, parameters=[IDEMPOTENCY_KEY], responses=_CREATED)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        values = validated(shapes.NewThreadSerializer, request)
        writer = services.start_thread(user, worksheet, **values, once=idempotency(request))
        assert writer.change
        return _answer(writer, writer.change.as_dict()["detail"]["thread"], 201)


class ThreadDetail(APIView):
    """A thread with its comments."""

    serializer_class = shapes.ThreadSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        thread = access.find(services.read_threads(), user_of(request), pk, via="worksheet__project")
        return Response(self.serializer_class(thread).data)


class Resolution(APIView):
    """Resolves or reopens a thread."""

    resolved = True

    @extend_schema(request=None, parameters=[IDEMPOTENCY_KEY], responses=_CHANGED)
    def post(self, request: Request, pk: UUID) -> Response:
        thread = _thread(request, pk)
        return _answer(services.set_resolved(user_of(request), thread, self.resolved, once=idempotency(request)), pk)


class Replies(APIView):
    """Replies in a thread, which reopens a resolved one."""

    @extend_schema(request=shapes.ReplySerializer, parameters=[IDEMPOTENCY_KEY], responses=_CREATED)
    def post(self, request: Request, pk: UUID) -> Response:
        thread = _thread(request, pk)
        text = validated(shapes.ReplySerializer, request)["text"]
        return _answer(services.reply(user_of(request), thread, text, once=idempotency(request)), pk, 201)


class CommentDetail(APIView):
    """Edits or deletes a comment of your own. A thread goes with its last comment."""

    @extend_schema(request=shapes.CommentEditSerializer, parameters=[IDEMPOTENCY_KEY], responses=_CHANGED)
    def put(self, request: Request, pk: UUID) -> Response:
        comment = _comment(request, pk)
        values = validated(shapes.CommentEditSerializer, request)
        writer = services.edit_comment(user_of(request), comment, **values, once=idempotency(request))
        return _answer(writer, comment.thread_id)

    @extend_schema(responses=_CHANGED)
    def delete(self, request: Request, pk: UUID) -> Response:
        comment = _comment(request, pk)
        return _answer(services.delete_comment(user_of(request), comment), comment.thread_id)


class Export(TableDownload):
    """A worksheet's comments as a spreadsheet, one a line."""

    def table(self, worksheet: Worksheet) -> Table:
        return comments_table(worksheet)
