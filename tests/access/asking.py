"""Turns a route into requests that would be carried out for someone who is allowed."""

import json
import re
from dataclasses import dataclass, field

import lxml.html

from config.schema.reading import main_body
from tests.access.sending import Request
from tests.access.urlmap import SAMPLES

NAME = re.compile(r"<(\w+)>")
#: The record that `{id}` stands for, by the part of the address before it, where that is not its plural.
_KINDS = {
    "inbox": "notice",
    "deliveries": "delivery",
    "production-rows": "risk_row",
    "growth-plans": "growth_plan",
    "growth-studies": "study",
    "csp-plans": "spares_plan",
    "csp-runs": "run",
}
_PARTS = SAMPLES | {"token_id": "<token>", "version": "1", "language": "en", "key": "<ap_table>"}


@dataclass(frozen=True)
class Case:
    """A request in which `<row>` stands for the record of that name in records.py."""

    method: str
    route: str
    body: object = None
    query: str = ""
    #: Parts of the address, where the usual ones do not suit.
    parts: dict = field(default_factory=dict)
    #: The body only changes what the page's own form holds.
    prefilled: bool = False
    #: The status for someone who is allowed, where this is not a write that succeeds as it stands.
    answers: int | None = None
    #: The role that this body needs, where that is more than the route's rule.
    needs: str = ""
    #: The record whose kind `<new>` is of.
    taken: str = ""
    #: It may name a record of any project that the sender belongs to.
    crosses: bool = False
    #: Its id only narrows what is read.
    filters: bool = False
    #: Carrying it out takes seconds, so only the thorough walk does.
    slow: bool = False
    #: It makes the sender a member.
    joins: bool = False
    #: A GET that marks something as read.
    notes_reading: bool = False

    def template(self):
        def part(found):
            kind, name = found[2], found[3]
            usual = f"<{_KINDS.get(kind, kind.removesuffix('s'))}>" if name == "id" else _PARTS.get(name, f"<{name}>")
            return f"{found[1]}{self.parts.get(name, usual)}"

        path = re.sub(r"(([\w-]*)[/.])\{(\w+)\}", part, self.route)
        return json.dumps([f"{path}?{self.query}".rstrip("?"), self.body])

    def request(self, world, template=None):
        path, body = json.loads(NAME.sub(lambda name: world.own[name[1]], template or self.template()))
        is_page = not path.startswith("/api/")
        if self.prefilled:
            forms = lxml.html.fromstring(world.send("author", Request("GET", path)).content).forms
            body = next(dict(form.form_values()) for form in forms if set(body) <= set(form.inputs.keys())) | body
        return Request(self.method, path, body, self.method == "POST" and (is_page or "file" in (body or {})))


def case(operation, body=None, query="", **more):
    """`operation` is a method and a route, which lies under /api/v1/ unless it starts with a slash."""
    method, route = operation.split()
    parts = {name: more.pop(name) for name in re.findall(r"\{(\w+)\}", route) if name in more}
    return Case(method, route if route.startswith("/") else f"/api/v1/{route}", body, query, parts, **more)


def cases_for(method, route, document, written):
    """Those of `written` that are for this operation, or else the schema's example."""
    if found := [each for each in written if (each.method, each.route) == (method, route)]:
        return found
    body = main_body(document["paths"].get(route, {}).get(method.lower(), {}))
    return [Case(method, route, body and next(iter(body["examples"].values()))["value"])]
