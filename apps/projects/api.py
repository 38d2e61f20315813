from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse
from django.urls import reverse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.web.api import encoded, validated
from apps.web.filtering import among, filtered, flag

from . import access, chain, feed, files, services
from . import serializers as shapes
from .ledger import Idempotency, Writer
from .models import Invitation, Membership, Project, Role, StoredFile

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    description="Any unique text of up to 200 characters. Sending the request again with it changes nothing more.",
)


def idempotency(request: Request) -> Idempotency | None:
    key = request.headers.get("Idempotency-Key", "")
    if len(key) > 200 or not key.isprintable():
        raise serializers.ValidationError({"Idempotency-Key": ["Use at most 200 printable characters."]})
    return Idempotency(key, chain.digest(ascii((request.path, request.data)))) if key else None


def written(writer: Writer, status: int = 200, **more: Any) -> Response:
    """The answer to a write: see `WrittenSerializer`."""
    change = writer.change
    revision = change.number if change else writer.project.revision
    return Response({"revision": revision, "change": change.as_dict() if change else None, **more}, status=status)


@filtered("name", "description", archived=flag())
class Projects(generics.ListAPIView):
    """The projects that you belong to. Whoever creates one is its owner."""

    serializer_class = shapes.ProjectSerializer
    queryset = Project.objects.none()

    def get_queryset(self) -> QuerySet[Project]:
        return access.visible(Project.objects.order_by("id"), user_of(self.request), via="pk")

    @extend_schema(responses={201: shapes.ProjectSerializer})
    def post(self, request: Request) -> Response:
        project = services.create_project(user_of(request), **validated(shapes.ProjectSerializer, request))
        return Response(shapes.ProjectSerializer(project).data, status=201)


class ProjectDetail(APIView):
    """A project's settings. Changing them needs the owner's role."""

    serializer_class = shapes.ProjectSerializer

    def get(self, request: Request, pk: UUID) -> Response:
        return Response(self.serializer_class(access.find_project(user_of(request), pk)).data)

    def patch(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        project = access.find_project(user, pk)
        project = services.update_project(user, project, **validated(self.serializer_class, request, partial=True))
        return Response(self.serializer_class(project).data)


@filtered("user__name", "user__username", role=among(Role.values))
class Members(generics.ListAPIView):
    """A project's members. An owner can add someone who already has an account."""

    serializer_class = shapes.MemberSerializer
    queryset = Membership.objects.none()

    def get_queryset(self) -> QuerySet[Membership]:
        project = access.find_project(user_of(self.request), self.kwargs["pk"])
        return project.memberships.select_related("user").order_by("id")

    @extend_schema(request=shapes.NewMemberSerializer, responses={201: shapes.MemberSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        project = access.find_project(user, pk)
        membership = services.add_member(user, project, **validated(shapes.NewMemberSerializer, request))
        return Response(self.serializer_class(membership).data, status=201)


class Member(APIView):
    """An owner can change a role or remove a member, and anyone can leave."""

    serializer_class = shapes.MemberSerializer

    def patch(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        membership = access.find(Membership.objects.all(), user, pk)
        membership = services.change_role(user, membership, validated(self.serializer_class, request)["role"])
        return Response(self.serializer_class(membership).data)

    def delete(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        services.remove_member(user, access.find(Membership.objects.all(), user, pk))
        return Response(status=204)


@filtered(role=among(Role.values))
class Invitations(generics.ListAPIView):
    """Open invitation links, for owners."""

    serializer_class = shapes.InvitationSerializer
    queryset = Invitation.objects.none()

    def get_queryset(self) -> QuerySet[Invitation]:
        access.require(user_of(self.request), self.kwargs["pk"], Role.OWNER)
        return Invitation.objects.filter(project=self.kwargs["pk"], expires_at__gt=timezone.now()).order_by("id")

    @extend_schema(responses={201: shapes.NewInvitationSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        project = access.find_project(user, pk)
        invitation, secret = services.invite(user, project, **validated(self.serializer_class, request))
        url = request.build_absolute_uri(reverse("join", args=[secret]))
        return Response({**self.serializer_class(invitation).data, "secret": secret, "url": url}, status=201)


class InvitationDetail(APIView):
    """Revokes an invitation link."""

    serializer_class = shapes.InvitationSerializer

    def delete(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        services.revoke_invitation(user, access.find(Invitation.objects.all(), user, pk))
        return Response(status=204)


class Join(APIView):
    """Accepts an invitation, by the secret at the end of its link."""

    @extend_schema(request=shapes.JoinSerializer, responses=shapes.ProjectSerializer)
    def post(self, request: Request) -> Response:
        project = services.accept_invitation(user_of(request), validated(shapes.JoinSerializer, request)["secret"])
        return Response(shapes.ProjectSerializer(project).data)


class Changes(APIView):
    """The change log, oldest first. Ask again with `after` set to `reached` until that is `revision`."""

    @extend_schema(parameters=[shapes.ChangeQuerySerializer], responses=shapes.ChangeFeedSerializer)
    def get(self, request: Request, pk: UUID) -> HttpResponse:
        project = access.find_project(user_of(request), pk)
        changes, reached = feed.read_page(project, **validated(shapes.ChangeQuerySerializer, request))
        entries = ",".join(change.as_json() for change in changes)
        return encoded(f'{{"revision":{project.revision},"reached":{reached},"results":[{entries}]}}')


class _AnyAccept(BaseContentNegotiation):
    """A download has the type of its file, whatever the client asked for."""

    def select_parser(self, request: Request, parsers: Any) -> Any:
        return parsers[0]

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class File(APIView):
    """Downloads an upload, an attachment or an export."""

    content_negotiation_class = _AnyAccept

    @extend_schema(responses={(200, "application/json"): OpenApiTypes.ANY, (200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: UUID) -> FileResponse:
        return files.download(access.find(StoredFile.objects.all(), user_of(request), pk))
