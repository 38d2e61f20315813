"""The canonical form of a change, and the hash that chains it to the one before."""

import hashlib
import json
from typing import Any

from .models import Change, Project

#: Stands in every entry. Readers must go on reading every format that was ever released.
FORMAT = 1


def canonical(entry: Any) -> str:
    return json.dumps(entry, sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def first_broken(project: Project) -> int | None:
    """The number of the first entry that is missing or altered, or None where the whole chain holds."""
    previous, expected = "", 1
    for change in Change.objects.filter(project=project, number__lte=project.revision).order_by("number").iterator():
        if change.number != expected or digest(change.body) != change.hash:
            return expected
        if json.loads(change.body)["previous"] != previous:
            return max(expected - 1, 1)
        previous, expected = change.hash, expected + 1
    if expected <= project.revision:
        return expected
    return None if previous == project.head else project.revision
