"""Routes for a worksheet's settings, custom columns and saved views."""

from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.api import written
from apps.projects.serializers import WrittenSerializer
from apps.web.api import validated
from apps.web.filtering import among, filtered, flag

from .. import serializers as shapes
from ..choices import Kind
from ..models import Column, View, Worksheet
from ..services import views, worksheets
from ..services.worksheets import find_worksheet


@filtered("name", kind=among(Kind.values), archived=flag())
class Worksheets(generics.ListAPIView):
    """A project's worksheets."""

    serializer_class = shapes.WorksheetSerializer
    queryset = Worksheet.objects.none()

    def get_queryset(self) -> QuerySet[Worksheet]:
        project = access.find_project(user_of(self.request), self.kwargs["pk"])
        return project.worksheets.prefetch_related("columns").order_by("id")

    @extend_schema(responses={201: shapes.WorksheetSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        project = access.find_project(user, pk)
        worksheet = worksheets.create_worksheet(user, project, **validated(self.serializer_class, request))
        return Response(self.serializer_class(worksheet).data, status=201)


class WorksheetDetail(APIView):
    """A worksheet's settings. It is archived, never deleted."""

    serializer_class = shapes.WorksheetSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        return Response(self.serializer_class(find_worksheet(user_of(request), pk)).data)

    def patch(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        values = validated(self.serializer_class, request, partial=True)
        return Response(self.serializer_class(worksheets.update_worksheet(user, worksheet, **values)).data)


class Columns(APIView):
    """Adds a custom column."""

    @extend_schema(request=shapes.ColumnSerializer, responses={201: WrittenSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        return written(worksheets.add_column(user, worksheet, **validated(shapes.ColumnSerializer, request)), 201)


class ColumnDetail(APIView):
    """Renames or deletes a custom column. Undoing the deletion brings its cells back."""

    @extend_schema(request=shapes.ColumnSerializer, responses=WrittenSerializer)
    def patch(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        column = access.find(Column.objects.all(), user, pk, via="worksheet__project")
        return written(worksheets.rename_column(user, column, **validated(shapes.ColumnSerializer, request)))

    @extend_schema(responses={200: WrittenSerializer})
    def delete(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        column = access.find(Column.objects.all(), user, pk, via="worksheet__project")
        return written(worksheets.delete_column(user, column))


@filtered("name")
class Views(generics.ListAPIView):
    """A worksheet's saved views. Saving under a name that is taken replaces that view."""

    serializer_class = shapes.ViewSerializer
    queryset = View.objects.none()

    def get_queryset(self) -> QuerySet[View]:
        return find_worksheet(user_of(self.request), self.kwargs["pk"]).views.order_by("name")

    @extend_schema(responses={201: shapes.ViewSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        worksheet = find_worksheet(user, pk)
        view = views.save_view(user, worksheet, **validated(self.serializer_class, request))
        return Response(self.serializer_class(view).data, status=201)


class ViewDetail(APIView):
    """Deletes a saved view."""

    serializer_class = shapes.ViewSerializer

    def delete(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        views.delete_view(user, access.find(View.objects.all(), user, pk, via="worksheet__project"))
        return Response(status=204)
