"""All of these need the owner's role."""

from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.downloads import Download
from apps.projects.models import Project, Role
from apps.tables.writing import Table
from apps.web.api import validated

from . import exporting, reading, services
from . import serializers as shapes
from .models import Delivery, Webhook

_NEW = {"name": "PLM", "url": "https://plm.example.com/hooks/fmea", "actions": ["revision.approve"]}
_PAUSE = {"paused": True, "expected": {"paused": False}}


def _owned(request: Request, pk: UUID) -> Project:
    access.require(user_of(request), pk, Role.OWNER)
    return access.find_project(user_of(request), pk)


class Webhooks(generics.ListAPIView):
    """A project's webhooks, for its owners."""

    serializer_class = shapes.WebhookSerializer
    queryset = Webhook.objects.none()

    def get_queryset(self) -> QuerySet[Webhook]:
        return reading.webhooks_of(_owned(self.request, self.kwargs["pk"]))

    @extend_schema(
        request=shapes.NewWebhookSerializer,
        responses={201: shapes.WebhookWithSecretSerializer},
        examples=[OpenApiExample("Approvals", _NEW, request_only=True)],
    )
    def post(self, request: Request, pk: UUID) -> Response:
        hook = services.create(user_of(request), _owned(request, pk), **validated(shapes.NewWebhookSerializer, request))
        return Response(shapes.WebhookWithSecretSerializer(hook).data, status=201)


class Targets(APIView):
    """The server's allow-list, which its administrator sets with `FAULTSHEET_WEBHOOK_TARGETS`."""

    serializer_class = shapes.WebhookTargetsSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        _owned(request, pk)
        return Response({"targets": settings.WEBHOOK_TARGETS})


class WebhookDetail(APIView):
    """A webhook. Whoever edits it becomes its sender. A deleted one can be restored."""

    serializer_class = shapes.WebhookSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        return Response(self.serializer_class(services.find(user_of(request), pk)).data)

    @extend_schema(request=shapes.WebhookEditSerializer, examples=[OpenApiExample("Pause", _PAUSE, request_only=True)])
    def patch(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        hook = services.find(user, pk)
        hook = services.update(user, hook, **validated(shapes.WebhookEditSerializer, request, partial=True))
        return Response(self.serializer_class(hook).data)

    def delete(self, request: Request, pk: UUID) -> Response:
        services.delete(user_of(request), services.find(user_of(request), pk))
        return Response(status=204)


class Restore(APIView):
    """Brings a deleted webhook back, with its secret. It goes on where it stopped."""

    @extend_schema(request=None, responses=shapes.WebhookSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        return Response(shapes.WebhookSerializer(services.restore(user, services.find(user, pk, deleted=True))).data)


class Secret(APIView):
    """Replaces the secret. For a day, messages are signed with both."""

    @extend_schema(request=None, responses=shapes.WebhookWithSecretSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        return Response(shapes.WebhookWithSecretSerializer(services.replace_secret(user, services.find(user, pk))).data)


class Ping(APIView):
    """Queues a test message, which is tried once. Follow it at `deliveries/{id}/`."""

    @extend_schema(request=None, responses={202: shapes.DeliverySerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        return Response(shapes.DeliverySerializer(services.ping(user, services.find(user, pk))).data, status=202)


@extend_schema_view(get=extend_schema(parameters=[shapes.DeliveryQuerySerializer]))
class Deliveries(generics.ListAPIView):
    """The delivery log, newest first. It keeps 30 days."""

    serializer_class = shapes.DeliverySerializer
    queryset = Delivery.objects.none()

    def get_queryset(self) -> QuerySet[Delivery]:
        hook = services.find(user_of(self.request), self.kwargs["pk"])
        return reading.log_of(hook, **validated(shapes.DeliveryQuerySerializer, self.request))


class DeliveriesFile(Download):
    """The latest 10,000 deliveries as a table."""

    def find(self, request: Request, pk: UUID) -> tuple[Project, Webhook]:
        hook = services.find(user_of(request), pk)
        return hook.project, hook

    def table(self, hook: Webhook, /) -> Table:
        return exporting.log_table(hook)


class DeliveryDetail(APIView):
    """A delivery and its attempts."""

    serializer_class = shapes.DeliverySerializer

    def get(self, request: Request, pk: UUID) -> Response:
        return Response(self.serializer_class(services.find_delivery(user_of(request), pk)).data)


class Redeliver(APIView):
    """Tries a waiting delivery now. One that has ended is sent once more, as a new delivery."""

    @extend_schema(request=None, responses={202: shapes.DeliverySerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        delivery = services.redeliver(user, services.find_delivery(user, pk))
        return Response(shapes.DeliverySerializer(delivery).data, status=202)


class Skip(APIView):
    """Gives up on a waiting delivery, so that those behind it can go."""

    @extend_schema(request=None, responses=shapes.DeliverySerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        return Response(shapes.DeliverySerializer(services.skip(user, services.find_delivery(user, pk))).data)
