from uuid import UUID

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.checks.services import findings, project_findings
from apps.projects import access

from .steps import read_progress


class StepPlaceSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Of a worksheet.")
    missing = serializers.IntegerField()
    url = serializers.CharField()


class StepMeasureSerializer(serializers.Serializer):
    counts = serializers.CharField(help_text="What is counted, in words.")
    done = serializers.IntegerField()
    total = serializers.IntegerField()
    complete = serializers.BooleanField()
    url = serializers.CharField(help_text="The page that shows what is missing.")
    advice = serializers.CharField()
    places = StepPlaceSerializer(many=True)


class MethodStepSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    title = serializers.CharField()
    state = serializers.CharField(help_text="waiting, started or complete.")
    measures = StepMeasureSerializer(many=True, help_text="A step is complete when all of them are.")


class MethodProgressSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    completed = serializers.IntegerField()
    next = serializers.IntegerField(source="next.number", default=None, allow_null=True)
    steps = MethodStepSerializer(many=True)


class OpenFindingsPlaceSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Of the project, or of a worksheet.")
    open = serializers.IntegerField()
    url = serializers.CharField()


class OpenFindingsSerializer(serializers.Serializer):
    open = serializers.IntegerField()
    places = OpenFindingsPlaceSerializer(many=True)


class Steps(APIView):
    @extend_schema(responses=MethodProgressSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """How far the project has come in each of the 16 steps."""
        return Response(MethodProgressSerializer(read_progress(user_of(request), pk)).data)


class OpenFindings(APIView):
    @extend_schema(responses=OpenFindingsSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """Counts the findings that are not waived. It checks every worksheet, so it is slower than the steps."""
        project = access.find_project(user_of(request), pk)
        found = [(project.name, len(project_findings(project)), reverse("project-checks", args=[pk]))]
        for each in project.worksheets.filter(archived=False).order_by("id"):
            found.append((each.name, len(findings(each)), reverse("worksheet-checks", args=[each.pk])))
        places = [{"name": name, "open": count, "url": url} for name, count, url in found if count]
        return Response({"open": sum(count for _name, count, _url in found), "places": places})
