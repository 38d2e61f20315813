"""The checks of a worksheet, on plain rows in the shape of the REST API's."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from math import fsum
from typing import Any, NamedTuple

from apps.failures.methods.criticality import is_whole
from apps.failures.methods.priority import SAFETY_SEVERITY
from apps.failures.methods.ratings import RATINGS

from .likeness import alike_pairs, wording

Row = Mapping[str, Any]

#: What people write in a cell to say that there is no control or no action, as `wording` gives it.
_NOTHING = frozenset(("", "none", "na", "no", "nil", "tbd", "nocontrol", "noaction", "없음", "해당없음", "미정", "무"))
_LONGEST_NOTHING = 12


class Hit(NamedTuple):
    """A finding before it is put into words."""

    rule: str
    #: What it is about. It stays the same while rows move and values change.
    subject: str
    #: The indexes of the rows that it marks. It leads to the first.
    rows: Sequence[int]
    field: str
    #: The values that it rests on, as JSON. A waiver holds while they stay the same.
    values: dict[str, Any]
    #: Indexes of the rows that it is compared with.
    others: Sequence[int] = ()


@dataclass(frozen=True)
class _Sheet:
    rows: Sequence[Row]
    scale: int
    kind: str
    #: The indexes of each named mode's rows. A mode without a name is still being typed.
    modes: dict[str, list[int]]
    wording: Callable[[str], str]

    def says(self, text: str) -> bool:
        return bool(text) and (len(text) > _LONGEST_NOTHING or self.wording(text) not in _NOTHING)

    def modes_by_item(self) -> dict[str, list[list[int]]]:
        items = defaultdict(list)
        for indexes in self.modes.values():
            items[self.rows[indexes[0]]["item_id"] or ""].append(indexes)
        return items


def check_rows(rows: Sequence[Row], scale: int = 10, kind: str = "design") -> list[Hit]:
    """Every rule that applies to the scale and the kind, each in the order of the rows."""
    modes = defaultdict(list)
    for index, row in enumerate(rows):
        if row["failure_mode"]:
            modes[row["mode_id"]].append(index)
    sheet = _Sheet(rows, scale, kind, modes, cache(wording))
    rules = [_missing_parts, _duplicates]
    if kind == "fmeca":
        rules.append(_alphas)
    else:
        rules += [_two_severities, _actions, _detection, *([_safety] if scale == 10 else [])]
    return [hit for rule in rules for hit in rule(sheet)]


def _missing_parts(sheet: _Sheet) -> Iterator[Hit]:
    for field in ("effect", "cause"):
        for mode, indexes in sheet.modes.items():
            if not any(any(map(str.isalnum, sheet.rows[index][field])) for index in indexes):
                yield Hit(f"no_{field}", mode, indexes, field, {"mode": sheet.rows[indexes[0]]["failure_mode"]})


def _two_severities(sheet: _Sheet) -> Iterator[Hit]:
    effects: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, row in enumerate(sheet.rows):
        if row["severity"] and (effect := sheet.wording(row["effect"])):
            effects[effect][row["severity"]].append(index)
    for effect, rated in effects.items():
        if len(rated) > 1:
            # The rating that fewest rows have is the likeliest slip, so it comes first.
            order = sorted(rated, key=lambda severity: (len(rated[severity]), severity))
            indexes = [index for severity in order for index in rated[severity]]
            yield Hit("two_severities", effect, indexes, "severity", {"severities": sorted(rated)})


def _safety(sheet: _Sheet) -> Iterator[Hit]:
    """Seo et al. 2022, step 7. The category is the mode's, so its lesser effects may well rate lower."""
    for mode, indexes in sheet.modes.items():
        if sheet.rows[indexes[0]]["category"] == "S":
            worst = max(sheet.rows[index]["severity"] or 0 for index in indexes)
            if 0 < worst < SAFETY_SEVERITY:
                marked = [index for index in indexes if sheet.rows[index]["severity"] == worst]
                values = {"mode": sheet.rows[marked[0]]["failure_mode"], "severity": worst}
                yield Hit("safety_severity", mode, marked, "severity", values)


def _actions(sheet: _Sheet) -> Iterator[Hit]:
    for index, row in enumerate(sheet.rows):
        if not (row["actions"] or row["action_required"]):
            continue
        live = [action for action in row["actions"] if action["status"] != "not_implemented"]
        if row["action_required"] and not any(sheet.says(action["text"]) for action in live):
            yield Hit("action_missing", row["id"], [index], "action", {name: row[name] for name in RATINGS})
        # Many files repeat the initial ratings under "after", which claims nothing.
        claimed = {
            name: [row[name], action[name]]
            for action in live
            if not (sheet.says(action["text"]) or sheet.says(action["evidence"]))
            for name in RATINGS
            if action[name] and action[name] != row[name] and action[name] == row[f"{name}_after"]
        }
        if claimed:
            yield Hit("rerating_without_action", row["id"], [index], f"{next(iter(claimed))}_after", claimed)


def _detection(sheet: _Sheet) -> Iterator[Hit]:
    causes = defaultdict(list)
    for index, row in enumerate(sheet.rows):
        if (row["detection"] or sheet.scale) < sheet.scale and not (
            sheet.says(row["detection_control"]) or sheet.says(row["prevention_control"])
        ):
            causes[row["cause_id"]].append(index)
    for cause, indexes in causes.items():
        row = sheet.rows[indexes[0]]
        values = {"cause": row["cause"], "detection": row["detection"], "top": sheet.scale}
        yield Hit("detection_without_control", cause, indexes, "detection", values)


def _duplicates(sheet: _Sheet) -> Iterator[Hit]:
    for modes in sheet.modes_by_item().values():
        # The very same words under another function, or listed again in an FMECA, are one mode consistently named.
        first_use: dict[str, Any] = {}
        compared = []
        for indexes in modes:
            row = sheet.rows[indexes[0]]
            use = row["mode_id" if sheet.kind == "fmeca" else "function_id"]
            if first_use.setdefault(row["failure_mode"], use) == use:
                compared.append(indexes)
        firsts = [sheet.rows[indexes[0]] for indexes in compared]
        for earlier, later in alike_pairs([row["failure_mode"] for row in firsts]) if len(firsts) > 1 else ():
            pair = firsts[earlier], firsts[later]
            subject = " ".join(sorted(row["mode_id"] for row in pair))
            values = {"modes": sorted(row["failure_mode"] for row in pair)}
            yield Hit("duplicate_mode", subject, compared[later], "failure_mode", values, compared[earlier][:1])


def _alphas(sheet: _Sheet) -> Iterator[Hit]:
    """MIL-STD-1629A, Task 102: the mode ratios share out the item's whole failure rate."""
    for item, modes in sheet.modes_by_item().items():
        # A mode is listed again for each further effect, with the same alpha.
        listed = {
            (row["function_id"], row["failure_mode"], row["alpha"]) for row in (sheet.rows[at] for at, *_ in modes)
        }
        alphas = [alpha for *_, alpha in listed if alpha is not None]
        if item and alphas and not is_whole(fsum(alphas)):
            indexes = [index for indexes in modes for index in indexes]
            yield Hit("alpha_sum", item, indexes, "alpha", {"sum": round(fsum(alphas), 6)})
