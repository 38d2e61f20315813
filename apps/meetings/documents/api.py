from uuid import UUID

from django.conf import settings
from django.urls import path
from django.utils import translation
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects.models import Role
from apps.reports.files import FORMATS
from apps.reports.serializers import ReportSerializer, as_json
from apps.web.api import validated

from ..services import find_meeting
from .exporting import BUILDERS, JOB, read_document


class MeetingDocumentSerializer(serializers.Serializer):
    document = serializers.ChoiceField(list(BUILDERS), default="minutes")
    language = serializers.ChoiceField(settings.LANGUAGES, required=False, help_text="The request's, unless given.")


class MeetingDocumentExportSerializer(MeetingDocumentSerializer):
    format = serializers.ChoiceField(FORMATS, default="pdf")


class MeetingDocument(APIView):
    @extend_schema(parameters=[MeetingDocumentSerializer], responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The minutes or the briefing pack as blocks: live while the meeting is open, and frozen once it is closed."""
        user = user_of(request)
        find_meeting(user, pk)
        asked = validated(MeetingDocumentSerializer, request)
        with translation.override(asked.get("language", translation.get_language())):
            return Response(as_json(read_document(user, pk, asked["document"])[0]))


class MeetingDocumentExports(APIView):
    @extend_schema(
        request=MeetingDocumentExportSerializer,
        responses={202: StartedSerializer},
        examples=[
            OpenApiExample(
                "Korean minutes to edit", {"document": "minutes", "format": "docx", "language": "ko"}, request_only=True
            )
        ],
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the minutes or the briefing pack. The job's result is `{url, name, warnings}`; it lasts a day."""
        user = user_of(request)
        project = find_meeting(user, pk).project
        asked = validated(MeetingDocumentExportSerializer, request) | {"meeting": str(pk)}
        return Response({"job": start(user, project, JOB, asked, role=Role.VIEWER).pk}, status=202)


routes = [
    path("meetings/<uuid:pk>/document/", MeetingDocument.as_view()),
    path("meetings/<uuid:pk>/document/exports/", MeetingDocumentExports.as_view()),
]
