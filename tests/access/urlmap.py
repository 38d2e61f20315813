"""The URL map as a list, and an address for each of its routes."""

import re

from django.apps import apps
from django.urls import get_resolver

from apps.web.ids import uuid7
from tests.access.table import RULES

#: The model that `pk` names, by the part of the address before it.
MODELS = {
    "users": "accounts.User",
    "tokens": "accounts.ApiToken",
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


def views(patterns=None, prefix=""):
    """Each route as Django writes it, with its view."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(each.pattern)
        if hasattr(each, "url_patterns"):
            yield from views(each.url_patterns, route)
        else:
            yield route, each.callback


def plain(route):
    """As the rules and the OpenAPI schema write it: /api/v1/items/{id}/."""
    return "/" + re.sub(r"<\w+:(\w+)>", r"{\1}", route).replace("{pk}", "{id}")


def routes():
    """Those that need an account."""
    return [route for route, _view in views() if not {"anyone", "link"} & set(RULES[plain(route)].values())]


def address(route):
    """With the oldest record of each kind, or None where there is none."""
    if kind := re.search(r"([\w-]+)/<uuid:pk>", route):
        record = apps.get_model(MODELS[kind[1]]).objects.order_by("pk").first()
        if record is None:
            return None
        route = route.replace("<uuid:pk>", str(record.pk))
    return "/" + re.sub(r"<\w+:(\w+)>", lambda name: str(SAMPLES.get(name[1]) or uuid7()), route)
