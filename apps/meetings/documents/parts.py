"""What the minutes and the briefing pack share."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.dashboard.blocks import sections
from apps.reports.blocks import Block, Column, Fact, Heading, Table, Text, Value

from ..record import Json, title_of


def moment(text: str) -> str:
    """With its zone, since a document outlives the setting that it was printed under."""
    return f"{timezone.localtime(datetime.fromisoformat(text)):%Y-%m-%d %H:%M %Z}"


def facts(record: Json) -> list[Fact]:
    found = [
        Fact(_("Project"), record["project"]["name"]),
        Fact(pgettext("minutes", "Meeting no."), record["number"]),
        Fact(_("Date"), date.fromisoformat(record["date"])),
        Fact(pgettext("minutes", "Place"), record["place"]),
        Fact(_("As of change"), record["up_to_change"]),
    ]
    if record["closed"]:
        found.append(Fact(pgettext("minutes", "Closed by"), f"{record['closed_by']}, {moment(record['closed_at'])}"))
    return [each for each in found if each.value]


def purpose(record: Json) -> Iterator[Block]:
    if record["purpose"]:
        yield Text(key="purpose", title=pgettext("minutes", "Purpose"), text=record["purpose"])


def table(key: str, columns: Sequence[Column], rows: Sequence[Sequence[Value]], title: str = "") -> Table:
    """Without the columns that no row fills."""
    kept = [index for index in range(len(columns)) if any(row[index] not in ("", None) for row in rows)]
    lines = [[row[index] for index in kept] for row in rows]
    return Table(key=key, title=title, columns=[columns[index] for index in kept], rows=lines)


def topic_columns() -> list[Column]:
    return [Column("number", pgettext("minutes", "No."), "badge"), Column("topic", pgettext("minutes", "Topic"))]


def people_columns() -> list[Column]:
    return [Column("organisation", pgettext("minutes", "Organisation")), Column("name", pgettext("minutes", "Name"))]


def attendees(record: Json, *, held: bool) -> Iterator[Block]:
    """By organisation, in the order in which each was first named. Attendance is told of a meeting that is `held`."""
    if not (people := record["attendees"]):
        return
    order = list(dict.fromkeys(each["organisation"] for each in people))
    words = {True: pgettext("minutes", "Present"), False: pgettext("minutes", "Absent")}
    columns = [
        *people_columns(),
        Column("title", pgettext("minutes", "Position")),
        Column("present", pgettext("minutes", "Attendance"), "badge", tones={words[False]: "neutral"}),
    ]
    rows = [
        [each["organisation"], each["name"], each["title"], words[each["present"]] if held else ""]
        for each in sorted(people, key=lambda each: order.index(each["organisation"]))
    ]
    counts = {"present": sum(each["present"] for each in people), "count": len(people)}
    note = _("Present: %(present)d of %(count)d.") % counts if held else ""
    yield Heading(key="attendees-section", title=pgettext("minutes", "Attendees"), note=note)
    yield table("attendees", columns, rows)


def topic_opening(topic: Json) -> Iterator[Block]:
    key = f"topic-{topic['number']}"
    presenter = topic["presenter"] and _("Presented by %(name)s") % {"name": topic["presenter"]}
    yield Heading(key=key, title=f"{topic['number']}. {title_of(topic)}", note=presenter)
    if topic["notes"]:
        yield Text(key=f"{key}-notes", text=topic["notes"])


def dashboard(record: Json, only: Collection[str] | None = None) -> Iterator[Block]:
    for key, title, blocks in sections(record["figures"]):
        if blocks and (only is None or key in only):
            heading = _("State of the project: %(part)s") % {"part": title}
            yield Heading(key=f"figures-{key}", title=heading)
            yield from (replace(each, key=f"figures-{key}-{each.key}") for each in blocks)


def seal(record: Json) -> Iterator[Block]:
    if record["closed"]:
        text = _("The figures are those that were frozen when the meeting was closed. SHA-256 of the record:")
        yield Text(key="seal", text=f"{text}\n{record['digest']}")
