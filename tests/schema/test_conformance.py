"""Schemathesis over the demo project: no server error, and no answer that the schema does not describe."""

import json
import os
import re
import socket
from itertools import count
from operator import itemgetter
from random import Random

import hypothesis
import pytest
from django.core import signals
from django.db import connection
from hypothesis import HealthCheck, Phase, given, seed
from schemathesis import GenerationMode

from apps.accounts.services import create_token
from apps.ahp import links
from apps.ahp.services import create_survey
from apps.demo.services import build_demo
from apps.projects.services import add_member, invite
from config.schema.reading import main_body, operations
from tests.schema.records import UUID, Records
from tests.schema.sending import Sender
from tests.schema.spoiling import spoiled_bodies, spoiled_queries


@pytest.fixture
def stage(team, document, api_as, monkeypatch, settings):
    settings.WEBHOOK_TARGETS = []
    owner, api = team["owner"], api_as("owner")
    project = build_demo(owner)
    add_member(owner, project, "viewer", "viewer")
    invite(owner, project, "viewer")
    [(_expert, secret)] = links.invite(owner, create_survey(owner, project, name="Open"), ["Expert"])
    sender = Sender(document, create_token(owner, "Schemathesis")[1])

    def refuse(*address):
        pytest.fail(f"A request reached for the network: {address}")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)
    # The end of a request would close the connection, and the test's transaction with it.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    signals.got_request_exception.connect(sender.note_crash)
    return sender, Records(api, document, {"secret": secret})


def examples(sender, records, method, path, operation):
    """The route's examples with real ids, or the bare request where it has no body."""
    if (values := records.address(path, itemgetter(0))) is None:
        return
    route, body = sender.schema[path][method], main_body(operation)
    if body is None:
        yield route.Case(path_parameters=values)
    elif "application/json" in operation["requestBody"]["content"]:
        around, turn = list(records.above(path, values)), count()
        for example in body["examples"].values():
            real = records.make_real(example["value"], around, lambda ids, turn=turn: ids[next(turn) % len(ids)])
            yield route.Case(path_parameters=values, body=real, media_type="application/json")


def spoiled(records, document, operation, case):
    """The arguments of cases that each differ from `case` in one odd part."""
    same = {"path_parameters": case.path_parameters}
    if case.media_type:
        columns = records.first(case.path, case.path_parameters)
        for body in spoiled_bodies(document, main_body(operation)["schema"], case.body, columns):
            yield same | {"body": body, "media_type": case.media_type}
    yield from (same | {"query": query} for query in spoiled_queries(operation))


def generate(sender, records, method, path, mode, cases, number):
    route, random = sender.schema[path][method], Random(number)

    @seed(number)
    @hypothesis.settings(
        max_examples=cases,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(route.as_strategy(mode, path_parameters=records.address(path, itemgetter(0))))
    def run(case):
        if values := records.address(path, random.choice):
            case.path_parameters = values
            around = list(records.above(path, values))
            case.body = records.make_real(case.body, around, random.choice)
            case.query = records.make_real(case.query, around, random.choice)
        sender.send(case)

    run()


def is_about_records(case, errors):
    """An example can be right and still name a record, a change, a password or a webhook target that is not here."""
    blamed = set(re.findall(r'"(\w+)": \["', json.dumps(errors)))
    naming = re.findall(rf'"(\w+)": \[?"{UUID.pattern}', json.dumps(case.body))
    return bool(blamed) and blamed <= {*naming, "change", "version", "old_password", "new_password", "url"}


def has_input(operation):
    return "requestBody" in operation or any(each["in"] == "query" for each in operation.get("parameters", []))


def test_every_route_answers_as_the_schema_says_and_takes_its_examples(stage, document):
    sender, records = stage
    routes = list(operations(document))
    for method, path, operation in routes:
        for case in examples(sender, records, method, path, operation):
            answer = sender.send(case)
            if answer.status_code == 400 and "requestBody" in operation and not is_about_records(case, answer.json()):
                sender.report(case, answer, "The example is refused.")
    for method, path, _operation in Random(9).sample([route for route in routes if has_input(route[2])], 8):
        generate(sender, records, method, path, GenerationMode.POSITIVE, 4, 9)
    assert not sender.faults, sender.summary()
    assert sum(times for status, times in sender.statuses.items() if status < 300) > 0.6 * len(routes)


@pytest.mark.thorough
def test_no_generated_request_breaks_any_route(stage, document):
    sender, records = stage
    cases, number = int(os.environ.get("FUZZ_CASES", "25")), int(os.environ.get("FUZZ_SEED", "1"))
    random = Random(number)
    for method, path, operation in operations(document):
        if not re.search(os.environ.get("FUZZ_ROUTES", ""), path):
            continue
        known = len(sender.faults)
        for case in examples(sender, records, method, path, operation):
            sender.send(case)
            odd = list(spoiled(records, document, operation, case))
            for arguments in random.sample(odd, min(len(odd), 16 * cases)):
                sender.send(case.operation.Case(**arguments))
        for mode in GenerationMode if has_input(operation) else [GenerationMode.POSITIVE]:
            generate(sender, records, method, path, mode, cases if has_input(operation) else 3, number)
        print(*list(sender.faults.values())[known:] or [f"{method} {path}: ok"], sep="\n", flush=True)
    print("Answers by status:", dict(sorted(sender.statuses.items())))
    assert not sender.faults, f"{len(sender.faults)} faults, listed above"
