"""Real ids of the demo project, without which a generated request would get no further than a 404."""

import re
from functools import cache

from django.apps import apps

from tests.access.urlmap import MODELS, SAMPLES

UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")
#: The model that a field of this name refers to. Any other names a record of the list above the route.
FIELD_MODELS = {
    "row": "failures.Row",
    "rows": "failures.Row",
    "worksheet": "failures.Worksheet",
    "project": "projects.Project",
    "item": "functions.Item",
    "items": "functions.Item",
    "function": "functions.Function",
    "functions": "functions.Function",
    "add": "functions.Function",
    "subsystems": "functions.Item",
    "link": "functions.Link",
    "mode": "failures.Mode",
    "lower": "failures.Mode",
    "upper": "failures.Mode",
    "revision": "revisions.Revision",
    "old": "revisions.Revision",
    "survey": "ahp.Survey",
    "question": "rounds.Question",
    "file": "projects.StoredFile",
    "reviewer": "accounts.User",
    "reviewers": "accounts.User",
    "user": "accounts.User",
}


class Records:
    def __init__(self, client, document, given):
        """`given` holds the path parameters that no table does, such as a secret."""
        self.client, self.paths, self.given = client, document["paths"], SAMPLES | given
        self.ids, self.read = cache(self._ids), cache(self._read)

    def _ids(self, model):
        return [str(pk) for pk in apps.get_model(model).objects.order_by("pk").values_list("pk", flat=True)[:12]]

    def address(self, path, choose):
        """A value for each parameter of `path`, or None where there is no record of its kind."""
        values = {}
        for kind, name in re.findall(r"([\w-]*)[/.]\{(\w+)\}", path):
            if name in self.given:
                values[name] = self.given[name]
            elif ids := self.candidates(path, kind, name, values):
                values[name] = choose(ids)
            else:
                return None
        return values

    def candidates(self, path, kind, name, values):
        if model := FIELD_MODELS.get(name) or MODELS.get(kind):
            return self.ids(model)
        # A part of a record, such as a meeting's topic, is in the list above it.
        return [each["id"] for each in _listed(self.above(path.partition(f"{{{name}}}")[0], values))]

    def _read(self, address):
        answer = self.client.get(address)
        return answer.json() if answer.status_code == 200 and not answer.streaming else None

    def above(self, path, values):
        """What the route and those above it answer to a GET, nearest first."""
        if path == "/api/v1/worksheets/{id}/edits/":  # the one list that is not above its edits
            path = "/api/v1/worksheets/{id}/rows/"
        while path != "/api/v1/":
            if "get" in self.paths.get(path, {}) and (answer := self.read(path.format(**values))):
                yield answer
            path = path.rstrip("/").rpartition("/")[0] + "/"

    def make_real(self, value, around, choose, name=""):
        """`value` with its ids, versions and expected values replaced by those of real records."""
        if isinstance(value, list):
            return [self.make_real(each, around, choose, name) for each in value]
        if isinstance(value, dict):
            made = {key: self.make_real(each, around, choose, key) for key, each in value.items()}
            if "expected" in made and isinstance(made.get("field"), str):
                record = next((each for each in _listed(around) if each["id"] == made.get("id", made.get("row"))), {})
                made["expected"] = record.get(made["field"], made["expected"])
            return made
        if name == "version":
            return next((each[name] for each in around if isinstance(each, dict) and name in each), value)
        if isinstance(value, str) and UUID.fullmatch(value):
            ids = self.ids(FIELD_MODELS[name]) if name in FIELD_MODELS else [each["id"] for each in _listed(around)]
            return choose(ids) if ids else value
        return value

    def first(self, path, values):
        """The first record of the nearest list."""
        return next(iter(_listed(self.above(path, values))), {})


def _listed(around):
    """The records of the nearest list."""
    for answer in around:
        for part in answer.values() if isinstance(answer, dict) else [answer]:
            if isinstance(part, list) and part and isinstance(part[0], dict) and "id" in part[0]:
                return part
    return []
