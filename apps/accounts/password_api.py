from django.contrib.auth import update_session_auth_hash
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.web.api import validated

from . import identities, passwords
from .authentication import in_browser, user_of
from .forms import ChangePasswordForm


class PasswordSerializer(serializers.Serializer):
    old_password = serializers.CharField(trim_whitespace=False, max_length=4096)
    new_password = serializers.CharField(trim_whitespace=False, max_length=4096)


class Password(APIView):
    @extend_schema(
        request=PasswordSerializer,
        responses={204: None},
        examples=[OpenApiExample("A change", {"old_password": "…", "new_password": "…"}, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Changes your password, and signs your other browsers out. Tokens stay valid."""
        sent = validated(PasswordSerializer, request)
        twice = dict.fromkeys(("new_password1", "new_password2"), sent["new_password"])
        form = ChangePasswordForm(user_of(request), {"old_password": sent["old_password"], **twice})
        if not form.is_valid():
            raise serializers.ValidationError(
                {name.rstrip("12"): list(map(str, said)) for name, said in form.errors.items()}
            )
        passwords.change(user_of(request), sent["new_password"])
        return _staying_signed_in(request)


class OwnSessions(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Signs your other browsers out."""
        passwords.end_sessions(user_of(request), user_of(request))
        return _staying_signed_in(request)


class OwnSingleSignOn(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Disconnects your account from its OpenID provider, if a password can still sign you in."""
        identities.disconnect(user_of(request))
        return Response(status=204)


def _staying_signed_in(request: Request) -> Response:
    if in_browser(request):
        update_session_auth_hash(request, user_of(request))
    return Response(status=204)
