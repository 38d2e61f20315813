from collections.abc import Callable
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.http import HttpRequest, HttpResponse
from django.utils import timezone


class TimeZoneMiddleware:
    """Shows times, and decides what is overdue, in the zone that the browser left in a cookie."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            zone = ZoneInfo(request.COOKIES["zone"])
        except (KeyError, ValueError, OSError, ZoneInfoNotFoundError):
            zone = None
        with timezone.override(zone):
            return self.get_response(request)
