"""Sends one request in this process, notes what it stored, and takes it back."""

import json
import re
from dataclasses import dataclass, field
from functools import cache

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test.client import Client, ClientHandler

_WRITE = re.compile(r'\b(?:INSERT INTO|(?<!KEY )(?<!FOR )(?<!DO )UPDATE|DELETE FROM) "?(\w+)')
#: Tables that hold nobody's work.
_BOOKKEEPING = {"django_session", "dashboard_memo"}


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    body: object = None
    #: Sent as a browser sends a form. A field called `file` is uploaded.
    as_form: bool = False


@dataclass
class Answer:
    path: str
    status: int
    content: bytes
    location: str
    #: The tables that it would have left changed.
    wrote: set[str] = field(default_factory=set)

    def __str__(self):
        return (
            f"{self.status} {self.location} wrote={sorted(self.wrote)} {self.content[:200].decode(errors='replace')!r}"
        )


class _Writes:
    """Watches the SQL, and forgets what a savepoint takes back."""

    def __init__(self):
        self.tables, self.marks = [], {}

    def __call__(self, execute, sql, parameters, many, context):
        text, result = str(sql), execute(sql, parameters, many, context)
        if text.startswith("SAVEPOINT"):
            self.marks[text.split()[-1]] = len(self.tables)
        elif text.startswith("ROLLBACK TO"):
            del self.tables[self.marks[text.split()[-1]] :]
        else:
            self.tables += _WRITE.findall(text) if context["cursor"].rowcount else []
        return result


@cache
def _handler(csrf):
    """A new one lists the static files again, which takes longer than most requests."""
    return ClientHandler(enforce_csrf_checks=csrf)


def perform(session, request, *, csrf=False, cookies=None, headers=None):
    """`session` is a session's key, or None for someone who has not signed in."""
    client = Client(raise_request_exception=False, headers=headers)
    client.handler = _handler(csrf)
    client.cookies.load((cookies or {}) | ({"sessionid": session} if session else {}))
    if request.as_form:
        fields = dict(request.body or {})
        if "file" in fields:
            fields["file"] = SimpleUploadedFile("rows.csv", fields["file"].encode())
        return client.post(request.path, fields)
    body = "" if request.body is None else json.dumps(request.body)
    return client.generic(request.method, request.path, body, content_type="application/json")


def send(session, request, **options):
    """Nothing commits, so no job runs and no webhook is delivered."""
    writes = _Writes()
    with transaction.atomic():
        with connection.execute_wrapper(writes):
            response = perform(session, request, **options)
            content = response.getvalue()
        transaction.set_rollback(True)
    wrote = set(writes.tables) - _BOOKKEEPING
    return Answer(request.path, response.status_code, content, response.get("Location", ""), wrote)
