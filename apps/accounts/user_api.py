"""The administrator's REST routes."""

from collections.abc import Callable
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.web.api import validated
from apps.web.filtering import filtered, flag

from . import administration, attempts, passwords
from .api import PersonSerializer
from .authentication import user_of
from .models import AccountEvent, User


class AccountSerializer(serializers.ModelSerializer):
    has_password = serializers.BooleanField(source="has_usable_password")
    has_single_sign_on = serializers.SerializerMethodField()
    token_count = serializers.IntegerField(help_text="Those that have not expired.")
    locked_until = serializers.SerializerMethodField(help_text="After too many wrong passwords.")

    class Meta:
        model = User
        fields = [
            *("id", "username", "name", "email", "is_active", "is_superuser", "date_joined", "last_login"),
            *("has_password", "has_single_sign_on", "token_count", "locked_until"),
        ]
        extra_kwargs = {"is_superuser": {"help_text": "An administrator manages accounts."}}

    def get_has_single_sign_on(self, user: User) -> bool:
        return bool(user.identities.all())

    def get_locked_until(self, user: User) -> datetime | None:
        if not hasattr(self, "_locks"):
            self._locks = attempts.locked_until(list(self.parent.instance or ()) if self.parent else [user])
        return self._locks.get(user.username)


class _DetailsSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=150, allow_blank=True, required=False)
    email = serializers.EmailField(max_length=254, allow_blank=True, required=False)
    is_superuser = serializers.BooleanField(required=False, help_text="An administrator manages accounts.")


class NewAccountSerializer(_DetailsSerializer):
    username = serializers.CharField(max_length=150)


class AccountValuesSerializer(_DetailsSerializer):
    is_active = serializers.BooleanField(required=False, help_text="False also ends all sessions, tokens and links.")


class AccountEditSerializer(AccountValuesSerializer):
    expected = AccountValuesSerializer(required=False, help_text="What you last read. If it has changed: 409.")


class PasswordLinkSerializer(serializers.Serializer):
    url = serializers.CharField(help_text="Shown this once.")
    expires_at = serializers.DateTimeField()


class AccountEventSerializer(serializers.ModelSerializer):
    actor = PersonSerializer(allow_null=True, help_text="Null where nobody was signed in.")
    event = serializers.CharField(source="kind")
    text = serializers.CharField(source="get_kind_display")

    class Meta:
        model = AccountEvent
        fields = ["id", "at", "event", "text", "actor"]


class _Accounts(generics.GenericAPIView):
    serializer_class: Any = AccountSerializer
    queryset: Any = User.objects.none()

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        administration.require(user_of(request))

    def get_queryset(self) -> QuerySet[Any]:
        return administration.users(user_of(self.request))


@filtered("username", "name", "email", is_active=flag(), is_superuser=flag())
class Users(_Accounts, generics.ListAPIView):
    """Every account. For administrators, like all of `users/`."""

    @extend_schema(
        request=NewAccountSerializer,
        responses={201: AccountSerializer},
        examples=[OpenApiExample("A colleague", {"username": "analyst", "name": "Analyst"}, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Creates an account with no password. Give its user a link from `password-link/`."""
        made = administration.create_user(user_of(request), **validated(NewAccountSerializer, request))
        return Response(AccountSerializer(self.get_queryset().get(pk=made.pk)).data, status=201)


class OneUser(_Accounts, generics.RetrieveAPIView):
    """An account. It can be deactivated but not deleted, since change logs name it."""

    @extend_schema(
        request=AccountEditSerializer,
        examples=[OpenApiExample("A new name", {"name": "Reliability analyst"}, request_only=True)],
    )
    def patch(self, request: Request, pk: UUID) -> Response:
        """Nobody can deactivate or demote themselves, so one administrator always remains."""
        user, values = self.get_object(), validated(AccountEditSerializer, request, partial=True)
        expected = values.pop("expected", {})
        administration.update_user(user_of(request), user, values, expected)
        return Response(AccountSerializer(self.get_object()).data)


class _Ending(_Accounts):
    end: Callable[[User, User], None]

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: UUID) -> Response:
        self.end(user_of(request), self.get_object())
        return Response(status=204)


class Sessions(_Ending):
    """Signs all the user's browsers out."""

    end = staticmethod(administration.end_sessions)


class Tokens(_Ending):
    """Revokes all the user's API tokens."""

    end = staticmethod(administration.revoke_tokens)


class Lock(_Ending):
    """Forgets the wrong passwords that locked the account."""

    end = staticmethod(administration.unlock)


class SingleSignOn(_Ending):
    """Disconnects the account from its OpenID provider."""

    end = staticmethod(administration.disconnect)


class Link(_Accounts):
    @extend_schema(request=None, responses={201: PasswordLinkSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Makes a one-time link at which the user sets a password or connects single sign-on. Earlier ones end."""
        link, path = administration.make_link(user_of(request), self.get_object())
        return Response({"url": passwords.address_of(request, path), "expires_at": link.expires_at}, status=201)


class Events(_Accounts, generics.ListAPIView):
    """What was done to the account, newest first."""

    serializer_class = AccountEventSerializer
    queryset = AccountEvent.objects.none()

    def get_queryset(self) -> QuerySet[AccountEvent]:
        user: User = generics.get_object_or_404(super().get_queryset(), pk=self.kwargs["pk"])
        return user.account_events.select_related("actor")


class OwnEvents(generics.ListAPIView):
    """What was done to your account, newest first."""

    serializer_class = AccountEventSerializer
    queryset = AccountEvent.objects.none()

    def get_queryset(self) -> QuerySet[AccountEvent]:
        return user_of(self.request).account_events.select_related("actor")
