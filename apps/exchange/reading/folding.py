"""Makes one row of a record that the sheet spreads over several."""

from apps.failures.drafts import MAX_TEXT, ActionDraft, RowDraft
from apps.failures.methods.ratings import Rating, rerate

UNRATED = Rating()


def joined(first: str, second: str) -> str:
    if not first or not second or len(first) >= MAX_TEXT or f"\n{second}\n" in f"\n{first}\n":
        return first or second
    return f"{first}\n{second}"[:MAX_TEXT]


def fold(row: RowDraft, more: RowDraft) -> None:
    row.effect, row.cause = joined(row.effect, more.effect), joined(row.cause, more.cause)
    row.prevention_control = joined(row.prevention_control, more.prevention_control)
    row.detection_control = joined(row.detection_control, more.detection_control)
    row.category = row.category or more.category
    row.control_type = "".join(kind for kind in "PD" if kind in row.control_type + more.control_type)
    for action in more.actions:
        last = row.actions[-1] if row.actions else None
        if last is None or action.text not in ("", last.text) or not _add_to(last, action):
            row.actions.append(action)
    for key, value in more.extras.items():
        own = row.extras.setdefault(key, value)
        if isinstance(own, str) and isinstance(value, str):
            row.extras[key] = joined(own, value)
    for place, written in more.custom.items():
        row.custom[place] = joined(row.custom.get(place, ""), written)


def _add_to(action: ActionDraft, more: ActionDraft) -> bool:
    """Completes an action from a second line, such as a date below its owner, unless the two disagree."""
    pairs = (
        (action.due_date, more.due_date, None),
        (action.status, more.status, "open"),
        (action.rating, more.rating, UNRATED),
    )
    if any(empty not in (old, new) and old != new for old, new, empty in pairs):
        return False
    action.owner, action.evidence = joined(action.owner, more.owner), joined(action.evidence, more.evidence)
    action.due_date = action.due_date or more.due_date
    action.status = more.status if action.status == "open" else action.status
    action.rating = rerate(action.rating, [more.rating])
    return True


def only_heads(above: RowDraft, row: RowDraft) -> bool:
    """Whether `above` only names a parent, in a row of its own, and `row` goes on to say more about it."""
    if above.cause or above.detection or above.actions or above == row:
        return False
    keys = ("item", "function", "failure_mode", "category", "effect", "severity", "control_type")
    return (
        all(
            getattr(above, key) in ("", None, getattr(row, key))
            for key in (*keys, "prevention_control", "detection_control")
        )
        and above.extras.items() <= row.extras.items()
        and above.custom.items() <= row.custom.items()
    )
