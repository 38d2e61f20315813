from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import IntegerField, Serializer
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.edits import RecordEditsSerializer
from apps.projects.ledger import consistent_read
from apps.projects.models import Project, Role
from apps.projects.serializers import WrittenSerializer
from apps.web.api import ConflictSerializer, validated
from apps.web.filtering import Filters, exact, one_id

from . import marks, removal, trees, undoing
from . import serializers as shapes
from .models import Function, Item, Node

_PLACE = {"parent": one_id(), "depth": IntegerField(min_value=0, required=False, help_text="0 at the top.")}
_ITEMS = Filters("name", "part_number", part_number=exact(), **_PLACE)
_FUNCTIONS = Filters("name", **_PLACE)


def writes(body: type[Serializer], status: int = 200, answer: type[Serializer] = WrittenSerializer) -> Any:
    return extend_schema(
        request=body, responses={status: answer, 409: ConflictSerializer}, parameters=[IDEMPOTENCY_KEY]
    )


def editing(request: Request, pk: UUID) -> tuple[User, Project]:
    """Checks the role before a large body is looked at."""
    user = user_of(request)
    project = access.find_project(user, pk)
    access.require(user, pk, Role.EDITOR)
    return user, project


class _TreeView(APIView):
    model: type[Node] = Item

    def read(self, request: Request, pk: UUID, filters: Filters) -> Response:
        with consistent_read():
            project = access.find_project(user_of(request), pk)
            return Response({"revision": project.revision, **filters.page(request, trees.outline(self.model, pk))})

    def add(self, request: Request, pk: UUID, body: type[Serializer]) -> Response:
        user, project = editing(request, pk)
        records = validated(body, request)["records"]
        return written(trees.add(user, project, self.model, records, once=idempotency(request)), 201)


class Items(_TreeView):
    """The whole item tree, each item after its parent. Any number can be added in one change."""

    @extend_schema(parameters=[_ITEMS.paged_query], responses=shapes.ItemTreeSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return self.read(request, pk, _ITEMS)

    @writes(shapes.NewItemsSerializer, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        return self.add(request, pk, shapes.NewItemsSerializer)


class Functions(_TreeView):
    """The whole function tree, each function after its parent. Any number can be added in one change."""

    model = Function

    @extend_schema(parameters=[_FUNCTIONS.paged_query], responses=shapes.FunctionTreeSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        return self.read(request, pk, _FUNCTIONS)

    @writes(shapes.NewFunctionsSerializer, 201)
    def post(self, request: Request, pk: UUID) -> Response:
        return self.add(request, pk, shapes.NewFunctionsSerializer)


class Edits(_TreeView):
    """Changes cells, all or none. A new name shows in every worksheet."""

    @writes(RecordEditsSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user, project = editing(request, pk)
        changes = validated(RecordEditsSerializer, request)["edits"]
        return written(trees.edit(user, project, self.model, changes, once=idempotency(request)))


class Move(_TreeView):
    """Moves lines by a step, next to another line, or to the end of a parent."""

    @writes(shapes.MoveNodesSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user, project = editing(request, pk)
        body = validated(shapes.MoveNodesSerializer, request)
        return written(trees.move(user, project, self.model, **body, once=idempotency(request)))


class Delete(_TreeView):
    """Deletes lines. Where anything uses one, the 409 lists the places."""

    @writes(shapes.NodeIdsSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user, project = editing(request, pk)
        ids = validated(shapes.NodeIdsSerializer, request)["ids"]
        return written(removal.delete(user, project, self.model, ids, once=idempotency(request)))


class Merge(_TreeView):
    """Makes one line of several that are the same thing."""

    @writes(shapes.MergeNodesSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user, project = editing(request, pk)
        body = validated(shapes.MergeNodesSerializer, request)
        return written(removal.merge(user, project, self.model, **body, once=idempotency(request)))


class Marks(APIView):
    """Marks cells of the relationship matrix, all or none. An empty mark clears one."""

    @writes(shapes.CellMarksSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user, project = editing(request, pk)
        cells = validated(shapes.CellMarksSerializer, request)["cells"]
        return written(marks.mark(user, project, cells, once=idempotency(request)))


class Undo(APIView):
    """Takes back a change to the trees or the matrix, unless something that it touched has changed since."""

    @writes(shapes.UndoStructureSerializer)
    def post(self, request: Request, pk: UUID) -> Response:
        user, project = editing(request, pk)
        number = validated(shapes.UndoStructureSerializer, request)["change"]
        return written(undoing.undo(user, project, number, once=idempotency(request)))
