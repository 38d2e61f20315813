"""Walks the whole URL map over the demo project, so that no route, present or future, can forget who is asking."""

import re

import pytest
from django.apps import apps
from django.test import Client
from django.urls import get_resolver

from apps.accounts.services import create_token
from apps.demo.services import build_demo
from apps.projects.ledger import current_revision
from apps.projects.services import add_member, invite
from apps.web.ids import uuid7

#: Open to anyone.
PUBLIC = ("healthz", "language/", "messages/", "api/v1/schema/", "api/v1/docs/", "setup/", "sign-", "join/")
PUBLIC += ("answer/", "api/v1/answer/")  # by an expert's secret
#: The model that `pk` names, by the part of the address before it. A route with any other fails the test.
MODELS = {
    "tokens": "accounts.ApiToken",
    "users": "accounts.User",
    "projects": "projects.Project",
    "members": "projects.Membership",
    "invitations": "projects.Invitation",
    "files": "projects.StoredFile",
    "webhooks": "webhooks.Webhook",
    "deliveries": "webhooks.Delivery",
    "jobs": "jobs.Job",
    "inbox": "notices.Notice",
    "items": "functions.Item",
    "functions": "functions.Function",
    "links": "functions.Link",
    "worksheets": "failures.Worksheet",
    "columns": "failures.Column",
    "views": "failures.View",
    "actions": "failures.Action",
    "threads": "comments.Thread",
    "comments": "comments.Comment",
    "rounds": "rounds.Round",
    "questions": "rounds.Question",
    "waivers": "checks.Waiver",
    "imports": "exchange.Import",
    "revisions": "revisions.Revision",
    "surveys": "ahp.Survey",
    "experts": "ahp.Expert",
    "merges": "merging.Merge",
    "production-rows": "production.RiskRow",
    "growth-plans": "growth.Plan",
    "csp-plans": "csp.Plan",
    "csp-runs": "csp.Run",
    "meetings": "meetings.Meeting",
    "growth-studies": "growth.Study",
}
SAMPLES = {"ending": "csv", "extension": "csv", "form": "flat", "key": "aiag-vda-2019", "top": 10, "number": 1}
SAMPLES |= {"stage": "delivery"}
METHODS = ("get", "post", "put", "patch", "delete")


def routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(each.pattern)
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, route)
        elif not route.startswith(PUBLIC):
            yield route


def address(route):
    """With the oldest record of each kind, or None where the demo has none."""
    if kind := re.search(r"([\w-]+)/<uuid:pk>", route):
        record = apps.get_model(MODELS[kind[1]]).objects.order_by("pk").first()
        if record is None:
            return None
        route = route.replace("<uuid:pk>", str(record.pk))
    return "/" + re.sub(r"<\w+:(\w+)>", lambda name: str(SAMPLES.get(name[1]) or uuid7()), route)


def answers(client, path, methods=METHODS):
    return {method: getattr(client, method)(path, content_type="application/json").status_code for method in methods}


@pytest.fixture
def demo(team):
    project = build_demo(team["owner"])
    add_member(team["owner"], project, "viewer", "viewer")
    invite(team["owner"], project, "viewer")
    create_token(team["owner"], "Script")
    return project


def test_every_route_minds_who_is_asking(demo, client_as):
    owner, viewer, outsider, anonymous = *map(client_as, ("owner", "viewer", "outsider")), Client()
    revision, faults = current_revision(demo.pk), []
    paths = {route: path for route in routes() if (path := address(route))}
    for route, path in paths.items():
        expected = [
            ("anonymous", answers(anonymous, path), {401} if route.startswith("api/") else {302}),
            ("owner", answers(owner, path, ["get"]), {200, 302, 400, 404, 405, 409}),
        ]
        if "<uuid:pk>" in route:
            expected.append(("outsider", answers(outsider, path), {404, 405}))
            expected.append(("viewer", answers(viewer, path), {200, 202, 302, 400, 403, 404, 405, 409, 415}))
        faults += [(who, route, got) for who, got, allowed in expected if not set(got.values()) <= allowed]
    assert not faults, "\n".join(map(str, faults))
    assert current_revision(demo.pk) == revision
    assert len(paths) > 0.9 * len(list(routes()))
