from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.jobs.api import StartedSerializer
from apps.projects import access
from apps.web.api import ConflictSerializer, validated

from . import exporting, importing
from .importing import Outcome


class ArchiveUploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    preview = serializers.BooleanField(default=False, help_text="Verify the archive and say what it would do.")


class ArrivalSerializer(serializers.Serializer):
    outcome = serializers.ChoiceField(Outcome.choices)
    message = serializers.CharField(source="outcome.label")
    applied = serializers.BooleanField(help_text="Whether anything was written.")
    project = serializers.UUIDField()
    name = serializers.CharField()
    revision = serializers.IntegerField(help_text="The number of the archive's last change.")
    head = serializers.CharField(help_text="The hash of that change.")
    sha256 = serializers.CharField(help_text="Of the file.")
    exported_at = serializers.DateTimeField()
    exported_by = serializers.CharField()
    new_changes = serializers.IntegerField()
    records = serializers.DictField(child=serializers.IntegerField(), help_text="How many it holds, by model.")
    strangers = serializers.ListField(child=serializers.CharField(), help_text="Those with no account here.")


class Exports(APIView):
    @extend_schema(request=None, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Packs the project, its history and its files into one archive. Needs the owner's role.

        The job's result is `{url, name, size, sha256, revision, head, warnings}`.
        """
        user = user_of(request)
        return Response({"job": exporting.start(user, access.find_project(user, pk)).pk}, status=202)


class Imports(APIView):
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(
        request=ArchiveUploadSerializer,
        responses={200: ArrivalSerializer, 201: ArrivalSerializer, 409: ConflictSerializer},
    )
    def post(self, request: Request) -> Response:
        """Imports a project's archive: as a new project that you own (201), or to bring one of yours up to date.

        409 where the project was changed in both places, or is here and you are not a member of it.
        """
        sent = validated(ArchiveUploadSerializer, request)
        file = sent["file"]
        arrival = importing.import_archive(user_of(request), file.file, file.name, preview=sent["preview"])
        created = arrival.applied and arrival.outcome == Outcome.NEW
        return Response(ArrivalSerializer(arrival).data, status=201 if created else 200)
