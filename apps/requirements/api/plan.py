from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.report.api import ReportExportSerializer
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects.api import idempotency, written
from apps.projects.edits import RecordEditsSerializer
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.web.api import validated

from .. import verifying
from ..models import Result
from ..plan import read_plan
from .lists import writes


class CoveredModeSerializer(serializers.Serializer):
    row = serializers.UUIDField(help_text="The mode's first row that names the test.")
    number = serializers.IntegerField()
    item = serializers.CharField()
    text = serializers.CharField()


class CoveredRequirementSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField(help_text="Its reference, or else the start of its text.")


class PlanLineSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    test = serializers.CharField()
    state = serializers.CharField(help_text="current, reworded or orphaned.")
    earlier_test = serializers.CharField(help_text="The wording for which a reworded line's entries were made.")
    origins = serializers.ListField(child=serializers.CharField(), help_text="control, action or both.")
    modes = CoveredModeSerializer(many=True)
    requirements = CoveredRequirementSerializer(many=True)
    ap = serializers.CharField(allow_null=True, help_text="The worst AP, before action, of the rows covered.")
    acceptance = serializers.CharField()
    sample_size = serializers.CharField()
    owner = serializers.CharField()
    planned_date = serializers.DateField(allow_null=True)
    actual_date = serializers.DateField(allow_null=True)
    result = serializers.CharField(help_text=f"One of {', '.join(Result.values)}, or empty.")
    report = serializers.CharField()


class VerificationPlanSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    results = PlanLineSerializer(many=True)


class PlanLineIdSerializer(serializers.Serializer):
    id = serializers.UUIDField()


class PlanMoveSerializer(PlanLineIdSerializer):
    to = serializers.UUIDField(help_text="A line that has no entries, or the same line to confirm its rewording.")


class Plan(APIView):
    @extend_schema(responses=VerificationPlanSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The DVP&R: a line for each distinct detection control and action, after any orphaned ones."""
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            return Response({"revision": worksheet.project.revision, "results": read_plan(worksheet)})


class PlanEdits(APIView):
    @writes(RecordEditsSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Edits what the team adds, from `acceptance` to `report`; all or none."""
        user = user_of(request)
        worksheet, edits = find_worksheet(user, pk), validated(RecordEditsSerializer, request)["edits"]
        return written(verifying.edit(user, worksheet, edits, once=idempotency(request)))


class PlanMove(APIView):
    @writes(PlanMoveSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Gives a line's entries to another test."""
        user = user_of(request)
        worksheet, asked = find_worksheet(user, pk), validated(PlanMoveSerializer, request)
        return written(verifying.move(user, worksheet, asked["id"], asked["to"], once=idempotency(request)))


class PlanClear(APIView):
    @writes(PlanLineIdSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Deletes a line's entries."""
        user = user_of(request)
        worksheet, asked = find_worksheet(user, pk), validated(PlanLineIdSerializer, request)
        return written(verifying.clear(user, worksheet, asked["id"], once=idempotency(request)))


class PlanExports(APIView):
    @extend_schema(request=ReportExportSerializer, responses={202: StartedSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the DVP&R to a file. The job's result is `{url, warnings}`; it lasts a day."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        parameters = {"worksheet": str(worksheet.pk), **validated(ReportExportSerializer, request)}
        job = start(user, worksheet.project, "verification.export", parameters, role=Role.VIEWER)
        return Response({"job": job.pk}, status=202)
