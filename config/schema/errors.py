"""Declares the refusals that `apps.web.api.handle_exception` gives, on each route that can give them."""

from http import HTTPStatus
from typing import Any

from .reading import Json, operations

_SCHEMAS = {
    "Refusal": {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]},
    "InputErrors": {
        "type": "object",
        "description": "Messages by field, nested as the request is; a list's entries by index. `detail` or "
        "`non_field_errors` holds what concerns the whole request.",
        "additionalProperties": {},
    },
}
_CONFLICT = {"row": "019b3a52-7c00-7000-8000-000000000001", "field": "occurrence", "value": 4, "current": 6}
#: By status: the answer's name, its meaning, its schema and an example.
_ANSWERS: dict[str, tuple[str, str, str, Json]] = {
    "400": ("Invalid", "Invalid input. Nothing was written.", "InputErrors", {"name": ["This field is required."]}),
    "401": (
        "Unauthenticated",
        "No token, or one that is no longer valid.",
        "Refusal",
        {"detail": "Authentication credentials were not provided."},
    ),
    "403": (
        "Forbidden",
        "Your role or your token does not allow it.",
        "Refusal",
        {"detail": "You do not have permission to perform this action."},
    ),
    "404": ("Missing", "It does not exist, or is not in a project of yours.", "Refusal", {"detail": "Not found."}),
    "409": (
        "Stale",
        "It rests on something that has changed. Nothing was written.",
        "Conflict",
        {"detail": "Someone else has changed this.", "conflicts": [_CONFLICT]},
    ),
    "413": ("TooLarge", "The body is over the limit.", "Refusal", {"detail": "The request is too large."}),
    "415": (
        "WrongMediaType",
        "The body is of a type that this route does not read.",
        "Refusal",
        {"detail": 'Unsupported media type "text/plain" in request.'},
    ),
    "429": (
        "TooMany",
        "Too many requests this minute. Nothing was written. `Retry-After` gives the seconds to wait.",
        "Refusal",
        {"detail": "Request was throttled. Expected available in 12 seconds."},
    ),
}


def declare_errors(result: Json, **_context: Any) -> Json:
    result["components"]["schemas"] |= _SCHEMAS
    result["components"]["responses"] = {
        name: {
            "description": meaning,
            "content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{schema}"}, "example": example}},
        }
        for name, meaning, schema, example in _ANSWERS.values()
    }
    for method, path, operation in operations(result):
        answers = operation["responses"]
        for status in _refusals(method, path, operation):
            if status not in answers or _is_plain_conflict(answers[status]):
                answers[status] = {"$ref": f"#/components/responses/{_ANSWERS[status][0]}"}
        for status, answer in answers.items():
            if answer.get("description") == "":
                answer["description"] = HTTPStatus(int(status)).phrase
        operation["responses"] = dict(sorted(answers.items()))
    return result


def _refusals(method: str, path: str, operation: Json) -> list[str]:
    writes, has_body = method != "GET", "requestBody" in operation
    has_input = has_body or bool(operation.get("parameters"))
    signed_in = all(operation.get("security") or [{}])
    stores = "/calc/" not in path
    possible = {
        "400": writes or has_input,
        "401": signed_in,
        "403": signed_in,
        "404": has_input and stores,
        "409": "409" in operation["responses"] or (writes and "{" in path),
        "413": has_body,
        "415": has_body,
        "429": True,
    }
    return [status for status, given in possible.items() if given]


def _is_plain_conflict(answer: Json) -> bool:
    plain = {"application/json": {"schema": {"$ref": "#/components/schemas/Conflict"}}}
    return not answer.get("description") and answer.get("content") == plain
