"""Limits on requests a minute: for a user's browsers, for their tokens, and for an address that is not signed in.

A process counts in memory, and adds to the shared counter only once a caller has used a fiftieth of the limit. So
people who edit cost no query at all, and a flood exceeds the limit by at most that share for each process.
"""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from apps.web.views import browser_messages, health

from . import counters
from .authentication import in_browser

_BATCHES = 50
#: An address that is not signed in gets the limit divided by this.
_ANONYMOUS_DIVISOR = 2

logger = logging.getLogger(__name__)


class Meter:
    """One process's part of the counts."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._minute = 0
        self._own: Counter[str] = Counter()
        self._spent: set[str] = set()

    def wait(self, caller: str, limit: int) -> int:
        """Counts a request. Gives 0 where it may go on, or else the seconds until it may."""
        if not limit:
            return 0
        minute, second = divmod(int(self._clock()), 60)
        batch = max(limit // _BATCHES, 1)
        with self._lock:
            if minute != self._minute:
                self._minute, self._own, self._spent = minute, Counter(), set()
            spent = self._spent
            if caller in spent:
                return 60 - second
            self._own[caller] += 1
            if self._own[caller] % batch:
                return 0
        try:
            total, _ends_at = counters.add(f"rate:{minute}:{caller}", timedelta(minutes=2), batch)
        except Error as error:
            logger.warning("Requests could not be counted: %s", error)
            return 0
        if total >= limit:
            logger.warning("%s has reached the limit of %d requests a minute.", caller, limit)
            spent.add(caller)
        return 60 - second if total - batch >= limit else 0


meter = Meter()


def _wait_of_user(kind: str, user: Any) -> int:
    return meter.wait(f"{kind}:{user.pk}", settings.REQUESTS_PER_MINUTE)


def _wait_of_address(request: HttpRequest) -> int:
    limit = -(-settings.REQUESTS_PER_MINUTE // _ANONYMOUS_DIVISOR)
    return meter.wait(f"address:{counters.network_of(request)}", limit)


class Throttle(BaseThrottle):
    """For REST routes. Tokens count apart from browsers, so that a runaway script leaves its owner able to stop it."""

    def allow_request(self, request: Request, view: Any) -> bool:
        if request.user.is_authenticated:
            self.seconds = _wait_of_user("browsers" if in_browser(request) else "tokens", request.user)
        else:
            self.seconds = _wait_of_address(request)
        return not self.seconds

    def wait(self) -> int:
        return self.seconds


class RateLimitMiddleware:
    """For pages, and for REST requests that fail to sign in, which never reach `Throttle`."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if response.status_code == 401 and (seconds := _wait_of_address(request)):
            return JsonResponse({"detail": _reason(seconds)}, status=429, headers={"Retry-After": str(seconds)})
        return response

    def process_view(self, request: HttpRequest, view: Any, *_arguments: Any) -> HttpResponse | None:
        if request.path_info.startswith("/api/") or view in (health, browser_messages):
            return None
        user = request.user
        seconds = _wait_of_user("browsers", user) if user.is_authenticated else _wait_of_address(request)
        return too_many(request, _reason(seconds), seconds) if seconds else None


def too_many(request: HttpRequest, reason: object, seconds: int) -> HttpResponse:
    response = render(request, "429.html", {"reason": reason}, status=429)
    response["Retry-After"] = str(seconds)
    return response


def _reason(seconds: int) -> str:
    return _("Too many requests. Try again in %(seconds)s s.") % {"seconds": seconds}
