from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.api.downloads import TableDownload
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.ledger import consistent_read
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated

from . import serializers as shapes
from . import services, showing
from .exporting import links_table
from .models import ModeLink
from .picking import offers
from .reading import live_links


class Drawing(APIView):
    @extend_schema(parameters=[shapes.NetQuerySerializer], responses=shapes.NetSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """The worksheet's linked modes and all above and below them, in any worksheet, placed in layers."""
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            focus = validated(shapes.NetQuerySerializer, request).get("mode")
            return Response(showing.drawing(worksheet, focus and str(focus)))


class Offers(APIView):
    @extend_schema(parameters=[shapes.ModeOfferQuerySerializer], responses=shapes.ModeOfferSerializer(many=True))
    def get(self, request: Request, pk: UUID) -> Response:
        """Up to 30 of the project's modes, the likeliest first."""
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            query = validated(shapes.ModeOfferQuerySerializer, request)
            mode = query.get("mode")
            return Response(offers(worksheet, query["q"], mode and str(mode), query["side"]))


class Neighbourhood(APIView):
    @extend_schema(responses=shapes.NeighbourhoodSerializer)
    def get(self, request: Request, pk: UUID, mode: UUID) -> Response:
        """One mode of the project with its links, and the severity carried to it."""
        with consistent_read():
            return Response(showing.neighbourhood(find_worksheet(user_of(request), pk), str(mode)))


class Links(APIView):
    @extend_schema(
        request=shapes.ModePairSerializer,
        parameters=[IDEMPOTENCY_KEY],
        responses={200: WrittenSerializer, 409: ConflictSerializer},
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Makes one mode of the project a cause of another. A cycle gets 400, which names its path."""
        user = user_of(request)
        worksheet, pair = find_worksheet(user, pk), validated(shapes.ModePairSerializer, request)
        ends = (str(pair["lower"]), str(pair["upper"]))
        return written(services.link_modes(user, worksheet, [ends], once=idempotency(request)))


class LinkDetail(APIView):
    @extend_schema(parameters=[IDEMPOTENCY_KEY], responses={200: WrittenSerializer, 409: ConflictSerializer})
    def delete(self, request: Request, pk: UUID, link: UUID) -> Response:
        """Removes a link. Like linking, it can be undone in this worksheet."""
        user = user_of(request)
        return written(services.unlink_modes(user, find_worksheet(user, pk), link, once=idempotency(request)))


class ProjectLinks(generics.ListAPIView):
    """Every link of a project's failure net."""

    serializer_class = shapes.ModeLinkSerializer
    queryset = ModeLink.objects.none()

    def get_queryset(self) -> QuerySet[ModeLink]:
        return live_links(access.find_project(user_of(self.request), self.kwargs["pk"]).pk).order_by("id")


class Export(TableDownload):
    """The worksheet's part of the failure net as a spreadsheet, one link a line."""

    def table(self, worksheet: Worksheet) -> Table:
        return links_table(worksheet)
