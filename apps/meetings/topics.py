"""What a topic of the agenda shows, as report blocks in the active language, from `read_meeting`'s dictionary alone."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.translation import get_language, pgettext
from django.utils.translation import gettext as _

from apps.failures.choices import Status
from apps.failures.report.source import AP_TONES, BRIEF_NAMING, field_column, rating_columns
from apps.projects.activity import action_labels
from apps.reports.blocks import Block, Column, Table, Text
from apps.reports.palette import Tone
from apps.reports.wording import show

from .models import BINDING, ItemStatus, Kind
from .topic_proposals import revision_blocks, stage_blocks

Json = dict[str, Any]


def topic_blocks(topic: Json) -> list[Block]:
    """Its subject only: the caller places the title, notes, votes and decision. Keys are unique in a meeting."""
    blocks: Iterable[Block] = ()
    if topic["subject"] is not None:
        blocks = _BUILDERS[topic["kind"]](topic["subject"])
    elif topic["kind"] in BINDING:
        blocks = [Text(key="gone", text=_("What this topic was about has been deleted."), tone="warning")]
    return [replace(each, key=f"topic-{topic['number']}-{each.key}") for each in blocks]


def action_item_table(items: Sequence[Json], *, key: str, title: str = "", omitted: int = 0) -> Table:
    """A column that is empty throughout is left out."""
    late = _("Overdue")
    tones: dict[str, Tone] = {late: "bad", str(ItemStatus.DONE.label): "good"}
    columns = [
        Column("text", pgettext("slide", "Action item")),
        Column("owner", str(field_column("owner").label)),
        field_column("due_date", "date"),
        Column("status", _("Status"), "badge", tones=tones),
        Column("result", pgettext("slide", "Result")),
        Column("meeting_name", pgettext("slide", "Raised at")),
    ]
    columns = [column for column in columns if any(each.get(column.key) for each in items)]
    worded = [
        each | {"due_date": _day(each), "status": late if each["overdue"] else str(ItemStatus(each["status"]).label)}
        for each in items
    ]
    rows = [[each[column.key] for column in columns] for each in worded]
    return Table(key=key, title=title, columns=columns, rows=rows, omitted=omitted)


def _day(action: Json) -> date | None:
    return date.fromisoformat(action["due_date"]) if action["due_date"] else None


def _action_items(subject: Json) -> Iterator[Block]:
    if not (items := subject["items"]):
        yield Text(key="none", text=_("Earlier meetings have left no action item open."), tone="good")
        return
    counts = {"open": show(subject["open"]), "settled": show(subject["count"] - subject["open"])}
    yield Text(
        key="lead", text=_("Still open: %(open)s. Done or dropped since the last meeting: %(settled)s.") % counts
    )
    yield action_item_table(items, key="items", omitted=subject["count"] - len(items))


def _changes(subject: Json) -> Iterator[Block]:
    count = show(subject["count"])
    if since := subject["since"]:
        lead = _("Changes since “%(name)s” (%(date)s): %(count)s.") % (since | {"count": count})
    else:
        lead = _("Changes since the project began: %(count)s.") % {"count": count}
    yield Text(key="lead", text=lead)
    number, sheets = Column("count", pgettext("slide", "Changes"), "number"), subject["worksheets"]
    if sheets:
        yield Table(
            key="worksheets",
            half=True,
            columns=[Column("name", _("Worksheet")), number],
            rows=[[each["name"], each["count"]] for each in sheets],
            links=[each["url"] for each in sheets],
        )
    if activity := subject["activity"]:
        yield Table(
            key="activity",
            half=bool(sheets),
            columns=[Column("action", pgettext("slide", "What was done")), number],
            rows=[[str(action_labels.get(each["action"], each["action"])), each["count"]] for each in activity],
        )


def _risks(subject: Json) -> Iterator[Block]:
    if not subject["count"]:
        yield Text(key="none", text=_("No row requires action."), tone="good")
        return
    counts = {"count": show(subject["count"]), "lacking": show(subject["lacking"])}
    lead = _("Rows that require action: %(count)s. Without an action so far: %(lacking)s.") % counts
    yield Text(key="lead", text=lead, tone="warning" if subject["lacking"] else None)
    rows, lacking = subject["rows"], _("No action")
    columns = [
        *map(field_column, BRIEF_NAMING),
        *rating_columns(),
        Column("action", field_column("action").label, tones={lacking: "bad"}),
        Column("ap_after", _("AP after"), "badge", tones=AP_TONES),
    ]
    if len({each["worksheet_name"] for each in rows}) > 1:
        columns.insert(0, Column("worksheet_name", _("Worksheet")))
    worded = [each | {"action": each["action"] or lacking} for each in rows]
    yield Table(
        key="rows",
        columns=columns,
        rows=[[each[column.key] for column in columns] for each in worded],
        links=[each["url"] for each in rows],
        omitted=subject["count"] - len(rows),
        selection=_("The worst by AP, then RPN."),
    )


def _overdue(subject: Json) -> Iterator[Block]:
    if not (actions := subject["actions"]):
        yield Text(key="none", text=_("No action is overdue."), tone="good")
        return
    columns = [
        *map(field_column, ("action", "item", "failure_mode", "owner")),
        field_column("due_date", "date"),
        Column("days_late", _("Days late"), "number"),
        Column("status", _("Status")),
    ]
    worded = [
        each | {"action": each["text"], "due_date": _day(each), "status": str(Status(each["status"] or "open").label)}
        for each in actions
    ]
    yield Text(key="lead", text=_("Actions past their due date: %(count)s.") % {"count": show(subject["count"])})
    yield Table(
        key="actions",
        columns=columns,
        rows=[[each[column.key] for column in columns] for each in worded],
        links=[each["url"] for each in actions],
        omitted=subject["count"] - len(actions),
        selection=_("The longest overdue."),
    )


def _stale(subject: Json) -> Iterator[Block]:
    if not (results := subject["results"]):
        yield Text(key="none", text=_("No result is out of date."), tone="good")
        return
    kinds = {
        "growth_study": pgettext("slide", "Growth study"),
        "spares_plan": _("Spares plan"),
        "weight_sensitivity": _("Sensitivity of the weights"),
        "spares_run": pgettext("slide", "Spares optimisation"),
    }

    def reasons(result: Json) -> str:
        known = result["reasons"]
        return "; ".join(known.get(get_language()) or next(iter(known.values())))

    labels = {"name": _("Name"), "kind": pgettext("slide", "Result"), "reasons": pgettext("slide", "What has changed")}
    yield Table(
        key="results",
        columns=[Column(*each) for each in labels.items()],
        rows=[[each["name"], kinds[each["kind"]], reasons(each)] for each in results],
        links=[each["url"] for each in results],
        omitted=subject["count"] - len(results),
    )


def _revision(subject: Json) -> Iterator[Block]:
    yield from revision_blocks(subject)
    # Without an AP table no row can be said to require action, or not to.
    if subject["summary"]["action_required"] is not None:
        for block in _risks(subject):
            yield replace(block, title=_("Rows that require action")) if isinstance(block, Table) else block


_BUILDERS: dict[str, Callable[[Json], Iterable[Block]]] = {
    Kind.ACTION_ITEMS: _action_items,
    Kind.CHANGES: _changes,
    Kind.RISKS: _risks,
    Kind.OVERDUE: _overdue,
    Kind.STALE: _stale,
    Kind.REVISION: _revision,
    Kind.STAGE: stage_blocks,
}
