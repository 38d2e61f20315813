from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.failures.api.downloads import TableDownload
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated

from . import reading, services
from . import serializers as shapes
from .export import rounds_table
from .models import Question, Round

_CHANGED = {200: WrittenSerializer, 409: ConflictSerializer}


def find_round(user: User, pk: UUID) -> Round:
    return access.find(reading.listed(), user, pk, via="worksheet__project")


def round_detail(user: User, round_: Round) -> dict[str, Any]:
    """Call it, and find the round, under one `ledger.consistent_read`."""
    worksheet, project = round_.worksheet, round_.worksheet.project
    role, writable = access.role_of(user, project.pk), not (project.archived or worksheet.archived)
    detail = {
        "revision": project.revision,
        "round": round_,
        "voters": reading.voters(worksheet),
        "questions": reading.read_questions(user, round_),
        "can_vote": writable and access.allows(role, Role.REVIEWER),
        "can_facilitate": writable and access.allows(role, Role.EDITOR),
    }
    return shapes.RoundDetailSerializer(detail).data


@extend_schema_view(get=extend_schema(parameters=[shapes.RoundQuerySerializer]))
class Rounds(generics.ListAPIView):
    """A worksheet's blind rating rounds, newest first. An editor or owner can open one."""

    serializer_class = shapes.RoundSerializer
    queryset = Round.objects.none()

    def get_queryset(self) -> QuerySet[Round]:
        rounds = reading.listed().filter(worksheet=find_worksheet(user_of(self.request), self.kwargs["pk"]))
        states = validated(shapes.RoundQuerySerializer, self.request).get("state")
        return rounds.filter(state__in=states) if states else rounds

    @extend_schema(
        request=shapes.NewRoundSerializer,
        parameters=[IDEMPOTENCY_KEY],
        responses={201: shapes.WrittenRoundSerializer, 409: ConflictSerializer},
    )
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        values = validated(shapes.NewRoundSerializer, request)
        writer = services.open_round(user, worksheet, **values, once=idempotency(request))
        assert writer.change
        round_ = find_round(user, writer.change.as_dict()["detail"]["round"])
        return written(writer, 201, round=self.serializer_class(round_).data)


class RoundDetail(APIView):
    """A round with its questions. Before the reveal it tells who has voted, and your own votes only."""

    serializer_class = shapes.RoundDetailSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        with consistent_read():
            return Response(round_detail(user, find_round(user, pk)))


class Vote(APIView):
    """Casts, changes or withdraws your vote, until the reveal. For reviewers and up."""

    @extend_schema(request=shapes.VoteSerializer, responses=_CHANGED)
    def put(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        questions = Question.objects.select_related("round__worksheet")
        question = access.find(questions, user, pk, via="round__worksheet__project")
        # No Idempotency-Key: the log would keep the request's digest, from which the vote could be guessed.
        return written(services.vote(user, question, validated(shapes.VoteSerializer, request)["value"]))


class Step(APIView):
    """For editors and owners: `reveal` ends the voting, `close` ends a revealed round, `cancel` an unrevealed one."""

    step = staticmethod(services.reveal)

    @extend_schema(request=None, parameters=[IDEMPOTENCY_KEY], responses=_CHANGED)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        return written(self.step(user, find_round(user, pk), once=idempotency(request)))


class Agree(APIView):
    """Sets agreed values and writes them to the worksheet, all or none. A rating that has changed since gives 409."""

    @extend_schema(request=shapes.AgreementsSerializer, parameters=[IDEMPOTENCY_KEY], responses=_CHANGED)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        round_ = find_round(user, pk)
        ratings = validated(shapes.AgreementsSerializer, request)["ratings"]
        return written(services.agree(user, round_, ratings, once=idempotency(request)))


class AgreedRatings(generics.ListAPIView):
    """The latest agreed value of each rating in a worksheet, with its votes. The cell may have been edited since."""

    serializer_class = shapes.AgreedRatingSerializer
    queryset = Question.objects.none()

    def get_queryset(self) -> QuerySet[Question]:
        return reading.agreed_ratings(find_worksheet(user_of(self.request), self.kwargs["pk"]))


class Export(TableDownload):
    """A worksheet's rounds as a spreadsheet: a line for each question, and a column for each revealed voter."""

    def table(self, worksheet: Worksheet) -> Table:
        return rounds_table(worksheet)
