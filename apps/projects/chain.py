"""The canonical form of a change, and the hash that chains it to the one before."""

import hashlib
import json
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from .models import Change, Project
from .records import plain

#: Stands in every entry. Readers must go on reading every format that was ever released.
FORMAT = 1


class Cause(StrEnum):
    """docs/backup.md explains each."""

    MISSING = "missing"
    ALTERED = "altered"
    REPLACED = "replaced"
    MALFORMED = "malformed"
    MISFILED = "misfiled"
    UNCOUNTED = "uncounted"
    REWRITTEN = "rewritten"


@dataclass(frozen=True)
class Break:
    number: int
    cause: Cause


def canonical(entry: Any) -> str:
    return json.dumps(entry, sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def first_broken(project: Project) -> int | None:
    """The number of the first entry that is missing or altered, or None where the whole chain holds."""
    found = first_break(project)
    return found.number if found else None


def first_break(project: Project) -> Break | None:
    """As `first_broken`, with the cause."""
    changes = Change.objects.filter(project=project, number__lte=project.revision).order_by("number")
    previous, number = "", 1
    # An entry can be megabytes long, so few are held at a time.
    for change in changes.values("number", "body", "hash", "action", "scope", "records").iterator(200):
        if change["number"] != number:
            return Break(number, Cause.MISSING)
        if digest(change["body"]) != change["hash"]:
            return Break(number, Cause.ALTERED)
        try:
            entry = json.loads(change["body"])
            place, link = (entry["project"], entry["number"]), entry["previous"]
            filed = entry["action"], entry["scope"], [operation["id"] for operation in entry["operations"]]
        except (ValueError, KeyError, TypeError, RecursionError):
            return Break(number, Cause.MALFORMED)
        if place != (str(project.pk), number):
            return Break(number, Cause.MALFORMED)
        if link != previous:
            return Break(max(number - 1, 1), Cause.REPLACED)
        # History finds entries by these columns, so a wrong one hides an entry as well as deleting it would.
        if filed != (change["action"], plain(change["scope"]), plain(change["records"])):
            return Break(number, Cause.MISFILED)
        previous, number = change["hash"], number + 1
    if number <= project.revision:
        return Break(number, Cause.MISSING)
    return None if previous == project.head else Break(max(project.revision, 1), Cause.REPLACED)
