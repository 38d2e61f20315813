"""Finishes each request body: the media types that can carry it, and an example."""

from typing import Any

from .examples import EXAMPLES, FIELDS, ID
from .reading import Json, main_body, operations, resolve

_BY_FORMAT = {"uuid": ID, "date": "2026-03-17", "date-time": "2026-03-17T09:00:00Z", "binary": "(the file)"}
_BY_TYPE = {"string": "Text", "boolean": True, "object": {}}


def finish_bodies(result: Json, **_context: Any) -> Json:
    for _method, _path, operation in operations(result):
        if not (body := main_body(operation)):
            continue
        content = operation["requestBody"]["content"]
        if "application/json" in content and not _is_flat(result, body["schema"]):
            operation["requestBody"]["content"] = {"application/json": body}
        if "examples" not in body:
            name = body["schema"].get("$ref", "").rpartition("/")[2].removesuffix("Request")
            written = EXAMPLES.get(operation["operationId"]) or EXAMPLES.get(name)
            body["examples"] = {"Example": {"value": written or _least(result, body["schema"])}}
    return result


def _is_flat(document: Json, schema: Json) -> bool:
    """A form has no way to write a nested value, nor to tell a number from text where either will do."""
    fields = [resolve(document, field) for field in resolve(document, schema).get("properties", {}).values()]
    return bool(fields) and all(field.get("type") in ("string", "integer", "number", "boolean") for field in fields)


def _least(document: Json, schema: Json, name: str = "") -> Any:
    """The smallest request that says something: the required fields, or else the first."""
    schema = resolve(document, schema)
    if options := schema.get("oneOf"):
        return _least(document, options[0], name)
    if "enum" in schema:
        return schema.get("default") or schema["enum"][0]
    if fields := schema.get("properties"):
        names = schema.get("required") or [key for key in fields if key in FIELDS][:1] or list(fields)[:1]
        return {key: _least(document, fields[key], key) for key in names}
    kind = schema.get("type", "string")
    if kind == "array":
        return [_least(document, schema["items"], name)] * max(schema.get("minItems", 1), 1)
    if kind in ("integer", "number"):
        return schema.get("default") or min(max(schema.get("minimum", 1), 1), schema.get("maximum", 1e9))
    if schema.get("format") in _BY_FORMAT:
        return _BY_FORMAT[schema["format"]]
    return FIELDS[name] if kind == "string" and name in FIELDS else _BY_TYPE[kind]
