"""REST routes of an agenda, its votes and its decisions."""

from uuid import UUID

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects.api import idempotency, written
from apps.projects.models import Role
from apps.projects.serializers import WrittenSerializer
from apps.web.api import validated

from .. import services
from ..models import Topic
from ..record import read_agenda
from ..services.deciding import cast_votes
from . import serializers as shapes
from .base import SOME_ID, List, meeting_for, writes


def _find(request: Request, pk: UUID, topic: UUID, role: Role = Role.EDITOR) -> Topic:
    return get_object_or_404(meeting_for(request, pk, role).topics, pk=topic)


def _answer(topic: Topic, status: int = 200) -> Response:
    for shown in read_agenda(topic.meeting):
        if shown["id"] == str(topic.pk):
            return Response(shown, status=status)
    raise Http404(_("Not found, or not in one of your projects."))


class Topics(List):
    serializer_class = shapes.TopicSerializer

    @extend_schema(operation_id="meetings_topics_list", responses=shapes.TopicSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """The agenda, in order."""
        return self.page_of(read_agenda(meeting_for(request, pk, Role.VIEWER)))

    @writes(shapes.NewTopicSerializer, {"title": "Date of the field test"}, shapes.TopicSerializer, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds a topic at the end."""
        meeting, values = meeting_for(request, pk), validated(shapes.NewTopicSerializer, request)
        return _answer(services.add_topic(user_of(request), meeting, once=idempotency(request), **values), 201)


class Draft(APIView):
    @writes(None, None, shapes.DraftedTopicsSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds whatever needs the meeting and is not on its agenda yet. Nothing is removed."""
        added = services.draft_agenda(user_of(request), meeting_for(request, pk), once=idempotency(request))
        return Response({"added": [each.pk for each in added]})


class Order(APIView):
    @writes(shapes.TopicOrderSerializer, {"order": [SOME_ID]}, WrittenSerializer, once=False)
    def post(self, request: Request, pk: UUID) -> Response:
        """Puts the topics in this order. It names each once."""
        meeting = meeting_for(request, pk)
        return written(services.reorder(user_of(request), meeting, **validated(shapes.TopicOrderSerializer, request)))


class TopicDetail(APIView):
    @extend_schema(responses=shapes.TopicSerializer)
    def get(self, request: Request, pk: UUID, topic: UUID) -> Response:
        return _answer(_find(request, pk, topic, Role.VIEWER))

    @writes(
        shapes.TopicUpdateSerializer, {"notes": "The supplier confirms the date."}, shapes.TopicSerializer, once=False
    )
    def patch(self, request: Request, pk: UUID, topic: UUID) -> Response:
        found = _find(request, pk, topic)
        return _answer(
            services.update_topic(user_of(request), found, **validated(shapes.TopicUpdateSerializer, request))
        )

    @writes(None, None, WrittenSerializer, once=False)
    def delete(self, request: Request, pk: UUID, topic: UUID) -> Response:
        """Removes an undecided topic and its votes, in a change that can be undone."""
        return written(services.remove_topic(user_of(request), _find(request, pk, topic)))


class Votes(APIView):
    @writes(shapes.NewTopicVotesSerializer, {"votes": [{"choice": "for"}]}, shapes.TopicSerializer, once=False)
    def post(self, request: Request, pk: UUID, topic: UUID) -> Response:
        """Casts, changes or takes back votes, all or none."""
        found, body = _find(request, pk, topic, Role.REVIEWER), validated(shapes.NewTopicVotesSerializer, request)
        choices = {each.get("attendee"): each["choice"] for each in body["votes"]}
        cast_votes(user_of(request), found, choices, body.get("version"))
        return _answer(found)


class TopicDecision(APIView):
    @writes(shapes.NewDecisionSerializer, {"outcome": "approve", "version": "9f" * 32}, shapes.TopicSerializer, 201)
    def post(self, request: Request, pk: UUID, topic: UUID) -> Response:
        """Approving decides a stage or releases a revision. Amending or rejecting sends it back, and needs a note."""
        found, body = _find(request, pk, topic, Role.REVIEWER), validated(shapes.NewDecisionSerializer, request)
        services.record_decision(user_of(request), found, once=idempotency(request), **body)
        return _answer(found, 201)

    @writes(None, None, WrittenSerializer, once=False)
    def delete(self, request: Request, pk: UUID, topic: UUID) -> Response:
        """Takes back a decision that has changed no stage or revision."""
        return written(services.withdraw_decision(user_of(request), _find(request, pk, topic, Role.REVIEWER)))
