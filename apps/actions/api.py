import io
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, parsers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.api.rows import write_schema
from apps.failures.models import Action
from apps.failures.services.worksheets import find_worksheet
from apps.projects import files
from apps.projects.api import IDEMPOTENCY_KEY, File, idempotency, written
from apps.projects.ledger import consistent_read
from apps.projects.serializers import WrittenSerializer
from apps.tables.writing import write_csv
from apps.web.api import ConflictSerializer, validated

from . import listing, services
from . import serializers as shapes
from .batches import write_batch
from .exporting import action_table

MAX_EXPORTED = 20_000
_FORMATS = ("xlsx", "csv")


class Actions(generics.GenericAPIView):
    serializer_class = shapes.ActionSerializer
    queryset = Action.objects.none()

    @extend_schema(
        operation_id="actions_list",
        parameters=[shapes.ActionQuerySerializer],
        responses=shapes.ActionSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """The actions of all your projects: open ones first, by due date, so that the overdue lead."""
        user = user_of(request)
        with consistent_read():
            found: Any = listing.with_places(
                listing.find_actions(user, **validated(shapes.ActionQuerySerializer, request))
            )
            return self.get_paginated_response(listing.describe(user, self.paginate_queryset(found) or []))


class ActionExport(APIView):
    content_negotiation_class = File.content_negotiation_class

    @extend_schema(
        parameters=[shapes.ActionQuerySerializer, OpenApiParameter("ending", location="path", enum=_FORMATS)],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, ending: str) -> FileResponse:
        """The same list as a file, of at most 20,000 actions."""
        from apps.tables.writing_xlsx import write_xlsx  # slow to import

        if ending not in _FORMATS:
            raise Http404
        user = user_of(request)
        with consistent_read():
            found = listing.find_actions(user, **validated(shapes.ActionQuerySerializer, request))
            if found.count() > MAX_EXPORTED:
                message = _("A file holds at most %(most)s actions. Choose one project, or export the worksheet.")
                raise ValidationError(message % {"most": f"{MAX_EXPORTED:,}"})
            table = action_table(listing.describe(user, listing.with_places(found)))
        content = write_xlsx(table) if ending == "xlsx" else write_csv(table)
        name = f"{table.name} {timezone.localdate()}.{ending}"
        return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)


class WorksheetActions(APIView):
    @write_schema(shapes.NewActionSerializer, shapes.ActionAddedSerializer, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds an action after the row's others."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        values = validated(shapes.NewActionSerializer, request)
        writer = services.add_action(user, worksheet, values.pop("row"), values, once=idempotency(request))
        assert writer.change
        return written(writer, 201, id=writer.change.records[0])


class ActionBatch(APIView):
    @write_schema(shapes.ActionBatchSerializer, shapes.ActionsWrittenSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds, changes and deletes actions as one change, which the worksheet's `undo/` takes back. All or none."""
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        sent = validated(shapes.ActionBatchSerializer, request)
        writer = write_batch(user, worksheet, **sent, once=idempotency(request))
        operations = writer.change.as_dict()["operations"] if writer.change else []
        return written(writer, ids=[each["id"] for each in operations if each["old"] is None])


class ActionDetail(APIView):
    @extend_schema(responses=shapes.ActionSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        for action in listing.describe(
            user, listing.with_places(listing.find_actions(user, archived=True).filter(pk=pk))
        ):
            return Response(action)
        raise Http404(_("Not found, or not in one of your projects."))

    @write_schema(shapes.ActionEditSerializer)
    def patch(self, request: Request, pk: UUID) -> Response:
        """All or none. If a value is no longer its `expected` one, the answer is 409 with both.

        A reviewer may change the state and the evidence of an action that is assigned to them.
        """
        services.worksheet_of(user_of(request), pk)
        values = validated(shapes.ActionEditSerializer, request)
        expected = values.pop("expected")
        return written(services.update_action(user_of(request), pk, values, expected, once=idempotency(request)))

    @write_schema(None)
    def delete(self, request: Request, pk: UUID) -> Response:
        """The worksheet's `undo/` brings it back."""
        return written(services.delete_action(user_of(request), pk, once=idempotency(request)))


class MoveAction(APIView):
    @write_schema(shapes.ActionMoveSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        """Reorders a row's actions. Where several give a rating, the last one counts."""
        services.worksheet_of(user_of(request), pk)
        before = validated(shapes.ActionMoveSerializer, request)["before"]
        return written(services.move_action(user_of(request), pk, before, once=idempotency(request)))


class Attachments(APIView):
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(
        request=shapes.EvidenceFileSerializer,
        parameters=[IDEMPOTENCY_KEY],
        responses={201: WrittenSerializer, 409: ConflictSerializer},
    )
    def post(self, request: Request, pk: UUID) -> Response:
        """Adds a file as evidence: at most 20 an action, of 50 MB each."""
        services.worksheet_of(user_of(request), pk)
        upload = validated(shapes.EvidenceFileSerializer, request)["file"]
        content = files.read_upload(upload)
        return written(services.attach(user_of(request), pk, upload.name, content, once=idempotency(request)), 201)


class Attachment(APIView):
    @write_schema(None)
    def delete(self, request: Request, pk: UUID, file: UUID) -> Response:
        """Takes a file off the action. It stays in the project, as part of the action's history."""
        return written(services.detach(user_of(request), pk, file, once=idempotency(request)))
