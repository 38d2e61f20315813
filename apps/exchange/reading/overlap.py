"""Sheets about the same failures: copies, which must not count twice, and parts of one FMEA, which are joined."""

from operator import attrgetter

from django.utils.translation import gettext as _
from rapidfuzz import fuzz

from apps.failures.drafts import MAX_COLUMNS, RowDraft
from apps.failures.methods.ratings import RATINGS

from .results import INFO, Finding, SheetReading

_IDENTITY = ("item", "function", "failure_mode", "effect", "cause", *RATINGS)
_VALUES = (*_IDENTITY, "category", "control_type", "prevention_control", "detection_control")
#: Near matches are looked for pair by pair, so only in small sheets.
_MAX_LOOSE = 300


def filled_fields(reading: SheetReading) -> set[str]:
    rows = reading.draft.rows
    rerated = any(any(action.rating) for row in rows for action in row.actions)
    return {key for key in (*_VALUES, "actions") if any(map(attrgetter(key), rows))} | (
        {"rerating"} if rerated else set()
    )


def repeated_rows(reading: SheetReading, others: list[SheetReading]) -> int:
    """How many of a sheet's rows stand in the others too, going by the fields that both fill."""
    rows, own = reading.draft.rows, filled_fields(reading)
    repeated: set[int] = set()
    for other in others:
        shared = own & filled_fields(other)
        keys = [key for key in _IDENTITY if key in shared]
        if "failure_mode" in keys and len(keys) > 1:
            identity = attrgetter(*keys)
            known = set(map(identity, other.draft.rows))
            repeated.update(place for place, row in enumerate(rows) if identity(row) in known)
    return len(repeated)


def pair_rows(main: SheetReading, part: SheetReading) -> list[tuple[RowDraft, RowDraft]]:
    """Each row of `part` with the row of `main` that it adds to. Empty unless all pair up, and none disagrees."""
    if not filled_fields(part) - filled_fields(main) or len(main.draft.columns + part.draft.columns) > MAX_COLUMNS:
        return []
    if "failure_mode" not in filled_fields(part):
        return _pair_in_order(main.draft.rows, part.draft.rows)
    by_mode = {row.failure_mode.casefold(): row for row in main.draft.rows}
    if len(by_mode) < len(main.draft.rows) or "" in by_mode:
        return []
    pairs = []
    for row in part.draft.rows:
        mode = row.failure_mode.casefold()
        near = [mode] if mode in by_mode else [known for known in list(by_mode)[:_MAX_LOOSE] if _alike(mode, known)]
        if len(near) != 1:
            return []
        target = by_mode[near[0]]
        values = ((getattr(target, key), getattr(row, key)) for key in _VALUES if key != "failure_mode")
        if any(old and new and old != new for old, new in values):
            return []
        pairs.append((target, row))
    # A failure mode can have several actions, but it cannot take the causes of two rows.
    only_actions = filled_fields(part) - {"actions", "rerating"} <= filled_fields(main)
    return pairs if only_actions or len({id(target) for target, _row in pairs}) == len(pairs) else []


def _pair_in_order(rows: list[RowDraft], scores: list[RowDraft]) -> list[tuple[RowDraft, RowDraft]]:
    """A table of ratings alone belongs to the rows whose initial ratings it repeats one for one."""
    rating = attrgetter(*RATINGS)
    return list(zip(rows, scores, strict=True)) if list(map(rating, rows)) == list(map(rating, scores)) else []


def _alike(first: str, second: str) -> bool:
    """One sheet often shortens the wording of another."""
    return min(len(first), len(second)) > 10 and fuzz.token_set_ratio(first, second) >= 95


def join(main: SheetReading, part: SheetReading, pairs: list[tuple[RowDraft, RowDraft]]) -> str:
    """Adds `part` to `main`, and gives that as the reason why it is no worksheet of its own."""
    offset = len(main.draft.columns)
    main.draft.columns += [
        f"{name} ({part.sheet})" if name in main.draft.columns else name for name in part.draft.columns
    ]
    for target, row in pairs:
        for key in _VALUES:
            setattr(target, key, getattr(target, key) or getattr(row, key))
        target.failure_mode = max(target.failure_mode, row.failure_mode, key=len)
        for action in row.actions:
            if not action.text and target.actions and not any(target.actions[-1].rating):
                target.actions[-1].rating = action.rating
            elif action not in target.actions:
                target.actions.append(action)
        target.custom.update({offset + place: written for place, written in row.custom.items()})
    message = _("Sheet “%(sheet)s” describes the same failure modes, so its columns were joined to these rows.")
    main.findings.append(Finding("sheet_joined", INFO, "", message % {"sheet": part.sheet}))
    # The cells of those findings are in the other sheet, so the address goes into the message.
    main.findings += [
        Finding(finding.code, finding.level, "", f"{part.sheet}!{finding.cell}: {finding.message}")
        for finding in part.findings
        if finding.cell and finding.level != INFO
    ]
    return _("Joined to the rows of sheet “%(sheet)s”.") % {"sheet": main.sheet}
