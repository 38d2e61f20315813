"""Every page of the URL map, with addresses that the records in the database give it."""

import re
from collections.abc import Iterator

from django.apps import apps
from django.urls import get_resolver

#: The model that `pk` names, by the part of the address before it. A page with any other fails the walk.
MODELS = {
    "users": "accounts.User",
    "projects": "projects.Project",
    "worksheets": "failures.Worksheet",
    "items": "functions.Item",
    "rounds": "rounds.Round",
    "imports": "exchange.Import",
    "revisions": "revisions.Revision",
    "merges": "merging.Merge",
    "production-rows": "production.RiskRow",
    "growth-plans": "growth.Plan",
    "growth-studies": "growth.Study",
    "csp-plans": "csp.Plan",
    "csp-runs": "csp.Run",
    "surveys": "ahp.Survey",
    "experts": "ahp.Expert",
    "meetings": "meetings.Meeting",
    "webhooks": "webhooks.Webhook",
}
SAMPLES = {"key": "aiag-vda-2019", "top": 10, "stage": "delivery", "form": "flat"}
#: By name, routes that draw no page of their own: they take a form, redirect, or serve a script.
NOT_PAGES = {
    *("language", "messages", "sign-out", "revoke-token", "change-member", "revoke-invitation", "notice", "demo"),
    *("revision-withdraw", "revision-reassign", "webhook-press", "delivery-press", "growth-preview"),
    *("oidc-start", "oidc-callback"),
}
#: By name, the pages to open without signing in.
ANONYMOUS = {"sign-in", "forgotten-password", "set-password", "join", "answer"}
QUERIES = {"search": "?q=DFMEA"}


def routes(patterns=None, prefix="") -> Iterator[tuple[str, str | None]]:
    """Each route and its name."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(each.pattern)
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, route)
        else:
            yield route, each.name


def pages() -> dict[str, str]:
    """Routes by name. One without a name serves a part of a page, to that page's script."""
    return {
        name: route
        for route, name in routes()
        if name and name not in NOT_PAGES and (name == "api-docs" or not route.startswith("api/"))
    }


def addresses(route: str, values: dict) -> list[str]:
    """One for each record that the route could name, oldest first."""
    values = SAMPLES | values
    keys = [None]
    if kind := re.search(r"([\w-]+)/<\w+:pk>", route):
        keys = list(apps.get_model(MODELS[kind[1]]).objects.order_by("pk").values_list("pk", flat=True))
    return ["/" + re.sub(r"<\w+:(\w+)>", lambda name, pk=pk: str(values.get(name[1], pk)), route) for pk in keys]
