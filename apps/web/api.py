"""What every REST route shares: JSON, pages of results, and the shape of errors."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

import orjson
from django.core import exceptions as django_errors
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from rest_framework import exceptions, pagination, renderers, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from .errors import Conflict

# REST framework's Korean leaves "blank" and "null" in English. Named here, they take ours.
gettext_noop("This field may not be blank.")
gettext_noop("This field may not be null.")


class JSONRenderer(renderers.JSONRenderer):
    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        if data is None:
            return b""
        try:
            return orjson.dumps(data, default=JSONEncoder().default, option=orjson.OPT_NON_STR_KEYS)
        except TypeError:  # an error that quotes its input may hold a huge integer or half a surrogate pair
            return JSONEncoder().encode(data).encode()


class Pagination(pagination.LimitOffsetPagination):
    default_limit = 100
    max_limit = 1000


class Number(serializers.FloatField):
    """Refuses true, NaN and infinity, which `FloatField` lets through."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


class ConflictSerializer(serializers.Serializer):
    detail = serializers.CharField()
    conflicts = serializers.ListField(child=serializers.DictField(), help_text="What differs, with both values.")


def validated(serializer: type[serializers.Serializer], request: Request, *, partial: bool = False) -> dict[str, Any]:
    """The request's body, or its query string for a GET, checked by `serializer`."""
    checked = serializer(data=request.query_params if request.method == "GET" else request.data, partial=partial)
    checked.is_valid(raise_exception=True)
    return checked.validated_data


def encoded(body: str | bytes) -> HttpResponse:
    """Answers with JSON that is already text."""
    return HttpResponse(body, content_type="application/json")


def handle_exception(error: Exception, context: Mapping[str, Any]) -> Response | None:
    if isinstance(error, Conflict):
        return Response({"detail": error.message, "conflicts": error.conflicts}, status=409)
    if isinstance(error, django_errors.RequestDataTooBig):
        return Response({"detail": _("The request is too large.")}, status=413)
    if isinstance(error, django_errors.ValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    return views.exception_handler(error, dict(context))
