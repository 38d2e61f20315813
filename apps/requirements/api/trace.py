from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.report.api import ReportExportSerializer
from apps.functions.models import Function
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.reports.serializers import ReportSerializer, as_json
from apps.web.api import validated

from ..allocated import Tree
from ..methods.reach import with_ancestors
from ..models import Definition
from ..reports.files import DEFAULT_LIMIT, MAX_LIMIT, read_trace


class TraceQuerySerializer(serializers.Serializer):
    limit = serializers.IntegerField(
        min_value=1, max_value=MAX_LIMIT, default=DEFAULT_LIMIT, help_text="The most rows in each table."
    )
    requirement = serializers.UUIDField(required=False, help_text="Follow only this one.")


class TracedEntrySerializer(serializers.Serializer):
    id = serializers.UUIDField()
    reference = serializers.CharField()
    text = serializers.CharField()


class TracedDefinitionSerializer(TracedEntrySerializer):
    failure_class = serializers.CharField()


class BackwardTraceSerializer(serializers.Serializer):
    requirements = TracedEntrySerializer(many=True)
    definitions = TracedDefinitionSerializer(many=True)


class ProjectTrace(APIView):
    @extend_schema(parameters=[TraceQuerySerializer], responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """From each requirement to its functions, modes, actions and evidence, as a report's blocks."""
        asked = validated(TraceQuerySerializer, request)
        return Response(as_json(read_trace(user_of(request), pk, asked["limit"], asked.get("requirement"))[1]))


class TraceExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the trace to a file. The job's result is `{url, warnings}`; it lasts a day."""
        user = user_of(request)
        project, asked = access.find_project(user, pk), validated(ReportExportSerializer, request)
        return Response({"job": start(user, project, "trace.export", dict(asked), role=Role.VIEWER).pk}, status=202)


class BackwardTrace(APIView):
    @extend_schema(responses=BackwardTraceSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The requirements and failure definitions of a function, and of the functions above it."""
        with consistent_read():
            function = access.find(Function.objects.select_related("project"), user_of(request), pk)
            tree = Tree(function.project)
            definitions = Definition.objects.filter(function__in=with_ancestors([pk], tree.parents))
            found = {"requirements": tree.asking_for({pk}), "definitions": definitions}
            return Response(BackwardTraceSerializer(found).data)
