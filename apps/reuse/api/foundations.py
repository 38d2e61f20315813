from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.authentication import user_of
from apps.failures.serializers import WorksheetSerializer
from apps.failures.services.worksheets import find_worksheet
from apps.merging.serializers import KINDS
from apps.projects import access
from apps.projects.api import IDEMPOTENCY_KEY, idempotency, written
from apps.projects.ledger import consistent_read
from apps.projects.serializers import WrittenSerializer
from apps.web.api import ConflictSerializer, validated

from ..following import GROUPS, decide, find_following
from ..foundations import releases, set_foundation, start_from
from ..wording import describe_offer, describe_release, describe_standing
from .finding import PlaceSerializer


class FoundationReleaseSerializer(PlaceSerializer):
    revision = serializers.UUIDField()
    number = serializers.IntegerField()
    released_at = serializers.DateTimeField()
    rows = serializers.IntegerField()
    marking = serializers.CharField()


class FoundationReleasesSerializer(serializers.Serializer):
    results = FoundationReleaseSerializer(many=True)


class FoundationChildSerializer(PlaceSerializer):
    started_from = serializers.IntegerField(help_text="The number of the revision.")


class FoundationMarkSerializer(serializers.Serializer):
    is_foundation = serializers.BooleanField()


class FoundationStandingSerializer(FoundationMarkSerializer):
    started_from = FoundationReleaseSerializer(allow_null=True, help_text="Null too where you may not see it.")
    latest = FoundationReleaseSerializer(allow_null=True)
    offers = serializers.IntegerField()
    children = FoundationChildSerializer(many=True, help_text="Those in your projects.")


class FoundationStartSerializer(serializers.Serializer):
    revision = serializers.UUIDField()
    name = serializers.CharField(max_length=200, default="", allow_blank=True, help_text="The foundation's, if empty.")


class OfferQuerySerializer(serializers.Serializer):
    group = serializers.ChoiceField(GROUPS, default="all")
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=100)
    offset = serializers.IntegerField(min_value=0, default=0)


class OfferCellSerializer(serializers.Serializer):
    field = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    new_column = serializers.BooleanField()
    base = serializers.CharField(help_text="The foundation's old value.")
    theirs = serializers.CharField(help_text="The foundation's new value.")
    ours = serializers.CharField(help_text="This worksheet's value.")


class OfferSerializer(serializers.Serializer):
    id = serializers.CharField(help_text="It holds for as long as all three values do.")
    kind = serializers.ChoiceField(KINDS)
    on_action = serializers.BooleanField()
    conflict = serializers.BooleanField()
    rows = serializers.ListField(child=serializers.UUIDField(), help_text="The rows here that it would change.")
    number = serializers.IntegerField(allow_null=True, help_text="Of the first of them.")
    subject = serializers.CharField()
    cells = OfferCellSerializer(many=True)


class OffersSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    version = serializers.CharField()
    ratings_withheld = serializers.BooleanField(help_text="Whether the two scales differ.")
    results = OfferSerializer(many=True)


class OfferChoiceSerializer(serializers.Serializer):
    ids = serializers.ListField(child=serializers.CharField(max_length=40), max_length=10_000, required=False)
    group = serializers.ChoiceField(GROUPS, required=False)
    version = serializers.CharField(max_length=40, required=False, help_text="Of the list; needed with `group`.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if bool(attrs.get("ids")) == ("group" in attrs):
            raise serializers.ValidationError({"ids": _("Give either the ids of some offers, or a group.")})
        if "group" in attrs and "version" not in attrs:
            raise serializers.ValidationError({"version": _("Give the version of the list that you saw.")})
        return attrs


class Foundations(APIView):
    """The released revisions of the foundations in your projects."""

    @extend_schema(responses=FoundationReleasesSerializer)
    def get(self, request: Request) -> Response:
        return Response({"results": list(map(describe_release, releases(user_of(request))))})


class Start(APIView):
    """Starts a worksheet in this project from a foundation's released revision."""

    @extend_schema(
        request=FoundationStartSerializer, parameters=[IDEMPOTENCY_KEY], responses={201: WorksheetSerializer}
    )
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        project = access.find_project(user, pk)
        child = start_from(user, project, **validated(FoundationStartSerializer, request), once=idempotency(request))
        return Response(WorksheetSerializer(child).data, status=201)


class Standing(APIView):
    """Whether a worksheet is a foundation, which an editor sets, and which one it was started from."""

    @extend_schema(responses=FoundationStandingSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        with consistent_read():
            return Response(describe_standing(user_of(request), find_worksheet(user_of(request), pk)))

    @extend_schema(request=FoundationMarkSerializer, responses=FoundationStandingSerializer)
    def put(self, request: Request, pk: UUID) -> Response:
        worksheet = find_worksheet(user_of(request), pk)
        set_foundation(user_of(request), worksheet, validated(FoundationMarkSerializer, request)["is_foundation"])
        return self.get(request, pk)


class Offers(APIView):
    """The changes of the foundation's latest release that this worksheet has neither accepted nor declined."""

    @extend_schema(parameters=[OfferQuerySerializer], responses=OffersSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        with consistent_read():
            found = find_following(user, find_worksheet(user, pk))
            query = validated(OfferQuerySerializer, request)
            offers = found.group(query["group"])
            page = [describe_offer(found, each) for each in offers[query["offset"] :][: query["limit"]]]
        about = {"count": len(offers), "version": found.version, "ratings_withheld": found.ratings_withheld}
        return Response({**about, "results": page})


class Decide(APIView):
    """Accepts or declines offers, as one change that `worksheets/{id}/undo/` takes back."""

    accept = True

    @extend_schema(
        request=OfferChoiceSerializer,
        parameters=[IDEMPOTENCY_KEY],
        responses={200: WrittenSerializer, 409: ConflictSerializer},
    )
    def post(self, request: Request, pk: UUID) -> Response:
        user = user_of(request)
        child, chosen = find_worksheet(user, pk), validated(OfferChoiceSerializer, request)
        return written(decide(user, child, accept=self.accept, once=idempotency(request), **chosen))
