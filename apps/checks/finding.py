"""A finding, as pages, routes and other apps see it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import orjson

from .models import Waiver
from .wording import RULES, sentence

STATES = ("open", "lapsed", "waived")


def digest(*values: Any) -> str:
    """Keys and bases are stored in waivers: a change to what goes into them would make every waiver lapse."""
    return hashlib.sha256(orjson.dumps(values, option=orjson.OPT_SORT_KEYS)).hexdigest()[:24]


@dataclass(frozen=True, slots=True)
class Finding:
    #: The same for as long as it is about the same record.
    key: str
    rule: str
    basis: str
    #: What fills the rule's message.
    parts: dict[str, Any]
    #: The page on which it is mended.
    url: str
    waiver: Waiver | None
    #: The ids of the rows that it marks, and the number, item and mode of the first. None for a project's finding.
    rows: Sequence[str] = ()
    field: str = ""
    number: int | None = None
    item: str = ""
    failure_mode: str = ""
    #: An edit that mends it, as `POST worksheets/{id}/edits/` takes one.
    fix: dict[str, Any] | None = None

    @property
    def state(self) -> str:
        if self.waiver is None:
            return "open"
        return "waived" if self.waiver.basis == self.basis else "lapsed"

    @property
    def waived(self) -> bool:
        return self.state == "waived"

    @property
    def title(self) -> str:
        return str(RULES[self.rule].title)

    @property
    def message(self) -> str:
        return sentence(self.rule, self.parts)

    @property
    def remedy(self) -> str:
        return str(RULES[self.rule].remedy)
