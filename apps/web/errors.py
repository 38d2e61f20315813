"""What services raise beside Django's ValidationError, PermissionDenied and Http404."""

from collections.abc import Sequence
from typing import Any


class Conflict(Exception):
    """The request rests on something that has changed since. Nothing was written."""

    def __init__(self, message: str, conflicts: Sequence[dict[str, Any]] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.conflicts = list(conflicts)
