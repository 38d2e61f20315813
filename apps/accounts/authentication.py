from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication, SessionAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from .models import User
from .services import find_token


def user_of(request: HttpRequest) -> User:
    """The signed-in user of a view that anonymous visitors cannot reach."""
    assert isinstance(request.user, User)
    return request.user


def in_browser(request: Request) -> bool:
    """Whether a session signs the request in, and not a token."""
    return isinstance(request.successful_authenticator, SessionAuthentication)


def bearer_secret(header: str) -> str | None:
    scheme, _space, secret = header.partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        secret = bearer_secret(request.headers.get("Authorization", ""))
        if secret is None:
            return None
        token = find_token(secret)
        if token is None:
            raise AuthenticationFailed(_("This token is unknown or has been revoked."))
        if token.expired:
            raise AuthenticationFailed(_("This token has expired."))
        # Here, and not in a permission class, which a view could replace.
        view, match = (request.parser_context or {}).get("view"), request.resolver_match
        token.limits.check_request(
            request.method or "", match.route if match else "", confines_itself=getattr(view, "confines_itself", False)
        )
        return token.user, None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
