"""The failures of a test by their mode."""

from dataclasses import dataclass, field
from uuid import UUID

from ..models import Plan
from . import modes
from .assessing import Evidence


@dataclass
class Tally:
    #: Empty for the failures that name no mode.
    name: str
    link: modes.Linked | None
    first: float
    last: float = 0
    failures: int = 0
    classes: set[str] = field(default_factory=set)

    @property
    def mode_class(self) -> str:
        """A/B where its lines disagree."""
        return "/".join(sorted(self.classes))


def by_mode(plan: Plan, seen: Evidence) -> list[Tally]:
    """The most frequent first. A class given on one line of a mode holds for its others."""
    links = modes.linked(plan.project_id, (each.line.mode for each in seen.failed))
    found: dict[UUID | tuple[str, str], Tally] = {}
    for each in seen.failed:
        line, link = each.line, links.get(each.line.mode)
        key = link.id if link else (modes.key_of(line.failure_mode), "" if line.failure_mode else line.mode_class)
        tally = found.setdefault(key, Tally(link.name if link else line.failure_mode, link, each.at))
        tally.last = each.at
        tally.failures += each.count
        tally.classes.update(line.mode_class)
    return sorted(found.values(), key=lambda tally: (not tally.name, -tally.failures))
