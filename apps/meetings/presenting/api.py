"""REST routes of a meeting's slides, and of the place that its presenter has reached."""

from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.web.api import ConflictSerializer, validated

from ..record import read_meeting
from ..services.shared import find_meeting
from . import services
from .slides import OUTCOME, render_slide, slides_of

_MOST_PARTS = 100_000


class SlideSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="The same in every language.")
    title = serializers.CharField()
    html = serializers.CharField(allow_null=True, help_text="For the presenter's page. Its markup may change.")
    topic = serializers.DictField(
        allow_null=True, help_text="The topic as in the meeting's record, without its `subject`."
    )


class DeckQuerySerializer(serializers.Serializer):
    brief = serializers.BooleanField(default=False, help_text="Leaves out the `html` that no vote can change.")


class DeckSerializer(serializers.Serializer):
    closed = serializers.BooleanField()
    version = serializers.CharField(help_text="Of all that is presented. Closing the meeting takes it.")
    attendees = serializers.ListField(child=serializers.DictField(), help_text="As in the meeting's record.")
    action_items = serializers.ListField(child=serializers.DictField(), help_text="As in the meeting's record.")
    slides = SlideSerializer(many=True)


class SlidePlaceSerializer(serializers.Serializer):
    slide = serializers.SlugField(max_length=64, help_text="A slide's key. Screens stay put for one that is not there.")
    first = serializers.IntegerField(
        min_value=0, max_value=_MOST_PARTS, default=0, help_text="The first row, figure or line shown, from 0."
    )
    last = serializers.IntegerField(
        min_value=0, max_value=_MOST_PARTS, default=None, allow_null=True, help_text="Null for as many as fit."
    )


class SlideMoveSerializer(SlidePlaceSerializer):
    take_over = serializers.BooleanField(default=False, help_text="From someone else who is presenting.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["last"] is not None and attrs["last"] < attrs["first"]:
            raise serializers.ValidationError({"last": _("The last part cannot come before the first.")})
        return attrs


class PresenterSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()


class PresentationSerializer(SlidePlaceSerializer):
    presenter = PresenterSerializer(allow_null=True)
    sequence = serializers.IntegerField(help_text="It grows with every move.")


class Slides(APIView):
    @extend_schema(parameters=[DeckQuerySerializer], responses=DeckSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The meeting's slides in order, read at one moment: live while it is open, and frozen once it is closed."""
        meeting = find_meeting(user_of(request), pk)
        brief, record = validated(DeckQuerySerializer, request)["brief"], read_meeting(meeting)
        slides = [
            {
                "key": slide.key,
                "title": slide.title,
                "html": None if brief and slide.key != OUTCOME else render_slide(slide, record),
                "topic": slide.topic and {name: value for name, value in slide.topic.items() if name != "subject"},
            }
            for slide in slides_of(record)
        ]
        about = {name: record[name] for name in ("closed", "version", "attendees", "action_items")}
        return Response(about | {"slides": slides})


class OnePresentation(APIView):
    @extend_schema(responses=PresentationSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """Who is presenting, and which slide. The project's socket sends the same at every move."""
        return Response(services.read_presentation(find_meeting(user_of(request), pk)))

    @extend_schema(
        request=SlideMoveSerializer,
        responses={200: PresentationSerializer, 409: ConflictSerializer},
        examples=[OpenApiExample("Show the agenda", {"slide": "agenda"}, request_only=True)],
    )
    def put(self, request: Request, pk: UUID) -> Response:
        """Shows a slide to all who follow, and makes you the presenter. It is not written to the change log."""
        meeting = find_meeting(user_of(request), pk)
        return Response(services.show_slide(user_of(request), meeting, **validated(SlideMoveSerializer, request)))

    @extend_schema(responses={200: PresentationSerializer, 409: ConflictSerializer})
    def delete(self, request: Request, pk: UUID) -> Response:
        """Stops presenting. Every screen stays where it is."""
        return Response(services.stop_presenting(user_of(request), find_meeting(user_of(request), pk)))
