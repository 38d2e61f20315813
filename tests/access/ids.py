"""Where a request holds ids: by the schema, and in a written case."""

import re

from config.schema.reading import main_body, resolve
from tests.access.asking import NAME

UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def declared(document, schema, at=()):
    """The path of each id in a body. Lists add nothing to a path."""
    schema = resolve(document, schema)
    if schema.get("format") == "uuid":
        yield at
    for each in [*schema.get("oneOf", []), *([schema["items"]] if "items" in schema else [])]:
        yield from declared(document, each, at)
    for name, each in schema.get("properties", {}).items():
        yield from declared(document, each, (*at, name))


def in_body(document, operation):
    """An `expected` value is only compared with the stored one, so it refers to nothing."""
    body = main_body(operation)
    return {at for at in declared(document, body["schema"]) if "expected" not in at} if body else set()


def in_query(document, operation):
    asked = [each for each in operation.get("parameters", []) if each["in"] == "query"]
    return [each["name"] for each in asked if list(declared(document, each["schema"]))]


def filled(body, at=()):
    """The path of each record that a case's body names."""
    if isinstance(body, dict):
        return {path for name, each in body.items() for path in filled(each, (*at, name))}
    if isinstance(body, list):
        return {path for each in body for path in filled(each, at)}
    return {at} if isinstance(body, str) and NAME.search(body) else set()
