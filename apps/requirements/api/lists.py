"""The routes of the requirements and of the failure definitions, which are alike but for their fields."""

from typing import Any
from uuid import UUID

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema, extend_schema_view, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.failures.choices import Category
from apps.functions.choices import Mark
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.downloads import Download
from apps.projects.edits import RecordEditsSerializer
from apps.projects.ledger import consistent_read
from apps.projects.models import Project
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import Table
from apps.web.api import ConflictSerializer, validated
from apps.web.filtering import Filters, among, exact, one_id, page_fields

from .. import lists, services
from ..exporting import table_of
from ..lists import MOST_ENTRIES, Listing


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, **options)


class EntrySerializer(serializers.Serializer):
    id = serializers.UUIDField(required=False)
    position = serializers.CharField(read_only=True, help_text="Sorts the list, by code point.")
    reference = _text(help_text="No two lines of a list share one.")
    text = _text()


class RequirementSerializer(EntrySerializer):
    source = _text(help_text="The clause of the statement of work.")  # type: ignore[assignment]
    functions = serializers.ListField(child=serializers.UUIDField(), read_only=True)


class DefinitionSerializer(EntrySerializer):
    failure_class = _text(help_text=f"One of {', '.join(Mark.values)}, or empty.")
    criteria = _text()
    test_events = _text()
    category = _text(help_text=f"One of {', '.join(Category.values)}, or empty.")
    function = serializers.UUIDField(read_only=True, allow_null=True)


class EntryIdsSerializer(serializers.Serializer):
    ids = serializers.ListField(child=serializers.UUIDField(), min_length=1, max_length=MOST_ENTRIES)


class EntryLinksSerializer(EntryIdsSerializer):
    add = serializers.ListField(child=serializers.UUIDField(), required=False, max_length=1000)
    remove = serializers.ListField(child=serializers.UUIDField(), required=False, max_length=1000)
    create = serializers.ListField(  # type: ignore[assignment]
        child=serializers.CharField(max_length=services.LONGEST_NAME),
        required=False,
        max_length=100,
        help_text="Names of functions to link. One that the project lacks is made.",
    )


class EntryUndoSerializer(serializers.Serializer):
    change = serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text="The number of the change.")


_FILTERS: dict[type[EntrySerializer], Filters] = {
    RequirementSerializer: Filters(
        "reference", "text", "source", reference=exact(), function=one_id(source="functions")
    ),
    DefinitionSerializer: Filters(
        "reference",
        "text",
        "criteria",
        reference=exact(),
        function=one_id(),
        failure_class=among(Mark.values),
        category=among(Category.values),
    ),
}


def writes(request: type[serializers.Serializer], status: int = 200) -> Any:
    responses = {status: WrittenSerializer, 409: ConflictSerializer}
    return extend_schema(request=request, parameters=[IDEMPOTENCY_KEY], responses=responses)


def routes_of(listing: Listing, entry: type[EntrySerializer]) -> list[URLPattern]:
    name = listing.model.__name__
    records = serializers.ListField(child=entry(), min_length=1, max_length=MOST_ENTRIES)
    new = type(inline_serializer(f"New{name}s", {"records": records}))
    listed = inline_serializer(
        f"{name}List", {"revision": serializers.IntegerField(), "results": entry(many=True), **page_fields()}
    )
    filters = _FILTERS[entry]

    def subject(request: Request, pk: UUID) -> tuple[User, Project, Listing]:
        return user_of(request), access.find_project(user_of(request), pk), listing

    class Entries(APIView):
        @extend_schema(parameters=[filters.paged_query], responses=listed)
        def get(self, request: Request, pk: UUID) -> Response:
            """The whole list, in order."""
            with consistent_read():
                project = access.find_project(user_of(request), pk)
                return Response({"revision": project.revision, **filters.page(request, lists.read(listing, project))})

        @writes(new, 201)
        def post(self, request: Request, pk: UUID) -> Response:
            """Appends lines, all or none."""
            writer = services.add(*subject(request, pk), **validated(new, request), once=idempotency(request))
            made = writer.change.as_dict()["operations"] if writer.change else []
            return written(writer, 201, ids=[each["id"] for each in made])

    class Edits(APIView):
        @writes(RecordEditsSerializer)
        def post(self, request: Request, pk: UUID) -> Response:
            """Edits cells, all or none."""
            place, edits = subject(request, pk), validated(RecordEditsSerializer, request)["edits"]
            return written(services.edit(*place, edits, once=idempotency(request)))

    class Links(APIView):
        @writes(EntryLinksSerializer)
        def post(self, request: Request, pk: UUID) -> Response:
            """Links lines to functions, and unlinks them. A failure definition has one function at most."""
            place, asked = subject(request, pk), validated(EntryLinksSerializer, request)
            return written(services.link(*place, **asked, once=idempotency(request)))

    class Delete(APIView):
        @writes(EntryIdsSerializer)
        def post(self, request: Request, pk: UUID) -> Response:
            place, asked = subject(request, pk), validated(EntryIdsSerializer, request)
            return written(services.delete(*place, **asked, once=idempotency(request)))

    class Undo(APIView):
        @writes(EntryUndoSerializer)
        def post(self, request: Request, pk: UUID) -> Response:
            """Inverts a change to this list, unless its values have changed since."""
            place, number = subject(request, pk), validated(EntryUndoSerializer, request)["change"]
            return written(services.undo(*place, number, once=idempotency(request)))

    @extend_schema_view(get=extend_schema(operation_id=f"projects_{listing.key}_download"))
    class Export(Download):
        """The list as a file that importing reads back."""

        def table(self, project: Project) -> Table:
            return table_of(listing, project)

    views = {"/": Entries, "/edits/": Edits, "/links/": Links, "/delete/": Delete, "/undo/": Undo}
    return [
        path(f"projects/<uuid:pk>/{listing.key}{end}", view.as_view())
        for end, view in (views | {".<slug:extension>": Export}).items()
    ]
