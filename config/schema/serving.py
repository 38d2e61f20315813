"""Making the schema takes seconds, and it changes only with the code, so each process keeps it."""

import json
from functools import cache
from threading import Lock
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request

from .reading import Json

# Those who ask while it is being made wait for it, rather than each making their own.
_making = Lock()


@cache
def document(language: str) -> Json:
    """Plain JSON, its texts translated. It is shared: do not change it."""
    with translation.override(language):
        made = SchemaGenerator().get_schema(request=None, public=True)
        return json.loads(OpenApiJsonRenderer().render(made, renderer_context={}))


@cache
def _rendered(language: str, renderer: Any) -> str | bytes:
    """`renderer` is a class, so that requests share it as a key."""
    return renderer().render(document(language), renderer_context={})


class Schema(SpectacularAPIView):
    @extend_schema(exclude=True)
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        asked = request.GET.get("lang")
        language = asked if asked in dict(settings.LANGUAGES) else translation.get_language()
        renderer = request.accepted_renderer
        renderer_class: Any = type(renderer)
        with _making:
            body = _rendered(language, renderer_class)
        disposition = f'inline; filename="Faultsheet API.{renderer.format}"'
        kind = f"{renderer.media_type}; charset=utf-8" if renderer.charset else renderer.media_type
        return HttpResponse(body, content_type=kind, headers={"Content-Disposition": disposition})
