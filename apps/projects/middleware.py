from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse

from . import files

_FORM_OVERHEAD = 64 * 1024


class UploadLimitMiddleware:
    """Refuses an upload past the limit by its announced length, before any of it is read."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        if str(length).isdecimal() and int(length) > files.MAX_UPLOAD_BYTES + _FORM_OVERHEAD:
            return JsonResponse({"file": [files.too_large()]}, status=400)
        return self.get_response(request)
