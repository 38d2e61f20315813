"""Sends every route's requests as everyone, and holds the answers against the table of rules."""

from dataclasses import replace
from urllib.parse import urljoin, urlsplit

import lxml.html
import pytest
from django.urls import resolve

from apps.projects.models import Project
from config.schema.reading import operations as described
from tests.access import ids
from tests.access.asking import NAME, Case
from tests.access.sending import Request
from tests.access.table import ALLOWED, PEOPLE, ROLES, RULES, STRANGERS, operations, refusals
from tests.access.urlmap import plain
from tests.access.world import MARK

pytestmark = pytest.mark.django_db
THOROUGH = pytest.mark.thorough


def report(faults):
    assert not faults, "\n".join(f"{case.method} {case.template()}\n    {who}: {got}" for case, who, got in faults)


def walk(world):
    for method, route, rule in operations():
        for case in world.cases(method, route):
            yield case, case.needs or rule


def is_refused(case, rule, who, answer):
    if answer.wrote or (MARK.encode() in answer.content and who not in ROLES):
        return False
    if who == "anonymous" and answer.status == 302:
        return answer.location.startswith("/sign-in/")
    return answer.status in refusals(who, case.route, rule)


def is_served(case, rule, answer):
    """A form that is not carried out comes back with 200 too, so it must have stored something."""
    if answer.location.startswith("/sign-in/?next="):
        return False
    if case.answers:
        return answer.status == case.answers
    is_form = case.method == "POST" and not case.route.startswith("/api/")
    return answer.status < 400 and (bool(answer.wrote) or not is_form)


def forms_without_rule(request, answer):
    """A page's view does not say which methods it takes, but its forms do."""
    if answer.content[:15].lower() != b"<!doctype html>":
        return []
    forms = [form for form in lxml.html.fromstring(answer.content).forms if form.method == "POST"]
    routes = {plain(resolve(urlsplit(urljoin(request.path, form.action)).path).route) for form in forms}
    return [route for route in routes if "POST" not in RULES[route]]


def serve(world, choose):
    faults = []
    for case, rule in walk(world):
        request = world.request(case)
        for who in choose(case, ALLOWED[rule]):
            answer = world.send(who, request)
            if not is_served(case, rule, answer):
                faults.append((case, who, answer))
            elif case.method == "GET" and (missing := forms_without_rule(request, answer)):
                faults.append((case, who, f"no rule for a POST to {missing}"))
            elif case.method == "GET" and answer.wrote and not case.notes_reading:
                faults.append((case, who, f"reading wrote to {answer.wrote}"))
            elif who in STRANGERS and rule != "link" and not case.joins and (shown := world.secrets_in(answer)):
                faults.append((case, who, f"is shown {shown}"))
    return faults


@pytest.mark.parametrize("who", [pytest.param(each, marks=[THOROUGH] * (each == "admin")) for each in PEOPLE])
def test_everyone_whom_a_rule_leaves_out_is_refused(world, who):
    faults = []
    for case, rule in walk(world):
        # A route that any user may use answers 400 to someone else's id, which is tried below.
        if who in ALLOWED[rule] or (case.needs and RULES[case.route][case.method] == "user"):
            continue
        if not is_refused(case, rule, who, answer := world.send(who, world.request(case))):
            faults.append((case, who, answer))
    report(faults)


def test_the_least_of_those_whom_a_rule_allows_is_served(world):
    """With the very request that the others were refused, which shows that it was not refused for a mistake in it."""
    report(serve(world, lambda case, allowed: [] if case.slow else allowed[:1]))


@THOROUGH
def test_all_the_others_whom_a_rule_allows_are_served(world):
    report(serve(world, lambda case, allowed: allowed[:1] if case.slow else allowed[1:]))


def test_a_page_does_nothing_by_a_method_that_has_no_rule(world):
    faults = []
    for route, rules in RULES.items():
        if not route.startswith("/api/") and len(rules) == 1:
            [(method, rule)] = rules.items()
            case = world.cases(method, route)[0]
            request = Request("POST" if method == "GET" else "GET", world.request(case).path, as_form=method == "GET")
            who = "outsider" if method == "GET" else ALLOWED[rule][0]
            answer = world.send(who, request)
            if answer.wrote or answer.status >= 500 or (who == "outsider" and world.secrets_in(answer)):
                faults.append((case, who, answer))
    report(faults)


def test_no_write_rests_on_the_session_cookie_alone(world):
    """Another site's page can make a browser send the cookie, but cannot read the CSRF token."""
    token, faults = "t" * 32, []
    foreign = {"cookies": {"csrftoken": token}, "headers": {"X-CSRFToken": token, "Origin": "http://other.example"}}
    for method, route, rule in operations():
        # An expert's secret is all that its REST routes go by.
        if method != "GET" and not (rule == "link" and route.startswith("/api/")):
            case, who = world.cases(method, route)[0], ALLOWED[rule][-1]
            for options in ({}, foreign):
                answer = world.send(who, world.request(case), csrf=True, **options)
                if answer.status != 403 or answer.wrote:
                    faults.append((case, who, answer))
    report(faults)
    own = foreign | {"headers": foreign["headers"] | {"Origin": "http://testserver"}}
    for request in (Request("POST", "/", {"name": "New"}, True), Request("POST", "/api/v1/projects/", {"name": "New"})):
        assert "projects_project" in world.send("viewer", request, csrf=True, **own).wrote


def test_a_link_with_a_wrong_secret_opens_nothing(world):
    faults = []
    for case, rule in walk(world):
        if rule == "link":
            answer = world.send("anonymous", world.request(replace(case, parts={"secret": "x" * 43})))
            if answer.status != 404 or answer.wrote or world.secrets_in(answer):
                faults.append((case, "anonymous", answer))
    report(faults)


def test_the_cases_fill_every_id_that_the_schema_declares_in_a_body(world):
    missing = {}
    for method, route, operation in described(world.document):
        filled = {at for case in world.cases(method, route) for at in ids.filled(case.body)}
        if lacking := ids.in_body(world.document, operation) - filled:
            missing[method, route] = lacking
    assert not missing, "Add a request to tests/access/cases.py"


@pytest.mark.parametrize("sender", ["author", pytest.param("owner", marks=THOROUGH)])
def test_an_id_from_another_project_is_refused(world, sender):
    """Each id of a request that is otherwise carried out, in turn. Only the author is in that project too."""
    faults, tried = [], 0
    for case, _rule in walk(world):
        template = case.template()
        for found in list(NAME.finditer(template))["{id}" in case.route :]:
            # A new record is given an id that a record of its kind has over there.
            twin = world.foreign[case.taken if found[1] == "new" else found[1]]
            if not ids.UUID.fullmatch(twin) or case.filters:
                continue
            request = world.request(case, template[: found.start()] + twin + template[found.end() :])
            who = "owner" if case.crosses else sender
            answer, tried = world.send(who, request), tried + 1
            is_refusal = answer.status in (400, 404, 409) or not case.route.startswith("/api/")
            if answer.wrote or not is_refusal or answer.status >= 500:
                faults.append((case, f"{who}, with their <{found[1]}>", answer))
    report(faults)
    assert tried > 150


#: The record that a query's parameter names, where it has another name in records.py.
_FILTERS = {"id": "candidate", "assignee": "author", "mentions": "author", "parent": "item", "record": "row"}
_FILTERS |= {"scope": "worksheet"}


def test_a_filter_shows_nothing_of_another_project(world):
    faults, theirs = [], world.ids_in(world.other)
    for method, route, operation in described(world.document):
        for name in ids.in_query(world.document, operation):
            case, twin = world.cases(method, route)[0], world.foreign[_FILTERS.get(name, name)]
            case = Case(method, route, query=f"{case.query}&{name}={twin}", parts=case.parts)
            answer = world.send("owner", world.request(case))
            if answer.status >= 500 or set(ids.UUID.findall(answer.content.decode("latin-1"))) & theirs - {twin}:
                faults.append((case, "owner", answer))
    report(faults)


def test_an_archived_project_takes_no_change(world):
    """Its team and its settings are still the owner's to change, and exports are still made."""
    writes = [case for case, rule in walk(world) if case.method != "GET" and rule in ("reviewer", "editor")]
    requests, faults = [world.request(case) for case in writes], []
    Project.objects.filter(pk=world.project.pk).update(archived=True)
    for case, request in zip(writes, requests, strict=True):
        answer = world.send("author", request)
        # Which slide is up is no part of the record.
        if answer.wrote - {"meetings_presentation"} or answer.status >= 500:
            faults.append((case, "author", answer))
    report(faults)
