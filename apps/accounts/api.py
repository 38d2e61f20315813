from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.web.api import validated

from . import services
from .authentication import in_browser, user_of
from .limits import Limits
from .models import ApiToken, User


class PersonSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="get_full_name", read_only=True)

    class Meta:
        model = User
        fields = ["id", "username", "name"]


class ProfileSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "username", "name", "email"]
        read_only_fields = ["username"]


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "hint", "created_at", "last_used_at", "read_only", "project", "expires_at"]
        read_only_fields = ["hint", "created_at", "last_used_at"]
        extra_kwargs = {
            "read_only": {"help_text": "It can read, calculate and export, and nothing else."},
            "project": {"help_text": "The only project that it sees. Null: all of yours."},
            "expires_at": {"help_text": "Within ten years. Null: never."},
        }


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(read_only=True, help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class Me(generics.RetrieveUpdateAPIView):
    """The user whom the request signs in."""

    serializer_class = ProfileSerializer
    http_method_names = ["get", "patch"]

    def get_object(self) -> User:
        return user_of(self.request)

    def perform_update(self, serializer: serializers.BaseSerializer) -> None:
        user = self.get_object()
        services.update_profile(user, serializer.validated_data, by_token=not in_browser(self.request))
        user.refresh_from_db()


class _OwnTokens(generics.GenericAPIView):
    serializer_class = TokenSerializer
    queryset = ApiToken.objects.none()

    def get_queryset(self) -> QuerySet[ApiToken]:
        return services.tokens_of(user_of(self.request))


class Tokens(_OwnTokens, generics.ListAPIView):
    """Your API tokens. A limited token sees and makes only those that allow no more than itself."""

    confines_itself = True

    @extend_schema(
        responses={201: NewTokenSerializer},
        examples=[OpenApiExample("Read-only", {"name": "Reporting", "read_only": True}, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        values = validated(TokenSerializer, request)
        token, secret = services.create_token(user_of(request), values.pop("name"), Limits(**values))
        return Response({**TokenSerializer(token).data, "token": secret}, status=201)


class Token(_OwnTokens, generics.DestroyAPIView):
    """Revokes a token."""
