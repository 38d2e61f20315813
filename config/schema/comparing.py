"""Finds the changes between two schemas that would break a client written for the older."""

import re
from collections.abc import Iterator
from math import inf

from .reading import Json, main_body, operations, resolve

_FLOORS = ("minimum", "minLength", "minItems")
_CEILINGS = ("maximum", "maxLength", "maxItems")


def breaking_changes(old: Json, new: Json) -> list[str]:
    """A client may go on sending all that it could, and gets all that it was promised. Additions are free."""
    routes = {(method, _unnamed(path)): operation for method, path, operation in operations(new)}
    comparison, found = _Comparison(old, new), []
    for method, path, before in operations(old):
        after = routes.get((method, _unnamed(path)))
        changes = comparison.route(before, after) if after else ["the route is gone"]
        found += [f"{method} {path}: {change}" for change in changes]
    return found


def _unnamed(path: str) -> str:
    return re.sub(r"\{\w+\}", "{}", path)


class _Comparison:
    def __init__(self, old: Json, new: Json) -> None:
        self.old, self.new = old, new
        self.within: set[tuple[str, str]] = set()

    def route(self, before: Json, after: Json) -> Iterator[str]:
        if before["operationId"] != after["operationId"]:
            yield f"its operationId is no longer {before['operationId']}"
        if not all(before.get("security") or [{}]) and all(after.get("security") or [{}]):
            yield "it now needs a token"
        yield from self.value(_parameters(before), _parameters(after), "parameters", sent=True)
        yield from self.request(before, after)
        for status, answer in before["responses"].items():
            if status.startswith("2"):
                yield from self.answer(status, answer, after["responses"].get(status))

    def request(self, before: Json, after: Json) -> Iterator[str]:
        old, new = main_body(before), main_body(after)
        if new and after["requestBody"].get("required") and not before.get("requestBody", {}).get("required"):
            yield "a body is now required"
        if old and not new:
            yield "the body is no longer read"
        elif old and new:
            if "application/json" in before["requestBody"]["content"].keys() - after["requestBody"]["content"].keys():
                yield "the body can no longer be JSON"
            yield from self.value(old["schema"], new["schema"], "body", sent=True)

    def answer(self, status: str, before: Json, after: Json | None) -> Iterator[str]:
        if after is None:
            yield f"the answer {status} is gone"
            return
        for kind, content in before.get("content", {}).items():
            if now := after.get("content", {}).get(kind):
                yield from self.value(content["schema"], now["schema"], "answer", sent=False)
            else:
                yield f"the answer {status} is no longer {kind}"

    def value(self, before: Json, after: Json, place: str, *, sent: bool) -> Iterator[str]:
        """`sent` by the client, a value's range may only grow. Received, its type may not."""
        pair = (str(before), str(after))
        if pair in self.within:  # a tree's schema refers to itself
            return
        self.within.add(pair)
        old, new = _flat(self.old, before), _flat(self.new, after)
        yield from (f"{place} {change}" for change in _own_changes(old, new, sent))
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.value(field, new["properties"][name], f"{place}.{name}", sent=sent)
            else:
                yield f"{place}.{name} is gone"
        for part in ("items", "additionalProperties"):
            if isinstance(old.get(part), dict) and isinstance(new.get(part), dict):
                yield from self.value(old[part], new[part], f"{place}[]", sent=sent)
        for option in old.get("oneOf", []):
            if all(list(self.value(option, now, place, sent=sent)) for now in new.get("oneOf", [new])):
                yield f"{place} has lost or changed one of its forms"
        self.within.remove(pair)


def _parameters(operation: Json) -> Json:
    """As the fields of one object. Those of the path go by position, since their names are not sent."""
    listed = operation.get("parameters", [])
    named = {each["name"]: each for each in listed if each["in"] != "path"}
    named |= {f"path {index}": each for index, each in enumerate((e for e in listed if e["in"] == "path"), 1)}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


def _flat(document: Json, schema: Json) -> Json:
    """A choice that may be blank or null is written as one of several enums. Here it is one."""
    flat = resolve(document, schema)
    options = [resolve(document, option) for option in flat.get("oneOf", [])]
    if options and all("enum" in option for option in options):
        del flat["oneOf"]
        return options[0] | flat | {"enum": [value for option in options for value in option["enum"]]}
    return flat


def _own_changes(old: Json, new: Json, sent: bool) -> Iterator[str]:
    narrow, wide = (old, new) if sent else (new, old)
    kinds = narrow.get("type"), wide.get("type")
    if kinds[1] and kinds[0] != kinds[1] and kinds != ("integer", "number") and "oneOf" not in narrow:
        yield f"was {old.get('type', 'of any type')} and is {new.get('type', 'of any type')}"
    if narrow.get("nullable") and not wide.get("nullable") and kinds[1]:
        yield "may no longer be null" if sent else "may now be null"
    if "enum" in new:
        yield from (f"has lost the value {value!r}" for value in old.get("enum", []) if value not in new["enum"])
    for name in wide.get("required", []):
        if name not in narrow.get("required", []) and (sent or name in new.get("properties", {})):
            yield f"now requires {name}" if sent else f"may now lack {name}"
    if sent:
        yield from _tightened(old, new)


def _tightened(old: Json, new: Json) -> Iterator[str]:
    tighter = [key for key in _FLOORS if new.get(key, -inf) > old.get(key, -inf)]
    tighter += [key for key in _CEILINGS if new.get(key, inf) < old.get(key, inf)]
    tighter += [key for key in ("pattern", "format") if key in new and new[key] != old.get(key)]
    yield from (f"has a stricter {key}: {new[key]}" for key in tighter)
    if "enum" in new and "enum" not in old:
        yield "is now limited to a list of values"
