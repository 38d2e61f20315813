"""Tells a database that is away from a fault of ours. Clients repeat a request after a 503, and give up after a 500."""

import logging
import sys
import time

import psycopg
from django import db
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views import defaults

RETRY_SECONDS = 3
_QUIET_SECONDS = 10
#: SQLSTATEs of a lost connection, a deadlock, a full disk or too many clients, and a shutdown.
_PASSING = ("08", "40", "53", "57P")


def is_outage(error: BaseException | None) -> bool:
    """Whether the same work may succeed later, unchanged."""
    if isinstance(error, db.Error):
        error = error.__cause__
    if not isinstance(error, psycopg.OperationalError):
        return False
    return error.sqlstate is None or error.sqlstate.startswith(_PASSING)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this for an error in a middleware too, which is where a session meets the outage first."""
    if not is_outage(sys.exception()):
        return defaults.server_error(request)
    headers = {"Retry-After": str(RETRY_SECONDS), "Cache-Control": "no-store"}
    if request.path_info.startswith("/api/"):
        detail = _("The database is not available just now. Try again in a moment.")
        return JsonResponse({"detail": detail}, status=503, headers=headers)
    reading = request.method == "GET"
    if reading:
        headers["Refresh"] = str(RETRY_SECONDS)
    # Without the request, whose user would be looked for in the database.
    page = render_to_string("503.html", {"reading": reading, "LANGUAGE_CODE": get_language()})
    return HttpResponse(page, status=503, headers=headers)


class BriefOutages(logging.Filter):
    """Logs an outage as a line now and then, where every request of every open page would add a traceback."""

    _quiet_until = 0.0

    def filter(self, record: logging.LogRecord) -> bool:
        error = record.exc_info[1] if record.exc_info else None
        if not is_outage(error):
            return True
        if time.monotonic() < self._quiet_until:
            return False
        self._quiet_until = time.monotonic() + _QUIET_SECONDS
        record.msg, record.args = "The database is not available: %s", (str(error).strip().partition("\n")[0],)
        record.exc_info = record.exc_text = None
        return True
