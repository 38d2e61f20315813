from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access

from . import services
from .models import Job


class JobSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        fields = ["id", "kind", "state", "progress", "result", "error", "created_at", "finished_at"]


class StartedSerializer(serializers.Serializer):
    job = serializers.UUIDField(help_text="Follow it at `jobs/{id}/`.")


class JobDetail(APIView):
    """A background job's state, and its result once it is done."""

    serializer_class = JobSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        return Response(JobSerializer(access.find(Job.objects.all(), user_of(request), pk)).data)


class Cancel(APIView):
    """Cancels a job: your own, or any in a project that you own."""

    @extend_schema(request=None, responses=JobSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        return Response(JobSerializer(services.cancel(user, access.find(Job.objects.all(), user, pk))).data)
