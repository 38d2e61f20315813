"""Sends Schemathesis's cases to the application in this process, and takes each one back afterwards."""

import re
import sys
import traceback
from collections import Counter

import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.db import IntegrityError, connection, transaction
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
    status_code_conformance,
)

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
]


class Sender:
    def __init__(self, document, token):
        self.schema = schemathesis.openapi.from_dict(document)
        self.schema.app = WSGIHandler()
        self.headers = {"Authorization": f"Bearer {token}"}
        self.faults, self.statuses, self.crash = {}, Counter(), ""

    def note_crash(self, **_signal):
        self.crash = "".join(traceback.format_exception(sys.exc_info()[1])[-4:])

    def send(self, case):
        """Nothing commits, so no job starts and no webhook is delivered."""
        self.crash, found = "", []
        with transaction.atomic():
            answer = case.call(headers=self.headers)
            if case.method != "GET" and answer.status_code < 300:
                try:
                    connection.check_constraints()
                except IntegrityError as error:
                    found.append(f"The commit would fail: {error}")
            transaction.set_rollback(True)
        self.statuses[answer.status_code] += 1
        try:
            case.validate_response(answer, checks=CHECKS)
        except FailureGroup as group:
            found += [self.crash or f"{each.title}: {each.message[:500]}" for each in group.exceptions]
        for fault in found:
            self.report(case, answer, fault)
        return answer

    def report(self, case, answer, fault):
        """Keeps one case of each kind for a route."""
        kind = re.sub(r"\".*\"|\d+", "", fault.partition("\n")[0])
        sent = f"{case.media_type} {case.query or ''} {case.body!a:.400}" if case.media_type else case.query
        told = f"{case.operation.label}\n  {sent}\n  {answer.status_code} {answer.content[:300]!r}\n  {fault}"
        self.faults.setdefault((case.operation.label, kind), told)

    def summary(self):
        return "\n\n".join(self.faults.values())
