"""Two states of a worksheet, cell by cell: the rows, their actions, and all that stands around them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.failures.fields import CUSTOM_PREFIX, FIELDS
from apps.failures.frozen import Frozen, freeze
from apps.failures.methods.comparison import CellChange, Difference, Thing, changed_cells, compare
from apps.failures.models import Worksheet
from apps.failures.report.source import counted_actions
from apps.projects.ledger import consistent_read

from .models import Revision

#: Stands for the live worksheet where a revision's number is asked for.
TODAY = "today"
KINDS = ("changed", "added", "deleted", "moved")
#: A row's action cells only repeat its last action, which is compared as one of its actions.
ROW_KEYS = (*(key for key, field in FIELDS.items() if field.holder != "action"), "rpn_achieved")
ACTION_KEYS = {key: field.attribute for key, field in FIELDS.items() if field.holder == "action"}
ACTION_KEYS["attachments"] = "attachments"
_CACHED_SECONDS = 3600


@dataclass(frozen=True)
class Comparison:
    old: Frozen
    new: Frozen
    settings: list[CellChange]
    title_block: list[Difference]
    columns: list[Difference]
    rows: list[Difference]

    def rows_of(self, kind: str | None) -> list[Difference]:
        """A row that has both moved and changed is of both kinds."""
        return [row for row in self.rows if kind in (None, row.kind) or (kind == "moved" and row.moved)]

    @property
    def counts(self) -> dict[str, int]:
        other = len(self.settings) + len(self.title_block) + len(self.columns)
        return {kind: len(self.rows_of(kind)) for kind in KINDS} | {"other": other}


def compare_worksheets(old: Frozen, new: Frozen) -> Comparison:
    return Comparison(
        old,
        new,
        settings=changed_cells(_settings(old, new), _settings(new, old)),
        title_block=compare(_titles(old), _titles(new), lambda each: {"label": each["label"], "value": each["value"]}),
        columns=compare(old.columns, new.columns, lambda column: {"name": column["name"]}),
        rows=compare(old.rows, new.rows, _row_cells, ("actions", _action_cells)),
    )


def _row_cells(row: Thing) -> dict[str, Any]:
    custom = {CUSTOM_PREFIX + key: text for key, text in row["custom"].items()}
    return {key: row[key] for key in ROW_KEYS if key in row} | custom


def _action_cells(action: Thing) -> dict[str, Any]:
    return {key: action.get(attribute) for key, attribute in ACTION_KEYS.items()}


def _titles(frozen: Frozen) -> list[dict[str, str]]:
    """The fields of a title block have no ids, so they are matched by label, and repeated labels in order."""
    seen: Counter[str] = Counter()
    titles = []
    for each in frozen.title_block:
        seen[each["label"]] += 1
        titles.append({"id": f"{each['label']}:{seen[each['label']]}", **each})
    return titles


def _settings(frozen: Frozen, other: Frozen) -> dict[str, Any]:
    """Criteria and bands count where scale and table are otherwise the same: another name already says it all."""
    found: dict[str, Any] = {name: getattr(frozen, name) for name in ("name", "project_name", "marking", "scale")}
    found |= {name: getattr(frozen, name) for name in ("kind", "design_life", "mission_time")}
    found["ap_table"] = frozen.table and frozen.table.name
    if frozen.table and other.table and frozen.table.name == other.table.name:
        found["action_severity"] = frozen.table.action_severity
        for band in frozen.table.bands:
            spans = zip("SOD", (band.severity, band.occurrence, band.detection), strict=True)
            found["band:" + ", ".join(f"{letter} {low}-{high}" for letter, (low, high) in spans)] = band.priority
    if frozen.scale == other.scale:
        for language in sorted(frozen.criteria.keys() & other.criteria.keys()):
            for rating, ranks in frozen.criteria[language].items():
                for rank in ranks:
                    key = f"criterion:{rating[0].upper()} {rank['rank']} ({language})"
                    found[key] = f"{rank['name']}: {rank['text']}"
    return found


def freeze_today(worksheet: Worksheet) -> Frozen:
    with consistent_read():
        return freeze(Worksheet.objects.select_related("project").get(pk=worksheet.pk))


def find_side(worksheet: Worksheet, side: str, field: str) -> Revision | None:
    """The revision with this number, or None for today."""
    if side == TODAY:
        return None
    is_number = side.isascii() and side.isdecimal() and len(side) < 10
    revision = worksheet.revisions.filter(number=int(side)).first() if is_number else None
    if revision is None:
        raise ValidationError({field: _("Give the number of one of this worksheet's revisions, or “today”.")})
    return revision


def read_comparison(worksheet: Worksheet, old: Revision | None, new: Revision | None) -> Comparison:
    return compare_worksheets(*(side.read() if side else freeze_today(worksheet) for side in (old, new)))


def changes_since(revision: Revision, today: Frozen) -> dict[str, int]:
    """`Comparison.counts` from a revision to today, or nothing where the two are the same."""
    counts = compare_worksheets(revision.read(), today).counts
    return counts if any(counts.values()) else {}


def gaps(frozen: Frozen) -> dict[str, int]:
    """What a reviewer will ask about."""
    return {
        "rows": frozen.summary.rows,
        "unrated": frozen.summary.rows - frozen.summary.rated_rows,
        "lacking": sum(1 for row in frozen.rows if row["action_required"] and not counted_actions(row)),
    }


class Today:
    """Counts about the live worksheet. They are kept until the project changes, since each needs every row."""

    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet = worksheet

    @cached_property
    def _frozen(self) -> Frozen:
        return freeze_today(self.worksheet)

    def gaps(self) -> dict[str, int]:
        return self._kept(f"gaps:{self.worksheet.pk}", gaps)

    def since(self, revision: Revision) -> dict[str, int]:
        return self._kept(f"since:{revision.digest}", partial(changes_since, revision))

    def _kept(self, name: str, count: Callable[[Frozen], dict[str, int]]) -> dict[str, int]:
        key = f"{name}:{self.worksheet.project.head}"
        if (counts := cache.get(key)) is None:
            cache.set(key, counts := count(self._frozen), _CACHED_SECONDS)
        return counts
