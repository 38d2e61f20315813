"""The rows on which two AP tables disagree."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.failures.methods.priority import LEVELS, PriorityTable
from apps.failures.methods.ratings import RATINGS, Rating, assess
from apps.failures.rows import read_rows
from apps.projects.models import Project

from .tables import all_tables

TEXTS = ("item", "failure_mode", "effect", "cause")


@dataclass
class Disagreement:
    first: PriorityTable
    second: PriorityTable
    #: Rated rows by their initial AP in the first table and in the second.
    moves: Counter[tuple[str, str]] = field(default_factory=Counter)
    #: Those whose AP, AP after action or need of action differs.
    rows: list[dict[str, Any]] = field(default_factory=list)

    def counts(self) -> dict[str, Any]:
        steps = [(LEVELS.index(a) - LEVELS.index(b), count) for (a, b), count in self.moves.items()]
        needs = Counter(
            (bool(row["first"]["action_required"]), bool(row["second"]["action_required"])) for row in self.rows
        )
        return {
            "ratings": len(self.first.cells),
            "ratings_differing": sum(a != b for a, b in zip(self.first.cells, self.second.cells, strict=True)),
            "rated_rows": self.moves.total(),
            "rows_differing": len(self.rows),
            "higher": sum(count for step, count in steps if step > 0),
            "lower": sum(count for step, count in steps if step < 0),
            "newly_required": needs[False, True],
            "no_longer_required": needs[True, False],
            "after_differing": sum(row["first"]["ap_after"] != row["second"]["ap_after"] for row in self.rows),
            "moves": {a: {b: self.moves[a, b] for b in LEVELS} for a in LEVELS},
        }


def compare(project: Project, first: str, second: str, worksheet: UUID | None = None) -> Disagreement:
    """Over one worksheet, or all that are open and on the tables' scale. Call it under `ledger.consistent_read`."""
    tables = all_tables(project)
    for name, key in (("first", first), ("second", second)):
        if key not in tables:
            raise ValidationError({name: _("This project has no such AP table.")})
    found = Disagreement(tables[first], tables[second])
    if found.first.scale != found.second.scale:
        raise ValidationError({"second": _("Only tables for the same scale can be compared.")})
    fitting = project.worksheets.filter(scale=found.first.scale).order_by("id")
    sheets = fitting.filter(pk=worksheet) if worksheet else fitting.filter(archived=False)
    if worksheet and not sheets:
        raise ValidationError({"worksheet": _("Choose a worksheet of this project that is on the tables' scale.")})

    @cache
    def verdicts(initial: Rating, planned: Rating) -> list[dict[str, Any]]:
        assessed = ((assess(initial, table), assess(planned, table)) for table in (found.first, found.second))
        return [{"ap": a.ap, "action_required": a.action_required, "ap_after": b.ap} for a, b in assessed]

    for sheet in sheets:
        for number, row in enumerate(read_rows(sheet), 1):
            one, other = verdicts(*(Rating(*(row[name + when] for name in RATINGS)) for when in ("", "_after")))
            if one["ap"]:
                found.moves[one["ap"], other["ap"]] += 1
            if one != other:
                place = {"worksheet": sheet.pk, "worksheet_name": sheet.name, "row": row["id"], "number": number}
                cells = {key: row[key] for key in (*TEXTS, *RATINGS)}
                found.rows.append(place | cells | {"first": one, "second": other})
    return found
