"""A row as it read after a given change. apps/failures/rows.py reads today's in the same way."""

from dataclasses import dataclass
from typing import Any

from apps.failures.choices import Kind, Status
from apps.failures.fields import CUSTOM_PREFIX, FIELDS
from apps.failures.methods.criticality import mode_figures, per_million_hours
from apps.failures.methods.ratings import RATINGS, Rating, assess, rerate

from .past import Past, State

_CHAIN = [field for field in FIELDS.values() if field.holder not in ("action", "derived")]
ACTION_FIELDS = [field for field in FIELDS.values() if field.holder == "action"]


@dataclass(frozen=True)
class Picture:
    position: str
    #: By field key, without the empty ones. A rating after action stands here only where an action gives it.
    cells: dict[str, Any]
    #: The id of the record behind each kind of cell.
    holders: dict[str, str | None]
    #: By id, in order.
    actions: dict[str, State]
    #: Whether its S is its own, and not an effect's.
    own_severity: bool


def picture(past: Past, pk: str, number: int) -> Picture | None:
    """None where the row did not exist. It must have been loaded by `Past.load_rows`."""
    row = past.at(pk, number)
    if row is None:
        return None
    mode = past.at(row["mode"], number) or {}
    link = past.at(mode.get("link"), number) or {}
    holders = {level: link.get(level) for level in ("item", "function")}
    holders |= {level: row[level] for level in ("mode", "effect", "cause")}
    records = {level: past.at(holder, number) or {} for level, holder in holders.items()}
    cells = {field.key: records[field.holder].get(field.attribute) for field in _CHAIN}
    if row["severity"]:
        cells["severity"] = row["severity"]
    elif not row["effect"]:
        effects = past.under("effect", "mode", row["mode"], number).values()
        cells["severity"] = max((effect["severity"] or 0 for effect in effects), default=None)
    if past.worksheet.kind == Kind.FMECA:
        item_rate = per_million_hours(records["item"].get("failure_rate"), records["item"].get("failure_rate_unit"))
        cells |= mode_figures(cells, item_rate, past.worksheet.mission_time)
    found = past.under("action", "row", pk, number)
    actions = {key: found[key] for key in sorted(found, key=lambda key: (found[key]["position"], key))}
    cells |= _action_cells(past, Rating(*(cells[name] or None for name in RATINGS)), list(actions.values()))
    cells |= {CUSTOM_PREFIX + key: text for key, text in row["custom"].items()}
    filled = {key: value for key, value in cells.items() if value or isinstance(value, float)}
    return Picture(row["position"], filled, holders, actions, bool(row["severity"]))


def _action_cells(past: Past, initial: Rating, actions: list[State]) -> dict[str, Any]:
    live = [Rating(*(each[name] for name in RATINGS)) for each in actions if each["status"] != Status.NOT_IMPLEMENTED]
    last = (actions[-1] if actions else {}) | rerate(Rating(), live)._asdict()
    table = past.worksheet.table
    before, after = assess(initial, table), assess(rerate(initial, live), table)
    return {field.key: last.get(field.attribute) for field in ACTION_FIELDS} | {
        "rpn": before.rpn,
        "ap": before.ap,
        "action_required": before.action_required,
        "rpn_after": after.rpn,
        "ap_after": after.ap,
    }
