from uuid import UUID

from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.report.api import ReportExportSerializer
from apps.functions import values
from apps.functions.models import Item
from apps.functions.serializers import ItemNodeSerializer
from apps.jobs.api import StartedSerializer
from apps.jobs.services import start
from apps.projects.ledger import consistent_read
from apps.projects.models import Role
from apps.projects.records import plain
from apps.reports.serializers import ReportSerializer, as_json
from apps.web.api import validated

from .facts import item_url, path_to
from .telling import MOST_ROWS, find_item, read_story

_PARTS = "Whether to take in everything below the item."


class NamedItemSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    name = serializers.CharField()


class ItemDetailSerializer(ItemNodeSerializer):
    project = serializers.UUIDField()
    revision = serializers.IntegerField()
    path = NamedItemSerializer(many=True, help_text="Its assemblies, from the top.")
    parts = NamedItemSerializer(many=True, help_text="Those directly under it.")
    url = serializers.CharField(help_text="The path of its page.")

    class Meta(ItemNodeSerializer.Meta):
        fields = [*ItemNodeSerializer.Meta.fields, "project", "revision", "path", "parts", "url"]


class StoryQuerySerializer(serializers.Serializer):
    # Without allow_null, a flag that a query string leaves out would be read as false.
    parts = serializers.BooleanField(default=True, allow_null=True, help_text=_PARTS)
    limit = serializers.IntegerField(min_value=1, max_value=MOST_ROWS, default=200, help_text="Rows of each table.")


class StoryExportSerializer(ReportExportSerializer):
    parts = serializers.BooleanField(default=True, help_text=_PARTS)


class ItemDetail(APIView):
    @extend_schema(responses=ItemDetailSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """An item and its place in the tree. It is changed through its project's `items/edits/`."""
        with consistent_read():
            item = find_item(user_of(request), pk)
            path, parts = path_to(item), list(item.children.order_by("position", "id").values("id", "name"))
        own = {name: plain(getattr(item, name)) for name in ("id", "position", *values.FIELDS[Item])}
        place = {"parent": item.parent_id, "depth": len(path), "path": NamedItemSerializer(path, many=True).data}
        project = {"project": item.project_id, "revision": item.project.revision}
        return Response({**own, **place, **project, "parts": parts, "url": item_url(pk)})


class ItemStory(APIView):
    @extend_schema(parameters=[StoryQuerySerializer], responses=ReportSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """All that the project knows of an item, as blocks. Their keys are the same in every language."""
        user, query = user_of(request), validated(StoryQuerySerializer, request)
        return Response(as_json(read_story(user, pk, parts=query["parts"] is not False, limit=query["limit"]).report))


class ItemStoryExports(APIView):
    @extend_schema(
        request=StoryExportSerializer,
        responses={202: StartedSerializer},
        examples=[OpenApiExample("With its parts, as a PDF", {"format": "pdf", "parts": True}, request_only=True)],
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Writes the story to a file. The job's result is `{url, warnings}`; it lasts a day."""
        user = user_of(request)
        project = find_item(user, pk).project
        asked = validated(StoryExportSerializer, request) | {"item": str(pk)}
        return Response({"job": start(user, project, "item.export", asked, role=Role.VIEWER).pk}, status=202)
