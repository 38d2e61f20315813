"""The rows that ask for work: those that require action, and those not yet rated."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from django.utils.translation import gettext as _

from apps.reports.blocks import Block, Column, Heading, Value
from apps.reports.palette import Tone

from ..choices import Status
from ..methods.priority import PriorityTable
from ..methods.ratings import RATINGS
from ..rows import FlatRow
from .source import AP_TONES, BRIEF_NAMING, Line, Source, counted_actions, field_column, rating_columns


def required(source: Source) -> Iterator[Block]:
    if not (source.table and source.required):
        return
    table = source.table
    facts = {"table": table.name, "severity": table.action_severity}
    if table.action_severity:
        note = _("Action is required where S ≥ %(severity)d, whatever the AP, or where AP is H. AP table: %(table)s.")
        selection = _("These come first by S ≥ %(severity)d, then AP H, then RPN.") % facts
    else:
        note = _("Action is required where AP is H. AP table: %(table)s.")
        selection = _("These come first by RPN.")
    yield Heading(key="needs", title=_("What needs action"), note=note % facts)
    ratings, reason = rating_columns(), Column("reason", _("Reason"), "badge")

    def why(line: Line) -> list[Value]:
        return [*(line.row[each.key] for each in ratings), _reason(table, line.row)]

    if source.lacking:
        title = _("Rows that lack an action")
        columns = [*ratings, reason]
        yield source.listing(
            source.lacking,
            columns,
            why,
            weight=partial(_urgency, table),
            key="lacking",
            title=title,
            selection=selection,
        )
    words = {each.value: str(each.label) for each in Status} | {"lacking": _("No action"), "overdue": _("Overdue")}
    tones: dict[str, Tone] = {words["lacking"]: "bad", words["overdue"]: "warning", words[Status.COMPLETED]: "good"}
    columns = [
        *ratings,
        reason,
        field_column("action"),
        field_column("owner"),
        field_column("due_date", "date"),
        Column("status", _("Status"), tones=tones),
        Column("ap_after", _("AP after"), "badge", tones=AP_TONES),
    ]
    yield source.listing(
        source.required,
        columns,
        lambda line: [*why(line), *_progress(line.row, source.as_of, words), line.row["ap_after"]],
        weight=partial(_urgency, table),
        naming=BRIEF_NAMING,
        key="required",
        title=_("All rows that require action"),
        selection=selection,
    )


def _reason(table: PriorityTable, row: FlatRow) -> str:
    reasons = [f"S ≥ {table.action_severity}"] * table.is_severe(row["severity"]) + ["AP H"] * (row["ap"] == "H")
    return ", ".join(reasons)


def _urgency(table: PriorityTable, line: Line) -> tuple[bool, bool, int]:
    return table.is_severe(line.row["severity"]), line.row["ap"] == "H", line.row["rpn"] or 0


def _progress(row: FlatRow, today: date, words: dict[str, str]) -> list[Value]:
    """All of the row's actions, with the owner, date and state of the unfinished one that is due first."""
    actions = counted_actions(row)
    if not actions:
        return ["", "", None, words["lacking"]]
    unfinished = [each for each in actions if each["status"] != Status.COMPLETED]
    shown = min(unfinished, key=lambda each: each["due_date"] or date.max.isoformat(), default=actions[-1])
    due = date.fromisoformat(shown["due_date"]) if shown["due_date"] else None
    state = "overdue" if unfinished and due and due < today else shown["status"]
    return ["; ".join(each["text"] for each in actions), shown["owner"], due, words[state]]


def unrated(source: Source) -> Iterator[Block]:
    if source.unrated_count:
        note = _("A dash marks the rating that is missing.")
        yield Heading(key="gaps", title=_("Unrated rows"), note=note)
        lines = [line for line in source.lines if line.row["rpn"] is None]
        yield source.listing(
            lines, rating_columns()[:3], lambda line: [line.row[name] for name in RATINGS], key="unrated"
        )
