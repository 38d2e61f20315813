import json
from copy import deepcopy

import pytest

from config.schema.__main__ import update
from config.schema.comparing import breaking_changes

PART = {
    "type": "object",
    "required": ["name"],
    "properties": {
        "name": {"type": "string", "maxLength": 200},
        "rate": {"type": "number", "nullable": True},
        "count": {"type": "integer"},
        "state": {"oneOf": [{"type": "string", "enum": ["open", "closed"]}, {"enum": [""]}]},
        "value": {"oneOf": [{"type": "string"}, {"type": "number"}]},
    },
}


def document():
    """One route that takes a tree of parts, and answers with one."""
    schemas, bodies = {}, {}
    for name in ("Sent", "Answer"):
        reference = {"$ref": f"#/components/schemas/{name}"}
        schemas[name] = deepcopy(PART)
        schemas[name]["properties"]["parts"] = {"type": "array", "items": {"allOf": [reference]}}
        bodies[name] = {"content": {"application/json": {"schema": reference}}}
    post = {
        "operationId": "parts_create",
        "parameters": [{"in": "query", "name": "limit", "schema": {"type": "integer"}}],
        "requestBody": bodies["Sent"],
        "responses": {"201": bodies["Answer"]},
    }
    return {"paths": {"/parts/": {"post": post}}, "components": {"schemas": schemas}}


def changed(place, value):
    """The document with `value` at `place`; None removes what is there."""
    new = document()
    node = new["components"]["schemas"] | new["paths"]["/parts/"] | {"paths": new["paths"]}
    *way, last = (int(step) if step == "0" else step for step in place.split())
    for step in way:
        node = node[step]
    if value is None:
        del node[last]
    else:
        node[last] = value
    return new


@pytest.mark.parametrize(
    ("place", "value", "told"),
    [
        ("paths /parts/", None, "the route is gone"),
        ("post operationId", "add", "its operationId is no longer parts_create"),
        ("post security", [{"token": []}], "it now needs a token"),
        ("post parameters 0", None, "parameters.limit is gone"),
        ("post parameters 0 required", True, "parameters now requires limit"),
        ("post requestBody required", True, "a body is now required"),
        ("post responses 201", None, "the answer 201 is gone"),
        ("Sent properties rate", None, "body.rate is gone"),
        ("Sent required", ["name", "rate"], "body now requires rate"),
        ("Sent properties rate type", "integer", "body.rate was number and is integer"),
        ("Sent properties rate nullable", None, "body.rate may no longer be null"),
        ("Sent properties rate minimum", 0, "body.rate has a stricter minimum: 0"),
        ("Sent properties name maxLength", 80, "body.name has a stricter maxLength: 80"),
        ("Sent properties name enum", ["a"], "body.name is now limited to a list of values"),
        ("Sent properties state oneOf 0 enum", ["open"], "body.state has lost the value 'closed'"),
        ("Sent properties value oneOf 0", None, "body.value has lost or changed one of its forms"),
        ("Answer properties rate", None, "answer.rate is gone"),
        ("Answer required", [], "answer may now lack name"),
        ("Answer properties count type", "number", "answer.count was integer and is number"),
        ("Answer properties name nullable", True, "answer.name may now be null"),
        ("Answer properties state oneOf 0 enum", ["open"], "answer.state has lost the value 'closed'"),
    ],
)
def test_a_breaking_change_is_named(place, value, told):
    assert breaking_changes(document(), changed(place, value))[0] == f"POST /parts/: {told}"


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("paths /lots/", {"get": {}}),
        ("Sent properties note", {"type": "string"}),
        ("Sent required", []),
        ("Sent properties count type", "number"),
        ("Sent properties name maxLength", None),
        ("Sent properties state oneOf 0 enum", ["open", "closed", "held"]),
        ("Answer properties note", {"type": "string"}),
        ("Answer required", ["name", "rate"]),
        ("Answer properties rate nullable", None),
    ],
)
def test_an_addition_breaks_nothing(place, value):
    assert breaking_changes(document(), changed(place, value)) == []


def test_the_copy_takes_a_breaking_change_only_when_told_to(tmp_path):
    copy, smaller = tmp_path / "openapi.json", changed("Answer properties rate", None)
    update(copy, document())
    with pytest.raises(SystemExit, match="rate is gone"):
        update(copy, smaller)
    assert json.loads(copy.read_text(encoding="utf-8")) == document()
    update(copy, smaller, breaking=True)
    assert json.loads(copy.read_text(encoding="utf-8")) == smaller
