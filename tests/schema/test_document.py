import json
from importlib.resources import files

import jsonschema_rs
import pytest
import yaml
from drf_spectacular.drainage import GENERATOR_STATS

from config.schema import serving
from config.schema.__main__ import COPY
from config.schema.comparing import breaking_changes
from config.schema.reading import main_body, operations


def test_it_is_valid_openapi_and_made_without_warnings(document):
    rules = files("drf_spectacular").joinpath("validation/openapi_3_0_schema.json").read_text(encoding="utf-8")
    jsonschema_rs.validate(json.loads(rules), document)
    assert [*GENERATOR_STATS._warn_cache, *GENERATOR_STATS._error_cache] == []


def test_nothing_breaks_a_client_of_the_committed_copy(document):
    changes = breaking_changes(json.loads(COPY.read_text(encoding="utf-8")), document)
    assert not changes, "\n".join(changes)


def test_the_committed_copy_guards_every_route(document):
    committed = json.loads(COPY.read_text(encoding="utf-8"))
    missing = {route[:2] for route in operations(document)} - {route[:2] for route in operations(committed)}
    assert not missing, "Run python -m config.schema"


def test_every_route_is_in_a_listed_section(document):
    used = {tag for _method, _path, operation in operations(document) for tag in operation["tags"]}
    assert used <= {tag["name"] for tag in document["tags"]}


def as_json_schema(node):
    """OpenAPI 3.0 writes `nullable` where JSON Schema has a type."""
    if isinstance(node, list):
        return [as_json_schema(each) for each in node]
    if not isinstance(node, dict):
        return node
    plain = {key: as_json_schema(value) for key, value in node.items()}
    return {"anyOf": [plain, {"type": "null"}]} if node.get("nullable") is True else plain


def test_every_example_fits_its_schema(document):
    schemas, examples = [], []
    for method, path, operation in operations(document):
        if body := main_body(operation):
            assert body["examples"], f"{method} {path}"
        answers = [each for answer in operation["responses"].values() for each in answer.get("content", {}).values()]
        for content in [body or {}, *answers]:
            for example in content.get("examples", {}).values():
                schemas.append(content["schema"])
                examples.append((f"{method} {path}", example["value"]))
    for name, answer in document["components"]["responses"].items():
        schemas.append(answer["content"]["application/json"]["schema"])
        examples.append((name, answer["content"]["application/json"]["example"]))
    whole = as_json_schema({"components": document["components"], "items": schemas})
    errors = jsonschema_rs.Draft4Validator(whole).iter_errors([value for _name, value in examples])
    assert [f"{examples[error.instance_path[0]][0]}: {error.message}" for error in errors] == []


def test_it_is_made_once_and_served_as_json_or_yaml(client, document, monkeypatch):
    monkeypatch.setattr(serving, "SchemaGenerator", None)
    assert client.get("/api/v1/schema/?format=json").json() == document
    answer = client.get("/api/v1/schema/?lang=unknown")
    assert answer["Content-Type"].startswith("application/vnd.oai.openapi")
    assert yaml.load(answer.content, yaml.CSafeLoader) == document


def test_an_address_that_matches_no_route_is_answered_in_json(client, db):
    answer = client.get("/api/v1/projects/7/")
    assert (answer.status_code, answer.json()) == (404, {"detail": "Not found."})
    assert client.get("/projects/7/")["Content-Type"].startswith("text/html")


@pytest.mark.browser
def test_the_reference_opens_under_the_content_security_policy(open_page, document):
    from playwright.sync_api import expect

    page = open_page(None, "/api/v1/docs/")
    page.get_by_role("link", name="Projects", exact=True).click()
    page.get_by_role("button", name="post /api/v1/projects/", exact=True).click()
    expect(page.get_by_text('"Cooling pump"')).to_be_visible()
