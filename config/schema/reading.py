"""Ways around an OpenAPI document."""

from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]


def operations(document: Json) -> Iterator[tuple[str, str, Json]]:
    """Each method, path and operation."""
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            yield method.upper(), path, operation


def resolve(document: Json, node: Json) -> Json:
    """`node` with its reference followed, and with what an `allOf` wraps laid flat."""
    flat: Json = {}
    if "$ref" in node:
        _root, _components, kind, name = node["$ref"].split("/")
        flat |= resolve(document, document["components"][kind][name])
    for part in node.get("allOf", []):
        flat |= resolve(document, part)
    return flat | {key: value for key, value in node.items() if key not in ("$ref", "allOf")}


def main_body(operation: Json) -> Json | None:
    """The request as JSON or, for an upload, as a form."""
    content = operation.get("requestBody", {}).get("content", {})
    return content.get("application/json") or next(iter(content.values()), None)
